# Beyond Huck et al. (2013): orientation where rules may span 25 words, as many moves in the laws
# do. It shares `hiero` with huck-2013.yaml.
name: huck-2013-wide
languages: {source: zh, target: en}
corpus: {download: laws-zh-en}
alignment: {aligner: agreement}
evaluation: {beer: true}
baseline: [hiero, wide]
runs: 3
systems:
  hiero: {model: hiero}
  wide: &wide {model: hiero, swap_rule: true, swap_feature: true, search: {max_span: 25}}
  wide+orientation: &oriented {<<: *wide, orientation: bidirectional}
  wide+context: {<<: *oriented, orientation_context: true}
  # With lookahead, that is about a pop limit of 1000 in cube pruning.
  wide+orientation+beam: {<<: *oriented, search: {max_span: 25, pop_limit: 250}, runs: 1}
  oracle: {model: hiero, preorder: oracle, runs: 1}
