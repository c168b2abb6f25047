# The three methods of this plug-in, on 5,000 pairs from Tatoeba (CC BY 2.0 FR, by its contributors).
name: example
languages: {source: zh, target: en}
corpus: {download: tatoeba-zh-en, max_pairs: 5000}
search: {pop_limit: 50}
tuning: {iterations: 2, pop_limit: 50}
evaluation: {resamples: 1000}
systems:
  phrase: {model: phrase}
  features: {model: phrase, fertility: true, clause_marks: "，；"}
  drift: {model: phrase, preorder: drift, drift_min_count: 20}
