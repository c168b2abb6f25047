"""Word links."""

stage_rule("align", minutes_per_mb=1, priority=2)
stage_rule("symmetrize", local=IF_SMALL, priority=2)
stage_rule("given_links", local=IF_SMALL, priority=2)
stage_rule("added_links", local=IF_SMALL, priority=2)
stage_rule("reference_links", local=IF_SMALL)
