# English to Japanese on the Kyoto Free Translation Task (Neubig 2011): 440,286 pairs from the
# Japanese-English Bilingual Corpus of Wikipedia's Kyoto Articles, by NICT, CC BY-SA 3.0.
# Systems are tuned on the task's `tune`. Choose settings on `kftt-dev`, and score `test` last.
# Japanese words need the extra `ja`, which ./run installs.
name: kyoto
languages: {source: en, target: ja}
corpus: {download: kftt, case: lowercase}
evaluation: {tokenize: words}  # UniDic's, as the task is scored on words
alignment: {samplers: 1}
lm: {order: 5}
systems:
  phrase: {model: phrase, lexicalized_reordering: word}
  phrase-btg: {model: phrase, lexicalized_reordering: word, preorder: btg}
  phrase-btg-joint:
    {model: phrase, lexicalized_reordering: word, preorder: btg, joint_model: {epochs: 2}}
