# The default experiment: Chinese to English on Tatoeba (CC BY 2.0 FR, by Tatoeba's contributors).
# Each method is tested against the system that it extends. docs/config.md lists every key.
name: tatoeba
languages: {source: zh, target: en}
corpus:
  download: tatoeba-zh-en
systems:
  hiero: {model: hiero}
  hiero-orientation: {model: hiero, orientation: bidirectional}
  hiero-labels: {model: hiero, labels: parent}
  phrase: {model: phrase, baseline: phrase}
  phrase-lexreo: {model: phrase, lexicalized_reordering: [word], baseline: phrase}
  templates: {model: phrase, templates: true, baseline: phrase}
  ngram: {model: ngram, baseline: ngram}
  ngram-sbr: {model: ngram, preorder: sbr, baseline: ngram}
  best: {model: best, choose_minutes: 0}  # without its trials, to keep this run short
