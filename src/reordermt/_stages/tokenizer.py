"""Learn from one side of the training text how to cut it into tokens, and how to join them."""

import logging
from collections.abc import Iterator
from itertools import chain, islice

from reordermt._corpus.reading import each_line
from reordermt._corpus.text.processor import TextProcessor
from reordermt._corpus.text.segmenting import WITHOUT_DICTIONARY
from reordermt._corpus.text.tokenizers import Reversible, restore_tokenizer
from reordermt._experiment.jobs import Job

_log = logging.getLogger(__name__)
_SAMPLE = 1_000_000  # characters


def run(job: Job) -> None:
    settings, language, side = job.settings, job.settings["language"], job.settings["side"]
    if settings["name"] != Reversible.name:
        tokenizer = restore_tokenizer(language, settings["name"])
    else:
        if settings["han"] == "characters":
            _log.warning("%s", WITHOUT_DICTIONARY)
        tokenizer = Reversible.learn(_sample(job), language, settings["han"])
    simplifies = settings.get("simplifies", False)
    processor = TextProcessor(
        language, tokenizer, is_source=side == "source", simplifies=simplifies
    )
    processor.save(job.output / f"{side}.json")


def _sample(job: Job) -> list[str]:
    """Evenly from all corpora. A first pass measures them."""

    def lines() -> Iterator[str]:
        main, *further = (each_line(path, job.encoding) for path in job.paths("texts"))
        return chain(islice(main, job.settings["lines"]), *further)

    step = sum(map(len, lines())) // _SAMPLE + 1
    return [line for line in islice(lines(), 0, None, step) if line]
