# Hoang and Koehn (2009), Table 1: German to English.
name: hoang-koehn-2009-de-en
languages: {source: de, target: en}
corpus: {download: tatoeba, case: lowercase, max_length: 40}
tuning: {optimizer: mert}
systems:
  unfactored: {model: phrase}
  joint: {model: phrase, joint_factors: true, published: {test: 0.6}}
  templates: {model: phrase, templates: true, published: {test: 0.6}}
