"""The files that a moses.ini names: read as text, or from where `reordermt import` stored them."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from reordermt._core import store
from reordermt._core.arrays import Array
from reordermt._core.formats import Format
from reordermt._corpus.vocabulary import Vocabulary
from reordermt._lm.files import read_model
from reordermt._lm.table import LanguageModel
from reordermt._moses.conventions import LM
from reordermt._moses.ini import IniFeature, MosesIni
from reordermt._moses.paths import find_file
from reordermt._moses.reordering_types import ReorderingType
from reordermt._moses.settings import phrase_length
from reordermt._moses.text import with_plain_signs
from reordermt._tables.grammar import Grammar
from reordermt._tables.moses_rules import ReorderingTable, read_phrase_table, read_rule_table

_SCORES = Format("moses-scores", 1)


class ModelFiles:
    """What is read as text is also stored in the folder, if there is one."""

    def __init__(
        self, ini: MosesIni, folder: Path | None = None, *, stored: bool = False, raw: bool = False
    ) -> None:
        """`raw` is for a model that will read and write raw text."""
        self._ini, self._folder, self._stored, self._raw = ini, folder, stored, raw

    def _spelt(self, vocabulary: Vocabulary) -> Vocabulary:
        return with_plain_signs(vocabulary) if self._raw else vocabulary

    def _place(self, entry: IniFeature) -> Path:
        assert self._folder is not None
        return self._folder / f"feature-{self._ini.features.index(entry) + 1}"

    def lm(self, entry: IniFeature) -> LanguageModel:
        model = self._lm_as_written(entry)
        return model._replace(vocabulary=self._spelt(model.vocabulary))

    def _lm_as_written(self, entry: IniFeature) -> LanguageModel:
        if self._stored:
            return LanguageModel.load(self._place(entry))
        ngrams = read_model(find_file(self._ini, entry))
        # KenLM takes no notice of order=. The other toolkits leave the longer n-grams out.
        order = 0 if entry.kind == LM else self._ini.count(entry, "order", "0")
        model = LanguageModel.of(ngrams._replace(orders=ngrams.orders[: order or None]))
        if self._folder:
            model.save(self._place(entry))
        return model

    def array(self, entry: IniFeature, read: Callable[[], Array]) -> Array:
        if self._stored:
            return store.Stored(self._place(entry), _SCORES).array("scores", np.float32)
        scores = read()
        if self._folder:
            store.save(self._place(entry), _SCORES, {"scores": scores})
        return scores

    def _table(self, entry: IniFeature, read: Callable[[Path, int], Grammar]) -> Grammar:
        table = self._table_as_written(entry, read)
        return table._replace(
            source_vocabulary=self._spelt(table.source_vocabulary),
            target_vocabulary=self._spelt(table.target_vocabulary),
        )

    def _table_as_written(self, entry: IniFeature, read: Callable[[Path, int], Grammar]) -> Grammar:
        if self._stored:
            return Grammar.load(self._place(entry))
        table = read(find_file(self._ini, entry), self._ini.count(entry, "num-features"))
        if self._folder:
            table.save(self._place(entry))
        return table

    def rule_table(self, entry: IniFeature, orientation: bool) -> Grammar:
        return self._table(entry, lambda path, scores: read_rule_table(path, scores, orientation))

    def _reordering_table(self, entry: IniFeature) -> ReorderingTable:
        kind = ReorderingType.of(self._ini, entry)
        return ReorderingTable(find_file(self._ini, entry), kind.by_target, kind.scores)

    def phrase_table(
        self, entry: IniFeature, reordering: Sequence[IniFeature]
    ) -> tuple[Grammar, list[Array]]:
        """The table, and its rows' scores under each reordering feature."""
        found: list[Array] = []

        def read(path: Path, scores: int) -> Grammar:
            others = list(map(self._reordering_table, reordering))
            table, found[:] = read_phrase_table(path, scores, others, phrase_length(self._ini))
            return table

        table = self._table(entry, read)
        return table, [self.array(other, lambda: found.pop(0)) for other in reordering]
