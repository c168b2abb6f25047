# Learnt pre-ordering on the first 100,000 pairs of kyoto-ja-en.yaml. The figures are in docs/btg.md.
name: preordering-ja-en
languages: {source: ja, target: en}
corpus: {download: kftt, case: lowercase, max_pairs: 100000}
alignment: {aligner: agreement}
lm: {order: 5}
systems:
  phrase: &phrase {model: phrase, lexicalized_reordering: word}
  btg: {<<: *phrase, preorder: btg}
