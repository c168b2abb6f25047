# What each part of kyoto.yaml's best system brings, on the first 100,000 pairs.
# The table is in docs/btg.md.
name: preordering
languages: {source: en, target: ja}
corpus: {download: kftt, case: lowercase, max_pairs: 100000}
evaluation: {tokenize: words}
alignment: {aligner: agreement}
lm: {order: 5}
systems:
  phrase: &phrase {model: phrase, lexicalized_reordering: word}
  hard: {<<: *phrase, preorder: btg, btg: {rounds: 1, soft: false}}
  soft: {<<: *phrase, preorder: btg, btg: {rounds: 1}, baseline: [phrase, hard]}
  btg: &btg {<<: *phrase, preorder: btg, baseline: [phrase, soft]}
  streams: &streams
    <<: *btg
    class_lm: {classes: [200]}
    bilingual_lm: {order: 4}
    split_unknown_words: true
    baseline: [phrase, btg]
  joint: {<<: *streams, joint_model: {epochs: 3}, baseline: [phrase, streams]}
  oracle: {<<: *phrase, preorder: oracle}
