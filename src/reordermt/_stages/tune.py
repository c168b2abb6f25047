"""Tune a system's weights on the dev set.

With shards, other jobs of this stage do each round: some decode, and one then optimises.
"""

import logging
import shutil
from itertools import count, takewhile
from pathlib import Path

from reordermt._core.formats import new_folder
from reordermt._corpus.references import read_references
from reordermt._corpus.training_set import TrainingSet
from reordermt._decoding.decoder import Batch, Beam, Sentence
from reordermt._experiment.checksums import find_faults, seal
from reordermt._experiment.jobs import Job
from reordermt._models.features import by_name
from reordermt._stages._inputs import parts_of, sources_of
from reordermt._system.decoders import load_decoder
from reordermt._system.front_end import FrontEnd
from reordermt._tuning.loop import Tuner, Tuning, best_iteration
from reordermt._tuning.record import Tuned
from reordermt._tuning.rounds import load_lists, restore, restore_standing, save_lists, save_round

_log = logging.getLogger(__name__)


def run(job: Job) -> str:
    tuner = _new_tuner(job)
    if job.shard:
        return _decode_shard(job, tuner, *job.shard)
    if "round" in job.settings:
        return _optimize_round(job, tuner)
    restore(tuner, job.helper_folders or _checkpoints(job))
    if not tuner.is_finished:
        _finish(job, tuner)
    history, best = tuner.history, best_iteration(tuner.history)
    weights = by_name(tuner.decoder.features, best.weights)
    Tuned(weights, [each.bleu for each in history]).save(job.output)
    return f"dev BLEU {history[0].bleu:.2f} to {best.bleu:.2f}"


def _new_tuner(job: Job) -> Tuner:
    target = TrainingSet(job.path("corpus")).processor("target")
    references = [
        [target.to_tokens(line) for line in lines]
        for lines in read_references(job.paths("references"), job.encoding)
    ]
    decoder = load_decoder(parts_of(job), job.settings["model"])
    return Tuner(decoder, references, Tuning(**job.settings["tuning"]))


def _sources(job: Job) -> list[Sentence]:
    front_end = FrontEnd(parts_of(job), job.settings["model"].get("source_tags", False))
    return [source.tokens for source in sources_of(job, front_end)]


def _checkpoints(job: Job) -> list[Path]:
    """The rounds that earlier attempts have left whole."""
    folders = (job.checkpoints / str(number) for number in count())
    return list(takewhile(lambda folder: folder.exists() and not find_faults(folder), folders))


def _finish(job: Job, tuner: Tuner) -> None:
    if tuner.history:
        _log.info("resuming after iteration %d", len(tuner.history) - 1)
    batch, beam = Batch(tuner.decoder, _sources(job), reused=True), Beam(**job.settings["beam"])
    while not tuner.is_finished:
        checkpoint = job.checkpoints / str(len(tuner.history))
        lists = tuner.decode(batch, beam, job.threads)
        tuner.advance(lists, job.threads)
        shutil.rmtree(checkpoint, ignore_errors=True)  # a damaged one
        with new_folder(checkpoint) as folder:
            save_round(folder, tuner, lists)
            seal(folder, {})


def _decode_shard(job: Job, tuner: Tuner, shard: int, shards: int) -> str:
    for latest in job.paths("rounds")[-1:]:
        restore_standing(tuner, latest)
    sources = _sources(job)
    own = sources[len(sources) * shard // shards : len(sources) * (shard + 1) // shards]
    if tuner.is_finished or not own:
        return "nothing to do"
    lists = tuner.decode(Batch(tuner.decoder, own), Beam(**job.settings["beam"]), job.threads)
    save_lists(job.output / "lists", lists, tuner.decoder.vocabulary)
    return f"{len(own):,} sentences"


def _optimize_round(job: Job, tuner: Tuner) -> str:
    restore(tuner, job.paths("rounds"))
    folders = [shard / "lists" for shard in job.paths("shards") if (shard / "lists").exists()]
    lists = [each for folder in folders for each in load_lists(folder, tuner.decoder.vocabulary)]
    if not tuner.is_finished:
        tuner.advance(lists, job.threads)
    save_round(job.output, tuner, lists)
    return f"dev BLEU {tuner.history[-1].bleu:.2f}"
