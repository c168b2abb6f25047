"""Corpora that come split into sets, with a file of lines for each language."""

from collections.abc import Mapping, Sequence

from reordermt._corpus.published.snapshot import Snapshot


def prepare(
    snapshot: Snapshot, files: Mapping[str, Sequence[str]]
) -> dict[str, list[tuple[str, ...]]]:
    """AmericasNLP's scorer skips a sentence without a reference, so held-out sets lack those."""
    sets = {}
    for name, paths in files.items():
        texts = (text.removesuffix("\n").split("\n") for text in snapshot.texts(paths))
        pairs = zip(*texts, strict=True)
        sets[name] = [pair for pair in pairs if name == "train" or all(map(str.strip, pair))]
    return sets
