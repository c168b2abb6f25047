# Our side of benchmarks/referee.py, on 10,000 pairs from the laws of Taiwan: see laws.yaml.
name: referee
languages: {source: zh, target: en}
corpus: {download: laws-zh-en, max_pairs: 10000}
alignment: {aligner: agreement}
runs: 3
systems:
  # The limits that Moses extracts rules with.
  hiero: &hiero {model: hiero, grammar: {max_lexical_source: 5, tight_gaps: false}}
  orientation: {<<: *hiero, orientation: bidirectional}
  best: {model: best, choose_minutes: 0}
