# Hoang and Koehn (2009), Table 1: German to English, on the corpus of hoang-koehn-2009.yaml.
name: hoang-koehn-2009-de-en
languages: {source: de, target: en}
corpus: {download: multi30k}
runs: 3
systems:
  unfactored: {model: phrase}
  joint: {model: phrase, joint_factors: true, published: {test: 0.6, coco: 0.4}}
  templates:
    {model: phrase, templates: true, baseline: [unfactored, joint], published: {test: 0.6, coco: 0.7}}
