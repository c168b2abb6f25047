# Huck et al. (2013), Table 2: French to German. A published gain is the mean of three test sets.
name: huck-2013-fr-de
languages: {source: fr, target: de}
corpus: {download: tatoeba}
tuning: {optimizer: mert}
systems:
  hiero: {model: hiero}
  left-to-right: {model: hiero, orientation: left-to-right, published: {test: 0.13}}
  orientation: {model: hiero, orientation: bidirectional, published: {test: 0.27}}
