# Hoang and Koehn (2009), Table 3 and Figures 1 to 5: factored templates, French to English.
# The paper trains on News Commentary, and this on Multi30k (Elliott et al. 2016 and 2017), whose
# set `coco` is out of domain.
name: hoang-koehn-2009
languages: {source: fr, target: en}
corpus: {download: multi30k}
evaluation: {beer: true, patterns: [NOUN ADJ, NOUN ADJ CONJ ADJ]}
runs: 3
systems:
  unfactored: {model: phrase}
  unfactored+word-lr: {model: phrase, lexicalized_reordering: word, published: {test: 0.9, coco: 0.6}}
  joint: {model: phrase, joint_factors: true, published: {test: -0.1, coco: 0.2}}
  joint+tag-lr: {model: phrase, lexicalized_reordering: tag, published: {test: 0.9, coco: 0.5}}
  joint+both-lr: {model: phrase, lexicalized_reordering: [tag, word], published: {test: 1.0, coco: 0.7}}
  templates:
    model: phrase
    templates: true
    baseline: [unfactored, joint, unfactored+word-lr]
    published: {test: 1.0, coco: 1.0}
  templates+lr:
    {model: phrase, templates: true, lexicalized_reordering: template, published: {test: 1.2, coco: 1.0}}

  # Figure 1, Figure 2, and the effect of more data (Table 4).
  length: {model: phrase, templates: true, max_template_length: [2, 4, 7, 10], runs: 1}
  word-lr: {model: phrase, lexicalized_reordering: word, reordering_smoothing: [0, 0.5, 2], runs: 1}
  tag-lr: {model: phrase, lexicalized_reordering: tag, reordering_smoothing: [0, 0.5, 2], runs: 1}
  small: {model: phrase, training_pairs: [2000, 8000], baseline: small, runs: 1}
  small-templates: {model: phrase, templates: true, training_pairs: [2000, 8000], baseline: small, runs: 1}
