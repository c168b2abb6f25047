# The hard case: each paper's method on English to Japanese. kyoto.yaml credits the corpus.
name: papers-kyoto
languages: {source: en, target: ja}
corpus: {download: kftt, case: lowercase}
evaluation: {tokenize: words}
alignment: {aligner: agreement}
lm: {order: 5}
systems:
  hiero: {model: hiero}
  orientation: {model: hiero, orientation: bidirectional}
  labels: {model: hiero, labels: parent}
  monotone+mj: {model: ngram, baseline: monotone+mj}
  crossings+mj: {model: ngram, preorder: sbr, baseline: monotone+mj}
