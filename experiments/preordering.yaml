# What each part of learnt pre-ordering brings, on the first 100,000 pairs of kyoto.yaml.
# The table is in docs/btg.md.
name: preordering
languages: {source: en, target: ja}
corpus: {download: kftt, case: lowercase, max_pairs: 100000}
evaluation: {tokenize: words}
alignment: {samplers: 1}
lm: {order: 5}
systems:
  phrase: &phrase {model: phrase, lexicalized_reordering: word}
  hard: {<<: *phrase, preorder: btg, btg: {rounds: 1, soft: false}}
  soft: &soft {<<: *phrase, preorder: btg, btg: {rounds: 1}}
  far: {<<: *soft, search: {distortion_limit: 12}}
  joint: {<<: *soft, joint_model: {epochs: 3}}
  btg: {<<: *phrase, preorder: btg}
  oracle: {<<: *phrase, preorder: oracle}
