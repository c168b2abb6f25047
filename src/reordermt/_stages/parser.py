"""Set up a parser. Shallow trees are learnt here."""

from reordermt._corpus.reading import read_tokens
from reordermt._experiment.jobs import Job
from reordermt._syntax.choices import Tool, describe
from reordermt._syntax.parsing import make_parser


def run(job: Job) -> str:
    tool, tags = Tool(*job.settings["tool"]), job.optional_path("tags")
    make_parser(
        job.output / "model",
        tool,
        job.settings["language"],
        tags=read_tokens(tags) if tags else None,
        model_file=job.optional_path("model"),
    )
    return describe(tool)
