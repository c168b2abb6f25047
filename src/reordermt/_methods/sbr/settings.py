"""The section `sbr` of a config."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PositiveInt

from reordermt._core.errors import InputError
from reordermt.plugin import Keys


def _not_one(folds: int) -> int:
    if folds == 1:
        raise InputError("one fold leaves nothing to learn from", "Choose 0, or 2 or more.")
    return folds


class Settings(Keys):
    links: Literal["realign", "carry"] | None = None
    """What becomes of the links after reordering. By default your own are carried over, and others
    are learnt again."""
    selection: Literal["crossings", "frequency"] = "crossings"
    """Apply what a classifier expects to remove crossing links, or the paper's likeliest rules."""
    folds: Annotated[int, Field(ge=0, le=10), AfterValidator(_not_one)] = 3
    """Reorder each of so many parts of the training text by rules from the others; 0 for by all."""
    open_phrases: bool = True
    """`crossings`: whether a rule may move a part of a phrase out of it."""
    min_gain: Annotated[float, Field(ge=0)] = 0.2
    """`crossings`: how many crossings a rule must be expected to remove."""
    target_filter: bool = False
    """`frequency`: whether a rule must also be a reordering of the target's tree."""
    secondary_rules: bool = False
    """`frequency`: add rules over deeper nodes. They need `target_filter`."""
    min_general_count: PositiveInt = 3
    """`frequency`: general rules that are seen less often are pruned (`k`)."""
    min_lexical_count: PositiveInt = 1
    """`frequency`: likewise for rules that hold words."""
    counts: Literal["occurrences", "pairs"] = "occurrences"
    """`frequency`: what `min_general_count` counts."""
    max_expanded_elements: Annotated[int, Field(ge=0, le=8)] = 4
    """`frequency`: longer rules have no partly lexicalised forms, and none for unary chains."""
