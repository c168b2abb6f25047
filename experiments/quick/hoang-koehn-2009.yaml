# The systems of ../hoang-koehn-2009.yaml on Tatoeba, tuned by MERT as in the paper. It needs no git.
name: hoang-koehn-2009-quick
languages: {source: fr, target: en}
corpus: {download: tatoeba, case: lowercase}
evaluation: {patterns: [NOUN ADJ, NOUN ADJ CONJ ADJ]}
tuning: {optimizer: mert}
systems:
  unfactored: {model: phrase}
  unfactored+word-lr: {model: phrase, lexicalized_reordering: word, published: {test: 0.9}}
  joint: {model: phrase, joint_factors: true, published: {test: -0.1}}
  joint+tag-lr: {model: phrase, lexicalized_reordering: tag, published: {test: 0.9}}
  joint+both-lr: {model: phrase, lexicalized_reordering: [tag, word], published: {test: 1.0}}
  templates: {model: phrase, templates: true, published: {test: 1.0}}
  templates+lr:
    {model: phrase, templates: true, lexicalized_reordering: template, published: {test: 1.2}}
