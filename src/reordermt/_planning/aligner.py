"""Which aligner runs on this machine. Its settings go into the key of the links."""

from typing import Any

from reordermt._config.stages import Alignment
from reordermt._experiment.platforms import is_installed


def aligner_settings(alignment: Alignment) -> dict[str, Any]:
    settings: dict[str, Any] = {"aligner": alignment.aligner}
    if alignment.aligner not in ("builtin", "agreement") and not is_installed("thot"):
        settings = {"aligner": "builtin", "instead_of": alignment.aligner}
    if settings["aligner"] in ("eflomal", "builtin"):
        settings |= alignment.model_dump(include={"seed", "samplers"})
    return settings | ({"stem": alignment.stem} if alignment.stem else {})
