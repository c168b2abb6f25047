"""From a system's stored parts and settings to its decoder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from reordermt._decoding.decoder import Decoder


def load_decoder(parts: Mapping[str, Path], settings: dict[str, Any]) -> Decoder:
    # Each search is imported only if it is used, which shortens the start of `translate`.
    if settings["model"] == "hiero":
        from reordermt._system.hiero import load_hiero

        return load_hiero(parts, settings)
    from reordermt._system.phrase import load_ngram, load_phrase

    return {"phrase": load_phrase, "ngram": load_ngram}[settings["model"]](parts, settings)
