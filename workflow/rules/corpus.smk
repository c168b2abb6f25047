"""Getting, tokenising and cleaning text."""


rule download:
    input:
        needed_by("download"),
    output:
        experiment.output("download"),
    log:
        experiment.log("download"),
    params:
        command=experiment.command("download"),
    threads: 1
    resources:
        mem_mb=1000,
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        RUN


rule tokens:
    input:
        needed_by("tokens"),
    output:
        experiment.output("tokens"),
    log:
        experiment.log("tokens"),
    params:
        command=experiment.command("tokens"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule clean:
    input:
        needed_by("clean"),
    output:
        experiment.output("clean"),
    log:
        experiment.log("clean"),
    params:
        command=experiment.command("clean"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN


rule overlap:
    input:
        needed_by("overlap"),
    output:
        experiment.output("overlap"),
    log:
        experiment.log("overlap"),
    params:
        command=experiment.command("overlap"),
    threads: 1
    resources:
        mem_mb=1000,
    conda:
        ENVIRONMENT
    shell:
        RUN
