"""Tuning systems, and translating with them."""


rule kernels:
    input:
        needed_by("kernels"),
    output:
        experiment.output("kernels"),
    log:
        experiment.log("kernels"),
    params:
        command=experiment.command("kernels"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule tune:
    input:
        needed_by("tune"),
    output:
        experiment.output("tune"),
    log:
        experiment.log("tune"),
    params:
        command=experiment.command("tune"),
    threads: share_of_cores("tune")
    resources:
        mem_mb=4000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule pack:
    input:
        needed_by("pack"),
    output:
        experiment.output("pack"),
    log:
        experiment.log("pack"),
    params:
        command=experiment.command("pack"),
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        RUN


rule decode:
    input:
        needed_by("decode"),
    output:
        experiment.output("decode"),
    log:
        experiment.log("decode"),
    params:
        command=experiment.command("decode"),
    threads: share_of_cores("decode")
    resources:
        mem_mb=3000,
    conda:
        ENVIRONMENT
    shell:
        RUN
