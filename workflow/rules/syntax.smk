"""Tags, trees and pre-ordering."""

stage_rule("tagger", mem_per_mb=40, priority=2)
stage_rule("parser", priority=2)
stage_rule("tag", priority=1)
stage_rule("parse", mem_per_mb=40, priority=2)
stage_rule("given_tags", mem_per_mb=40)
stage_rule("given_trees", mem_per_mb=60)
stage_rule("sbr", mem_per_mb=100, priority=2)
stage_rule("permute", mem_per_mb=40, priority=2)
stage_rule("monotonicity", mem_per_mb=40)
