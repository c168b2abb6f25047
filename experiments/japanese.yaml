# Japanese to English: no spaces, no built-in tagger or parser, and the verb comes last.
name: japanese
languages: {source: ja, target: en}
corpus: {download: tatoeba, max_pairs: 20000}
systems:
  phrase: {model: phrase, lexicalized_reordering: word}
  phrase-sbr: {model: phrase, lexicalized_reordering: word, preorder: sbr}
  best: {model: best}
