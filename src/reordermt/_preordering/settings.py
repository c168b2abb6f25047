"""What `sbr:` in a config sets, with the same defaults. The config's reference explains each."""

from typing import Literal, NamedTuple


class Settings(NamedTuple):
    selection: Literal["crossings", "frequency"] = "crossings"
    folds: int = 3
    # For `crossings`.
    open_phrases: bool = True
    min_gain: float = 0.2
    # For `frequency`.
    target_filter: bool = False
    secondary_rules: bool = False
    min_general_count: int = 3
    counts: Literal["occurrences", "pairs"] = "occurrences"
    max_expanded_elements: int = 4
