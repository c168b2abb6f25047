# The systems of khalilov-2009.yaml on the long sentences of the laws of Taiwan: see laws.yaml.
name: khalilov-2009-laws
languages: {source: zh, target: en}
corpus: {download: laws-zh-en}
alignment: {aligner: agreement}
evaluation: {beer: true, lowercase: true}
baseline: [monotone, monotone+mj]
runs: 3
systems:
  monotone: {model: ngram, search: &monotone {distortion_limit: 0}}
  monotone+mj: {model: ngram, published: {test: {bleu: 0.41, meteor: 0.25}}}
  sbr:
    model: ngram
    preorder: sbr
    sbr: &paper {selection: frequency, target_filter: true, folds: 0}
    search: *monotone
    published: {test: {bleu: 0.41, meteor: 0.45}}
  sbr+mj: {model: ngram, preorder: sbr, sbr: *paper, published: {test: {bleu: 1.19, meteor: 0.78}}}

  # The paper's other reading: no target trees, which it calls optional, and rules with words pruned,
  # as in its Table 2.
  pruned+mj: {model: ngram, preorder: sbr, sbr: {selection: frequency, min_lexical_count: 3, folds: 0}}

  # Beyond the paper: rules that are chosen by the crossings they remove, and the ceiling.
  crossings: {model: ngram, preorder: sbr, search: *monotone}
  crossings+mj: {model: ngram, preorder: sbr}
  oracle+mj: {model: ngram, preorder: oracle, runs: 1}
