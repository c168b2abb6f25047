"""Set up a tagger. Word classes are induced here."""

from reordermt._corpus.reading import read_tokens
from reordermt._experiment.jobs import Job
from reordermt._syntax.choices import Tool, describe
from reordermt._syntax.tagging import make_tagger


def run(job: Job) -> str:
    tool, text = Tool(*job.settings["tool"]), job.optional_path("text")
    make_tagger(
        job.output / "model",
        tool,
        job.settings["language"],
        sentences=read_tokens(text) if text else [],
        model_file=job.optional_path("model"),
        classes=job.settings.get("classes", 0),
    )
    return describe(tool)
