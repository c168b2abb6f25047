# Maillette de Buy Wenniger and Sima'an (2016): reordering labels, Chinese to English.
# The paper trains on 7.3 million pairs, some licensed; docs/papers.md shows how to use those.
name: wenniger-2016
languages: {source: zh, target: en}
corpus: {download: tatoeba-zh-en, case: lowercase, max_length: 40}
baseline: [hiero, samt]
systems:
  hiero: {model: hiero, features: wenniger, runs: 3}
  samt: {model: hiero, features: wenniger, labels: samt}

  # Soft matching, with basic and sparse features (Table 4), and with basic ones alone (Table 6).
  soft: {model: hiero, features: wenniger, labels: [phrase-itg, phrase, parent-coarse]}
  soft-parent: {model: hiero, features: wenniger, labels: parent, runs: 3, published: {test: 1.0}}
  soft-parent-basic:
    {model: hiero, features: wenniger, labels: parent, label_features: basic, published: {test: 0.98}}

  # Strict matching (Table 7). The report has the grammars' sizes (Table 5).
  strict-phrase-itg:
    model: hiero
    features: wenniger
    labels: phrase-itg
    label_matching: strict
    published: {test: 0.31}
  strict:
    {model: hiero, features: wenniger, labels: [phrase, parent-coarse, parent], label_matching: strict}

  # With a unigram language model (Table 8).
  unigram-hiero: {model: hiero, features: wenniger, lm: {order: 1}, baseline: unigram-hiero}
  unigram-soft-parent:
    model: hiero
    features: wenniger
    labels: parent
    lm: {order: 1}
    baseline: unigram-hiero
    published: {test: 0.3}
