# Phrases from each aligner's links: German to English, on Multi30k (Elliott et al. 2016).
name: aligners
languages: {source: de, target: en}
corpus: {download: multi30k}
systems:
  eflomal: {model: phrase}
  builtin: {model: phrase, alignment: {aligner: builtin}}
  agreement: {model: phrase, alignment: {aligner: agreement}}
  fast-align: {model: phrase, alignment: {aligner: fast_align}}
