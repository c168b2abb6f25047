"""Language models, tables, and what is learnt about their rules."""

stage_rule("lm", mem_per_mb=40, spills=True)
stage_rule("given_lm", mem_per_mb=30)
stage_rule("stream_lm", mem_per_mb=80, spills=True, local=IF_SMALL)
stage_rule("grammar", mem_per_mb=60, minutes_per_mb=1, spills=True, priority=1)
stage_rule("labels", mem_per_mb=2, spills=True, priority=1)
stage_rule("soft_syntax", mem_per_mb=2, spills=True)
stage_rule("discriminative", mem_per_mb=200, minutes_per_mb=1)
stage_rule("word_lexicon", mem_per_mb=4, minutes_per_mb=5, threaded=True)
stage_rule("phrases", mem_per_mb=40, spills=True)
stage_rule("bilingual", mem_per_mb=60)
stage_rule("tuples", mem_per_mb=60)
