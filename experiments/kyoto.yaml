# English to Japanese on the Kyoto Free Translation Task (Neubig 2011): 440,286 pairs from the
# Japanese-English Bilingual Corpus of Wikipedia's Kyoto Articles, by NICT, CC BY-SA 3.0.
# Systems are tuned on the task's `tune`. Choose settings on `kftt-dev`, and score `test` last.
# Japanese words need the extra `ja`, which ./run installs. kyoto-ja-en.yaml goes the other way.
name: kyoto
languages: {source: en, target: ja}
corpus: {download: kftt, case: lowercase}
evaluation: {tokenize: words}  # UniDic's, as the task is scored on words
alignment: {aligner: agreement}
lm: {order: 5}
systems:
  phrase: &phrase {model: phrase, lexicalized_reordering: word}
  phrase-btg: &btg {<<: *phrase, preorder: btg}
  phrase-btg-joint:
    <<: *btg
    joint_model: {epochs: 2}
    class_lm: {classes: [200]}
    bilingual_lm: {order: 4}
    split_unknown_words: true
    baseline: [phrase, phrase-btg]
