# Maillette de Buy Wenniger and Sima'an (2016): German to English. The paper trains on Europarl.
name: wenniger-2016-de-en
languages: {source: de, target: en}
corpus: {download: tatoeba, case: lowercase, max_length: 40}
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
