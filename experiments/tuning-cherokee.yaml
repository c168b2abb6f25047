# The three model families on ChrEn (Zhang, Frey and Bansal 2020), for benchmarks/tuning.py.
name: tuning-cherokee
languages: {source: chr, target: en}
corpus: {download: chren}
systems:
  phrase: {model: phrase, lexicalized_reordering: word}
  hiero: {model: hiero}
  ngram: {model: ngram}
