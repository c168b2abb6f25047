# The systems of ../huck-2013.yaml on the short sentences of Tatoeba, tuned by MERT as in the paper.
name: huck-2013-quick
languages: {source: zh, target: en}
corpus: {download: tatoeba-zh-en}
tuning: {optimizer: mert}
systems:
  hiero: {model: hiero, runs: 3}
  discrim: {model: hiero, discriminative_reordering: true, published: {test: 0.6}}
  left-to-right: {model: hiero, orientation: left-to-right, published: {test: 1.1}}
  orientation: {model: hiero, orientation: bidirectional, runs: 3, published: {test: 1.2}}

  swap: &swap {model: hiero, swap_rule: true, published: {test: 0.6}}
  swap+discrim: {<<: *swap, discriminative_reordering: true, published: {test: 0.8}}
  swap+orientation: {<<: *swap, orientation: bidirectional, published: {test: 1.3}}

  swap-feature: &marked {<<: *swap, swap_feature: true, published: {test: 0.7}}
  swap-feature+discrim: {<<: *marked, discriminative_reordering: true, published: {test: 1.0}}
  swap-feature+orientation: {<<: *marked, orientation: bidirectional, published: {test: 1.4}}

  syntax: &syntax {model: hiero, soft_syntax: true, published: {test: 0.9}}
  syntax+orientation: {<<: *syntax, orientation: bidirectional, published: {test: 1.6}}

  lexicons: &lexicons {model: hiero, word_lexicons: [dwl, triplets], published: {test: 2.5}}
  lexicons+discrim: {<<: *lexicons, discriminative_reordering: true, published: {test: 2.5}}
  lexicons+orientation: {<<: *lexicons, orientation: bidirectional, published: {test: 3.2}}
