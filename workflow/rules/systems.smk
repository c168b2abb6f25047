"""Tuning systems, and translating with them."""

stage_rule("kernels", priority=1)
stage_rule("tune", minutes_per_mb=400, threaded=True, priority=1)
stage_rule("pack", local=True)
stage_rule("decode", minutes_per_mb=60, threaded=True)
