"""A user's language model file, whose kind is told by its content."""

import re
from pathlib import Path

from reordermt._core.errors import InputError
from reordermt._core.spilling import Budget
from reordermt._corpus.unpacking import file_chunks
from reordermt._lm.arpa import read_arpa
from reordermt._lm.kenlm.layout import MAGIC, Binary
from reordermt._lm.ngrams import NgramLists

_BY_IRSTLM = "Make an ARPA file of it with IRSTLM's `compile-lm --text yes {0} {0}.arpa`."
_BY_SRILM = "Make an ARPA file with SRILM's `ngram -order 9 -unk -lm {0} -write-lm {0}.arpa`."
_UNREADABLE = (
    (rb"\s*iARPA\s", "in IRSTLM's intermediate format, iARPA", _BY_IRSTLM),
    (rb"\s*qARPA\s", "in IRSTLM's quantised format, qARPA", _BY_IRSTLM),
    (rb"Q?blmtI?\s", "an IRSTLM binary", _BY_IRSTLM),
    (rb"SRILM_BINARY_NGRAM", "an SRILM binary", _BY_SRILM),
    (
        rb"(?i)LM(MACRO|CLASS|INTERPOLATION)\s",
        "an IRSTLM configuration of several files",
        "Give one ARPA file, as `lmplz -o 5 < text > lm.arpa` writes it.",
    ),
)


def read_model(path: Path, budget: Budget | None = None) -> NgramLists:
    """From an ARPA file or a KenLM binary."""
    require_readable(path)
    if not _head(path).startswith(MAGIC):
        return read_arpa(path, budget)
    from reordermt._lm.kenlm.reading import read_kenlm

    return read_kenlm(path)


def require_readable(path: Path) -> None:
    """As far as the file's start tells."""
    head = _head(path)
    for start, kind, remedy in _UNREADABLE:
        if re.match(start, head):
            raise InputError(f"is {kind}", remedy.format(path.name), path)
    if head.startswith(MAGIC):
        Binary(path, bytearray(head)).header()


def _head(path: Path) -> bytes:
    """A pipe can be read only once, so it is taken for ARPA text."""
    return next(file_chunks(path), b"").removeprefix(b"\xef\xbb\xbf") if path.is_file() else b""
