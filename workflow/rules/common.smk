"""The form that the rules of all stages share."""

ENVIRONMENT = Path(workflow.basedir, "envs", "conda.yaml")
LEAST_MINUTES = 15
MARGIN_MB = 700
IF_SMALL = experiment.is_small  # such steps take less time than a queue does


def stage_rule(stage, minutes_per_mb=0.2, threaded=False, local=False, priority=0):
    """A rule for src/reordermt/_stages/STAGE.py.

    A job asks for the memory that it is estimated to need, with a margin, and for `minutes_per_mb`
    for each megabyte of text. Each retry asks for more.
    """

    def memory(wildcards, attempt):
        return attempt * (MARGIN_MB + experiment.need_mb(experiment.job(stage, wildcards)))

    def minutes(wildcards, attempt):
        work = experiment.work(experiment.job(stage, wildcards))
        return attempt * round(LEAST_MINUTES + minutes_per_mb * work)

    def threads(wildcards):
        is_on_cluster = workflow.remote_exec or workflow.non_local_exec
        return experiment.threads(experiment.job(stage, wildcards), workflow.cores, is_on_cluster)

    rule:
        name:
            stage
        input:
            ancient(experiment.inputs(stage)),
        output:
            touch(experiment.output(stage)),
        log:
            experiment.log(stage),
        params:
            command=experiment.command(stage),
        threads: threads if threaded else 1
        resources:
            mem_mb=memory,
            runtime=minutes,
        priority: priority
        localrule: local
        conda:
            ENVIRONMENT
        shell:
            "{params.command} {threads} > {log:q} 2>&1"
