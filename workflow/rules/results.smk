"""Scores, the report, and the experiment's folder."""

stage_rule("score", local=True)
stage_rule("patterns", local=True)
stage_rule("filtered_size")
stage_rule("report", local=IF_SMALL)


rule publish:
    input:
        experiment.markers,
    output:
        touch(experiment.published),
    log:
        experiment.publish_log,
    params:
        command=experiment.publish_command,
        arguments=experiment.publish_arguments,
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "{params.command} {params.arguments:q} > {log:q} 2>&1"
