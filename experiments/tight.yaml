# Whether blocks and gaps may have unaligned words at their edges, on Tatoeba.
name: tight
languages: {source: zh, target: en}
corpus: {download: tatoeba-zh-en}
systems:
  default: {model: hiero}
  tight: {model: hiero, grammar: {tight_phrases: true}}
  loose: {model: hiero, grammar: {tight_gaps: false}}
