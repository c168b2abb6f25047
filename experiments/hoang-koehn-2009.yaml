# Hoang and Koehn (2009), Table 3 and Figures 1 to 5: factored templates, French to English.
# The paper trains on News Commentary. For its out-of-domain rows, add a set of your own:
#   corpus: {download: tatoeba, test: {europarl: {source: test.fr, target: test.en}}}
name: hoang-koehn-2009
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

  # Figure 1, Figure 2, and the effect of more data (Table 4).
  length: {model: phrase, templates: true, max_template_length: [2, 4, 7, 10]}
  word-lr: {model: phrase, lexicalized_reordering: word, reordering_smoothing: [0, 0.5, 2]}
  tag-lr: {model: phrase, lexicalized_reordering: tag, reordering_smoothing: [0, 0.5, 2]}
  small: {model: phrase, training_pairs: [2000, 8000], baseline: small}
  small-templates: {model: phrase, templates: true, training_pairs: [2000, 8000], baseline: small}
