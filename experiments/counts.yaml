# Counts by occurrence and by sentence pair, on 30,000 pairs from the laws of Taiwan. To choose
# between them without the test set: python benchmarks/tuning.py experiments/counts.yaml --halves
name: counts
languages: {source: zh, target: en}
corpus: {download: laws-zh-en, max_pairs: 30000}
systems:
  phrase: {model: phrase, lexicalized_reordering: word, phrases: {counts: [occurrences, pairs]}}
  hiero: {model: hiero, orientation: bidirectional, grammar: {counts: [occurrences, pairs]}}
