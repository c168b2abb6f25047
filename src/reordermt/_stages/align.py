"""Align the training pairs, a part at a time. A shard does some of the parts.

A job does one direction. An aligner that needs both at once puts the second in a folder of its own.
"""

import logging
from collections.abc import Sequence

from reordermt._alignment.aligners import align, align_both_ways
from reordermt._alignment.links import write_links
from reordermt._alignment.parts import Parts
from reordermt._core.arrays import Ragged
from reordermt._corpus.letters import stemmed
from reordermt._corpus.reading import raw_lines, raw_text, write_lines
from reordermt._corpus.training_set import SIDES
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)
_STAND_IN = (
    "%s needs sil-thot, which is not installed, so the built-in aligner ran. Scores differ a "
    "little from those with Thot. Set `alignment: {aligner: builtin}` to get the same aligner on "
    "every machine, without this warning."
)
_OF_THE_ALIGNER = ("aligner", "reverse", "seed", "samplers")


def run(job: Job) -> str:
    settings = job.settings
    if "instead_of" in settings and not (settings["reverse"] or job.shard):  # say it once
        _log.warning(_STAND_IN, settings["instead_of"])
    pairs = sum(1 for _ in raw_lines(job.path("source")))
    parts, (shard, shards) = Parts.of(pairs, settings["part_pairs"]), job.shard or (0, 1)
    done = {path.name: path for folder in job.helper_folders for path in folder.iterdir()}
    folders = [job.output] if "reverse" in settings else [job.output, job.output / "reverse"]
    own = {
        part: [job.output / f"part-{part}-{way}.txt" for way in range(len(folders))]
        for part in range(shard, parts.number, shards)
    }
    for part, paths in own.items():
        if paths[0].name not in done:
            for path, links in zip(paths, _align_part(job, parts, part, pairs), strict=True):
                write_links(path, links)
    if job.shard:
        return f"{len(own)} of {parts.number} parts"
    for folder, *paths in zip(folders, *own.values(), strict=True):
        folder.mkdir(exist_ok=True)
        lines = parts.gathered([raw_lines(done.get(path.name, path)) for path in paths])
        write_lines(folder / "links.txt", lines)
        for path in paths:
            path.unlink(missing_ok=True)
    count = sum(text.count("-") for text in raw_text(job.output / "links.txt"))
    return f"{count:,} links" + f", in {parts.number} parts" * (parts.number > 1)


def _align_part(job: Job, parts: Parts, part: int, pairs: int) -> Sequence[Ragged]:
    vocabularies = Vocabulary(), Vocabulary()
    texts = (map(str.split, parts.dealt(raw_lines(job.path(side)), part)) for side in SIDES)
    source, target = (
        words.encode(stemmed(text, job.settings["stem"]) if "stem" in job.settings else text)
        for text, words in zip(texts, vocabularies, strict=True)
    )
    if "reverse" not in job.settings:
        return align_both_ways(source, target, vocabularies)
    settings = {key: value for key, value in job.settings.items() if key in _OF_THE_ALIGNER}
    return [align(source, target, vocabularies=vocabularies, corpus_size=pairs, **settings)]
