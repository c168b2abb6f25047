"""The form that the rules of all stages share."""

ENVIRONMENT = Path(workflow.basedir, "envs", "conda.yaml")


def stage_rule(stage, mem_mb=1000, mem_per_mb=20, threaded=False, local=False, priority=0):
    """A rule for src/reordermt/_stages/STAGE.py.

    A job asks for `mem_mb`, and `mem_per_mb` for each megabyte of input; each retry asks for more.
    """

    def memory(wildcards, attempt):
        size = experiment.input_megabytes(stage, wildcards.name)
        return attempt * round(mem_mb + mem_per_mb * size)

    rule:
        name:
            stage
        input:
            # Their times say nothing, since their paths hold their digests.
            ancient(experiment.inputs(stage)),
        output:
            experiment.output(stage),
        log:
            experiment.log(stage),
        params:
            command=experiment.command(stage),
        threads: experiment.share(stage, workflow.cores) if threaded else 1
        resources:
            mem_mb=memory,
        priority: priority
        localrule: local
        conda:
            ENVIRONMENT
        shell:
            "{params.command} {threads} > {log:q} 2>&1"
