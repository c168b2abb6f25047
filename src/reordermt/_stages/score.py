"""Score one system's translation of one set."""

from reordermt._alignment.links import read_links
from reordermt._corpus.reading import read_lines, read_tokens
from reordermt._corpus.references import read_references
from reordermt._evaluation.beer import Beer
from reordermt._evaluation.scoring import score_output
from reordermt._experiment.jobs import Job


def run(job: Job) -> str:
    output, aligned = job.path("output"), job.path("links")
    scored = score_output(
        read_lines(output / "output.txt"),
        read_references([aligned / "references"]),
        links=read_links(output / "links.txt").lists(),
        reference_links=read_links(aligned / "links.txt").lists(),
        source_lengths=[len(words) for words in read_tokens(job.path("source"))],
        beer=Beer.read(files) if (files := job.paths("beer")) else None,
        **job.settings,
    )
    scored.save(job.output / "scores")
    return f"BLEU {scored.scores()['bleu']:.2f}"
