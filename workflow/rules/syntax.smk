"""Tags, trees and pre-ordering."""

stage_rule("tagger", minutes_per_mb=1, local=IF_SMALL, priority=2)
stage_rule("parser", local=IF_SMALL, priority=2)
stage_rule("tag", minutes_per_mb=1, priority=1)
stage_rule("parse", minutes_per_mb=4, priority=2)
stage_rule("given_tags", local=IF_SMALL)
stage_rule("given_trees", local=IF_SMALL)
stage_rule("sbr", priority=2)
stage_rule("permute", local=IF_SMALL, priority=2)
stage_rule("monotonicity", local=IF_SMALL)
