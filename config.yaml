# The default experiment: Chinese to English on Tatoeba (CC BY 2.0 FR, by Tatoeba's contributors).
# docs/config.md lists every key.
name: tatoeba
languages: {source: zh, target: en}
corpus:
  download: tatoeba-zh-en
systems:
  hiero: {model: hiero}
  hiero-orientation: {model: hiero, orientation: bidirectional}
  hiero-labels: {model: hiero, labels: parent}
  phrase-lexreo: {model: phrase, lexicalized_reordering: [word]}
  templates: {model: phrase, templates: true}
  ngram: {model: ngram}
  ngram-sbr: {model: ngram, preorder: sbr}
