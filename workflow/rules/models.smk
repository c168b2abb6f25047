"""Language models and grammars."""


rule lm:
    input:
        needed_by("lm"),
    output:
        experiment.output("lm"),
    log:
        experiment.log("lm"),
    params:
        command=experiment.command("lm"),
    threads: 1
    resources:
        mem_mb=2000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule given_lm:
    input:
        needed_by("given_lm"),
    output:
        experiment.output("given_lm"),
    log:
        experiment.log("given_lm"),
    params:
        command=experiment.command("given_lm"),
    threads: 1
    resources:
        mem_mb=4000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule grammar:
    input:
        needed_by("grammar"),
    output:
        experiment.output("grammar"),
    log:
        experiment.log("grammar"),
    params:
        command=experiment.command("grammar"),
    threads: 3
    resources:
        mem_mb=6000,
    conda:
        ENVIRONMENT
    shell:
        RUN
