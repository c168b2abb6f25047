"""Scores, the report, and the experiment's folder."""

stage_rule("score")
stage_rule("patterns")
stage_rule("filtered_size", mem_mb=2000, mem_per_mb=1)
stage_rule("report", mem_mb=2000, mem_per_mb=5)


rule publish:
    input:
        experiment.manifests,
    output:
        temp(touch(experiment.published)),
    log:
        experiment.publish_log,
    params:
        command=experiment.publish_command,
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.command} > {log:q} 2>&1"
