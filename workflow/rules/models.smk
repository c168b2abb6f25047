"""Language models, tables, and what is learnt about their rules."""

stage_rule("lm", mem_per_mb=80)
stage_rule("given_lm", mem_per_mb=30)
stage_rule("stream_lm", mem_per_mb=150)
stage_rule("grammar", mem_per_mb=450, priority=1)
stage_rule("labels", mem_per_mb=4, priority=1)
stage_rule("soft_syntax", mem_per_mb=4)
stage_rule("discriminative", mem_per_mb=200)
stage_rule("word_lexicon", mem_per_mb=4, threaded=True)
stage_rule("phrases", mem_per_mb=100)
stage_rule("tuples", mem_per_mb=60)
