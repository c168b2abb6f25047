"""Tuning systems, and translating with them."""

stage_rule("kernels", priority=1)
stage_rule("tune", mem_mb=3000, mem_per_mb=1, minutes_per_mb=400, threaded=True, priority=1)
stage_rule("pack", mem_per_mb=0, local=True)
stage_rule("decode", mem_mb=2000, mem_per_mb=1, minutes_per_mb=60, threaded=True)
