# Huck et al. (2013), Table 2: French to German, on Multi30k (Elliott et al. 2016 and 2017).
# A published gain is the mean of three test sets.
name: huck-2013-fr-de
languages: {source: fr, target: de}
corpus: {download: multi30k}
evaluation: {beer: true}
systems:
  hiero: {model: hiero}
  left-to-right: {model: hiero, orientation: left-to-right, published: {test: {bleu: 0.13, ter: -0.33}}}
  orientation: {model: hiero, orientation: bidirectional, published: {test: {bleu: 0.27, ter: -0.5}}}
