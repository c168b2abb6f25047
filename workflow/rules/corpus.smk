"""Getting, tokenising and cleaning text."""

stage_rule("fetch", local=True, priority=3)  # compute nodes may have no network
stage_rule("repository", local=True, priority=3)
stage_rule("split", local=True, priority=3)
stage_rule("first_lines", local=True, priority=3)
stage_rule("tokens", local=IF_SMALL, priority=3)
stage_rule("clean", local=IF_SMALL, priority=3)
stage_rule("held_out", local=IF_SMALL)
