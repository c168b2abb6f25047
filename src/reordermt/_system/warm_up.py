"""Toy systems, whose only use is to have numba compile the kernels of real ones."""

from pathlib import Path
from tempfile import TemporaryDirectory

from reordermt._alignment.links import LINK
from reordermt._core.arrays import Ragged
from reordermt._corpus.factors import with_tags
from reordermt._decoding.decoder import Batch, Beam, Decoder
from reordermt._lm.kneser_ney import estimate
from reordermt._lm.table import LanguageModel
from reordermt._models.features import initial_weights
from reordermt._models.phrases import train_phrases
from reordermt._models.training import Text
from reordermt._system import hiero
from reordermt._system.phrase import load_phrase
from reordermt._tuning.dev_set import DevSet, Search
from reordermt._tuning.loop import Tuning, tune

_SOURCE, _TARGET, _TAGS = [["a", "b"]] * 2, [["x", "y"], ["y", "z"]], [["S", "T"]] * 2
_BEAM = Beam(2, 2)


def warm_up(search: str, optimizer: str | None) -> None:
    """`search` is `chart`, `stack` or `template`."""
    with TemporaryDirectory() as folder:
        decoder: Decoder
        if search == "chart":
            decoder, sources = hiero.warm_up(), _SOURCE
        else:
            decoder = _phrase_decoder(Path(folder), templates=search == "template")
            sources = list(map(with_tags, _SOURCE, _TAGS))
        Batch(decoder, sources).decode(initial_weights(decoder.features), _BEAM, 2, 1)
        if optimizer:
            dev = DevSet(decoder, sources, [[words] for words in _TARGET], Search(_BEAM))
            tune(dev, Tuning(optimizer, 1))


def _phrase_decoder(folder: Path, templates: bool) -> Decoder:
    links = Ragged.of([[(0, 0), (1, 1)]] * 2, LINK)
    source, target = (map(with_tags, side, _TAGS) for side in (_SOURCE, _TARGET))
    train_phrases(Text.of(source, target, links), 2)[0].save(folder / "phrases")
    LanguageModel.of(estimate(_TARGET, 2)).save(folder / "lm")
    if templates:
        train_phrases(Text.of(_TAGS, _TAGS, links), 2)[0].save(folder / "templates")
    settings = {"distortion_limit": 2, "max_jumps": 0, "template_pop_limit": 2}
    parts = {path.name: path for path in folder.iterdir()}
    return load_phrase(parts, settings | {"lexicalized_reordering": [], "class_lms": []})
