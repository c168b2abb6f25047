# The three model families on 30,000 pairs from the laws of Taiwan, for benchmarks/tuning.py.
name: tuning
languages: {source: zh, target: en}
corpus: {download: laws-zh-en, max_pairs: 30000}
systems:
  phrase: {model: phrase, lexicalized_reordering: word}
  hiero: {model: hiero}
  ngram: {model: ngram}
