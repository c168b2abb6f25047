"""Word links: learnt in both directions and merged, or given by the user."""


rule align:
    input:
        needed_by("align"),
    output:
        experiment.output("align"),
    log:
        experiment.log("align"),
    params:
        command=experiment.command("align"),
    threads: 1
    resources:
        mem_mb=2000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule symmetrize:
    input:
        needed_by("symmetrize"),
    output:
        experiment.output("symmetrize"),
    log:
        experiment.log("symmetrize"),
    params:
        command=experiment.command("symmetrize"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule given_links:
    input:
        needed_by("given_links"),
    output:
        experiment.output("given_links"),
    log:
        experiment.log("given_links"),
    params:
        command=experiment.command("given_links"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN
