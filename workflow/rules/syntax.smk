"""Tags, trees and pre-ordering."""

stage_rule("tagger", mem_per_mb=40, minutes_per_mb=1, local=IF_SMALL, priority=2)
stage_rule("parser", local=IF_SMALL, priority=2)
stage_rule("tag", mem_per_mb=60, minutes_per_mb=1, priority=1)
stage_rule("parse", mem_per_mb=200, minutes_per_mb=4, priority=2)
stage_rule("given_tags", mem_per_mb=40, local=IF_SMALL)
stage_rule("given_trees", mem_per_mb=60, local=IF_SMALL)
stage_rule("sbr", mem_per_mb=150, priority=2)
stage_rule("permute", mem_per_mb=40, local=IF_SMALL, priority=2)
stage_rule("monotonicity", mem_per_mb=40, local=IF_SMALL)
