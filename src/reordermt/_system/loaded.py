"""A system's methods and parts. Planning imports this with the methods, so it loads no compiler."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from reordermt._core.arrays import Ragged, offsets_of
from reordermt._core.errors import blaming
from reordermt._corpus.factors import word_of
from reordermt._corpus.training_set import Side
from reordermt._plugin import registry
from reordermt._plugin.method import Method, Model

if TYPE_CHECKING:
    from reordermt._system.added import Linked
    from reordermt._tables.lookup import Table
    from reordermt._tables.rules import Rules


class Loaded:
    """A system, as one of its methods sees it while it is loaded."""

    def __init__(self, parts: Mapping[str, Path], recipe: Mapping[str, Any]) -> None:
        """A recipe has the keys of each of its `methods`, and the `packages` of plug-ins."""
        self._parts, self._name, self._methods = parts, "", dict[str, Method]()
        self._added: Sequence[Linked] = ()  # that it was taught after training
        for name, keys in recipe["methods"].items():
            method = registry.find(name, recipe.get("packages", {}).get(name, ""))
            with blaming(registry.plugin_name(name)):
                self._methods[name] = method.model_validate(keys)

    def part(self, name: str) -> Path:
        """The folder that the method kept under this name."""
        return self._parts[registry.part_name(self._name, name)]

    @property
    def search(self) -> str:
        """`chart` or `stack`."""
        return self._model.search_kind

    def words(self, side: Side) -> list[str]:
        """The words of one side of the table, by their numbers."""
        return list(map(word_of, getattr(self._table, f"{side}_vocabulary").words))

    def sides(self, rules: Rules, side: Side) -> Ragged:
        """For each rule, the numbers of its words on one side. Only extracted rules have any."""
        own, lengths = np.flatnonzero(rules.extracted), np.zeros(len(rules.kind), np.int64)
        table, targets = self._table, rules.targets
        symbols = table.source_sides(rules.rows[own]) if side == "source" else targets.take(own)
        lengths[own] = symbols.count_where(symbols.values >= 0)
        return Ragged(symbols.values[symbols.values >= 0], offsets_of(lengths))

    def layouts(self, rules: Rules) -> Ragged:
        """The target side of every rule, with -1 and -2 for its first and second gap."""
        return rules.targets.where(rules.targets.values >= -2)

    @property
    def _model(self) -> Model:
        (model,) = (method for method in self._methods.values() if isinstance(method, Model))
        return model

    @property
    def _table_folder(self) -> Path:
        return self._parts[self._model.table_part]

    @property
    def _is_on_demand(self) -> bool:
        from reordermt._tables.grammar import Grammar

        return not Grammar.is_in(self._table_folder)

    @cached_property
    def _table(self) -> Table:
        from reordermt._tables.grammar import Grammar

        if self._is_on_demand:
            return self._model._on_demand(self, self._table_folder)
        return Grammar.load(self._table_folder)

    def _seen_by(self, name: str) -> Loaded:
        view = copy(self)
        view._name = name
        return view
