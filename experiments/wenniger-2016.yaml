# Maillette de Buy Wenniger and Sima'an (2016): reordering labels, Chinese to English.
# The paper trains on 7.3 million pairs, some licensed, and this on the laws of Taiwan: see laws.yaml.
name: wenniger-2016
languages: {source: zh, target: en}
corpus: {download: laws-zh-en}
alignment: {aligner: agreement}
evaluation: {beer: true, lowercase: true}
baseline: [hiero, samt]
systems:
  hiero: {model: hiero, features: wenniger, runs: 3}
  samt: {model: hiero, features: wenniger, labels: samt}

  # Soft matching, with basic and sparse features (Table 4), and with basic ones alone (Table 6).
  soft-phrase: {model: hiero, features: wenniger, labels: phrase}
  soft-parent: {model: hiero, features: wenniger, labels: parent, runs: 3, published: {test: 1.0}}
  soft-parent-basic:
    model: hiero
    features: wenniger
    labels: parent
    label_features: basic
    published: {test: {bleu: 0.98, meteor: 0.42, kendall: 1.81, ter: 0.85}}

  # Strict matching (Table 7). The report has the grammars' sizes (Table 5).
  strict-phrase-itg:
    model: hiero
    features: wenniger
    labels: phrase-itg
    label_matching: strict
    published: {test: {bleu: 0.31, meteor: 0.28, kendall: 1.42, ter: 1.48}}
  strict-parent: {model: hiero, features: wenniger, labels: parent, label_matching: strict}

  # With a unigram language model (Table 8).
  unigram-hiero: {model: hiero, features: wenniger, lm: {order: 1}, baseline: unigram-hiero}
  unigram-soft-parent:
    model: hiero
    features: wenniger
    labels: parent
    lm: {order: 1}
    baseline: unigram-hiero
    published: {test: 0.3}
