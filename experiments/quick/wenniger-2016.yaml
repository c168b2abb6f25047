# The systems of ../wenniger-2016.yaml, and every other labelling, on the short sentences of Tatoeba.
name: wenniger-2016-quick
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
