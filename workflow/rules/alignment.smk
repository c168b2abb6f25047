"""Word links."""

stage_rule("align", mem_per_mb=80, minutes_per_mb=1, priority=2)
stage_rule("symmetrize", mem_per_mb=40, local=IF_SMALL, priority=2)
stage_rule("given_links", mem_per_mb=40, local=IF_SMALL, priority=2)
stage_rule("added_links", mem_per_mb=60, local=IF_SMALL, priority=2)
stage_rule("reference_links", mem_per_mb=20, local=IF_SMALL)
