from collections.abc import Iterator

from reordermt.plugin import Loaded, Method


class Swap(Method):
    """A rule that swaps two neighbouring blocks (Huck et al. 2012)."""

    swap_rule: bool = False
    """Whether search has it."""
    swap_feature: bool = False
    """A feature that counts its uses."""

    models = ("hiero",)

    def load(self, system: Loaded) -> Iterator[object]:
        from reordermt._tables.rules import Kind
        from reordermt.plugin import Feature, RuleFeature

        yield Kind.SWAP
        if self.swap_feature:
            yield RuleFeature(Feature("swap", (0.0,)), lambda rules: rules.kind == Kind.SWAP)
