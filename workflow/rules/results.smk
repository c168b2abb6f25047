"""Scores, the report, and the experiment's folder."""


rule score:
    input:
        needed_by("score"),
    output:
        experiment.output("score"),
    log:
        experiment.log("score"),
    params:
        command=experiment.command("score"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule report:
    input:
        needed_by("report"),
    output:
        experiment.output("report"),
    log:
        experiment.log("report"),
    params:
        command=experiment.command("report"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN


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
