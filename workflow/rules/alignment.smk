"""Word links."""

stage_rule("align", mem_per_mb=80, priority=2)
stage_rule("symmetrize", mem_per_mb=40, priority=2)
stage_rule("given_links", mem_per_mb=40, priority=2)
stage_rule("reference_links", mem_per_mb=60)
