"""What all rules share."""

ENVIRONMENT = Path(workflow.basedir, "envs", "conda.yaml")
RUN = "{params.command} {threads} > {log:q} 2>&1"


def needed_by(stage):
    """A job's inputs. Their times say nothing, since their paths hold their digests."""
    return ancient(experiment.inputs(stage))


def share_of_cores(stage):
    return experiment.share(stage, workflow.cores)
