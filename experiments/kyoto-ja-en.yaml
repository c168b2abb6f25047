# Japanese to English, with the systems of kyoto.yaml, which also credits the corpus, and one more
# that tells what the joint model adds.
name: kyoto-ja-en
languages: {source: ja, target: en}
corpus: {download: kftt, case: lowercase}
alignment: {aligner: agreement}
lm: {order: 5}
systems:
  phrase: &phrase {model: phrase, lexicalized_reordering: word}
  phrase-btg: &btg {<<: *phrase, preorder: btg}
  phrase-btg-streams: &streams
    <<: *btg
    class_lm: {classes: [200]}
    bilingual_lm: {order: 4}
    split_unknown_words: true
    baseline: [phrase, phrase-btg]
  phrase-btg-joint:
    <<: *streams
    joint_model: {epochs: 2}
    baseline: [phrase, phrase-btg, phrase-btg-streams]
