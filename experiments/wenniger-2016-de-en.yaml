# Maillette de Buy Wenniger and Sima'an (2016): German to English.
# The paper trains on Europarl, and this on Multi30k (Elliott et al. 2016 and 2017).
name: wenniger-2016-de-en
languages: {source: de, target: en}
corpus: {download: multi30k}
evaluation: {beer: true}
baseline: [hiero, samt]
systems:
  hiero: {model: hiero, features: wenniger}
  samt: {model: hiero, features: wenniger, labels: samt}
  soft-phrase: {model: hiero, features: wenniger, labels: phrase, published: {test: 0.2}}
  soft-parent: {model: hiero, features: wenniger, labels: parent}
  unigram-hiero: {model: hiero, features: wenniger, lm: {order: 1}, baseline: unigram-hiero}
  unigram-soft-phrase:
    model: hiero
    features: wenniger
    labels: phrase
    lm: {order: 1}
    baseline: unigram-hiero
    published: {test: 0.65}
