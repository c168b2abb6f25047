"""Getting, tokenising and cleaning text."""

stage_rule("fetch", local=True, priority=3)  # compute nodes may have no network
stage_rule("split", local=True, priority=3)
stage_rule("first_lines", local=True, priority=3)
stage_rule("tokens", mem_per_mb=50, local=IF_SMALL, priority=3)
stage_rule("clean", mem_per_mb=50, local=IF_SMALL, priority=3)
stage_rule("held_out", mem_per_mb=30, local=IF_SMALL)
