# Huck, Wuebker, Rietig and Ney (2013), Table 1: phrase orientation in Hiero, Chinese to English.
# The paper trains on 3 million licensed pairs, and this on the laws of Taiwan: see laws.yaml.
name: huck-2013
languages: {source: zh, target: en}
corpus: {download: laws-zh-en}
alignment: {aligner: agreement}
evaluation: {beer: true}
systems:
  hiero: {model: hiero, runs: 3}
  discrim: {model: hiero, discriminative_reordering: true, published: {test: {bleu: 0.6, ter: -0.6}}}
  left-to-right: {model: hiero, orientation: left-to-right, published: {test: {bleu: 1.1, ter: -1.1}}}
  orientation:
    {model: hiero, orientation: bidirectional, runs: 3, published: {test: {bleu: 1.2, ter: -1.3}}}

  swap: &swap {model: hiero, swap_rule: true, published: {test: {bleu: 0.6, ter: 0.0}}}
  swap+discrim: {<<: *swap, discriminative_reordering: true, published: {test: {bleu: 0.8, ter: -0.5}}}
  swap+orientation: {<<: *swap, orientation: bidirectional, published: {test: {bleu: 1.3, ter: -1.3}}}

  swap-feature: &marked {<<: *swap, swap_feature: true, published: {test: {bleu: 0.7, ter: -0.4}}}
  swap-feature+discrim:
    {<<: *marked, discriminative_reordering: true, published: {test: {bleu: 1.0, ter: -0.5}}}
  swap-feature+orientation:
    {<<: *marked, orientation: bidirectional, published: {test: {bleu: 1.4, ter: -1.5}}}

  syntax: &syntax {model: hiero, soft_syntax: true, published: {test: {bleu: 0.9, ter: -0.2}}}
  syntax+orientation: {<<: *syntax, orientation: bidirectional, published: {test: {bleu: 1.6, ter: -1.5}}}

  lexicons: &lexicons
    {model: hiero, word_lexicons: [dwl, triplets], published: {test: {bleu: 2.5, ter: -1.6}}}
  lexicons+discrim:
    {<<: *lexicons, discriminative_reordering: true, published: {test: {bleu: 2.5, ter: -1.9}}}
  lexicons+orientation:
    {<<: *lexicons, orientation: bidirectional, published: {test: {bleu: 3.2, ter: -2.9}}}
