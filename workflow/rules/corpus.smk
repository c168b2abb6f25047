"""Getting, tokenising and cleaning text."""

stage_rule("fetch", local=True, priority=3)  # compute nodes may have no network
stage_rule("split", priority=3)
stage_rule("tokens", mem_per_mb=50, priority=3)
stage_rule("clean", mem_per_mb=50, priority=3)
stage_rule("held_out", mem_per_mb=30)
