"""Parse a text."""

from functools import cache

from reordermt._corpus.reading import read_tokens
from reordermt._experiment.chunks import map_chunks
from reordermt._experiment.jobs import Job
from reordermt._syntax.parsing import load_parser
from reordermt._syntax.trees import count_failures, tree_from_line, tree_to_line, write_tree_lines


def run(job: Job) -> str:
    load = cache(load_parser)  # only if some chunk is new

    def parse(tagged: list[tuple[list[str], list[str]]]) -> list[str]:
        parser = load(job.path("parser"))
        assert parser is not None, "given trees have their own stage"
        sentences, tags = zip(*tagged, strict=True)
        return [tree_to_line(tree) for tree in parser.parse(sentences, tags)]

    sentences, tags_file = read_tokens(job.path("text")), job.optional_path("tags")
    tags = read_tokens(tags_file) if tags_file else [[] for _ in sentences]
    lines = map_chunks(job, job.keys["parser"], parse, list(zip(sentences, tags, strict=True)))
    if job.shard:
        return f"{len(lines):,} trees"
    write_tree_lines(job.output / "trees.json", lines)
    return f"{len(lines):,} trees, {count_failures(map(tree_from_line, lines)):,} failed"
