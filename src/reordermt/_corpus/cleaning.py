"""Which training pairs are unfit to learn from."""

from collections.abc import Sequence


def reason_to_drop(
    source: Sequence[str], target: Sequence[str], max_length: int, max_ratio: float
) -> str | None:
    shorter, longer = sorted((len(source), len(target)))
    if shorter == 0:
        return "empty"
    if longer > max_length:
        return f"over {max_length} words"
    if longer > max_ratio * shorter:
        return f"one side over {max_ratio:g} times the other"
    return None
