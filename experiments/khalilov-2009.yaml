# Khalilov, Fonollosa and Dras (2009), Tables 2 and 3: syntax-based reordering, Chinese to English.
# The paper trains on BTEC, which is licensed; docs/papers.md shows how to use that instead.
name: khalilov-2009
languages: {source: zh, target: en}
corpus: {download: tatoeba-zh-en, case: lowercase}
tuning: {optimizer: simplex, objective: nist-bleu}
baseline: [monotone, monotone+mj]
evaluation: {beer: true}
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
  sbr+secondary+mj:
    model: ngram
    preorder: sbr
    sbr: {<<: *paper, secondary_rules: true}
    published: {test: {bleu: 0.2, meteor: 0.47}}

  # Beyond the paper: rules that are chosen by the crossings they remove, and unfolded tuples.
  crossings: {model: ngram, preorder: sbr, search: *monotone}
  crossings+mj: {model: ngram, preorder: sbr}
  unfolded+mj: {model: ngram, tuples: unfolded}
  crossings+unfolded+mj: {model: ngram, preorder: sbr, tuples: unfolded, baseline: unfolded+mj}
