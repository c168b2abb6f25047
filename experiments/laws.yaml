# Chinese to English on 181,174 pairs from the laws of Taiwan (Ministry of Justice, Laws &
# Regulations Database; free of copyright). For a quick try, add `max_pairs: 5000` under `corpus`.
name: laws
languages: {source: zh, target: en}
corpus: {download: laws-zh-en}
alignment: {aligner: agreement}
systems:
  hiero: {model: hiero}
  best: {model: best}
