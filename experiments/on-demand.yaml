# Rules on demand against the whole grammar, on all the laws of Taiwan (see laws.yaml).
# The table is in docs/on-demand.md.
name: on-demand
languages: {source: zh, target: en}
corpus: {download: laws-zh-en}
alignment: {samplers: 1}
systems:
  offline: {model: hiero, orientation: bidirectional, grammar: {extraction: offline}}
  on-demand: {model: hiero, orientation: bidirectional, grammar: {extraction: on-demand}}
