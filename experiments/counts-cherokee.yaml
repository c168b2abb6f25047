# As counts.yaml, on ChrEn (Zhang, Frey and Bansal 2020).
name: counts-cherokee
languages: {source: chr, target: en}
corpus: {download: chren}
systems:
  phrase: {model: phrase, lexicalized_reordering: word, phrases: {counts: [occurrences, pairs]}}
  hiero: {model: hiero, orientation: bidirectional, grammar: {counts: [occurrences, pairs]}}
