# What each key of the preset `best` brings, on 30,000 pairs from the laws of Taiwan: see laws.yaml.
name: best-ablation
languages: {source: zh, target: en}
corpus: {download: laws-zh-en, max_pairs: 30000}
alignment: {aligner: agreement}
runs: 3
systems:
  best: &best {model: best, choose_minutes: 0}
  no-classes: {<<: *best, class_lm: {classes: []}}
  no-bilingual: {<<: *best, bilingual_lm: {order: 0}}
  no-lexicons: {<<: *best, word_lexicons: []}
  no-orientation: {<<: *best, orientation: none}
  no-splitting: {<<: *best, split_unknown_words: false}
  hiero: {model: hiero}
