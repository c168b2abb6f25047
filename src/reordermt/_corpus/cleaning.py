"""Which training pairs are unfit to learn from."""

from collections.abc import Sequence

from reordermt._corpus.text.scripts import CLUSTERED, SOUTHEAST_ASIAN, TIBETAN, pattern
from reordermt._corpus.text.spacing import MARKS

_FINE = SOUTHEAST_ASIAN + TIBETAN + CLUSTERED + r"\p{Hiragana}"
_IS_FINE = pattern(f"[{_FINE}]")
_MOST_TOKENS = 200  # that every aligner takes


def length_of(tokens: Sequence[str]) -> float:
    """In words. Some scripts are cut into syllables and particles, which count half."""
    text = "".join(tokens)
    is_fine = not text.isascii() and _IS_FINE.search(text)
    words = sum(token not in MARKS for token in tokens) if is_fine else 0
    return max(words / 2, 1) if words else len(tokens)


def _is_missing(tokens: Sequence[str]) -> bool:
    """Bibles have dots for a verse that is not translated."""
    return len(tokens) == 1 and tokens[0].strip(MARKS) in ("...", "…")


def reason_to_drop(
    source: Sequence[str], target: Sequence[str], max_length: int, max_ratio: float
) -> str | None:
    shorter, longer = sorted(map(length_of, (source, target)))
    if shorter == 0 or _is_missing(source) != _is_missing(target):
        return "empty"
    if longer > max_length or max(len(source), len(target)) > max(max_length, _MOST_TOKENS):
        return f"over {max_length} words"
    if longer > max_ratio * shorter:
        return f"one side over {max_ratio:g} times the other"
    return None
