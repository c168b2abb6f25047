"""One side of a system: how its text becomes tokens, and how tokens become text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from reordermt._core.formats import Format
from reordermt._corpus.first_release.processing import FirstProcessor
from reordermt._corpus.languages import is_chinese
from reordermt._corpus.text.casing import Case, Casing
from reordermt._corpus.text.cut import Cut
from reordermt._corpus.text.segmenting import simplified_words
from reordermt._corpus.text.tokenizers import (
    MosesStyle,
    Reversible,
    Tokenizer,
    Unmarked,
    restore_tokenizer,
)

_FORMAT = Format("text-processor", 2)


@dataclass(frozen=True)
class TextProcessor:
    language: str = ""
    tokenizer: Tokenizer = field(default_factory=Tokenizer)
    casing: Casing = field(default_factory=lambda: Casing(""))
    is_source: bool = True
    simplifies: bool = False  # Chinese
    first_release: FirstProcessor | None = None  # if it was stored by that

    @property
    def tokenized(self) -> bool:
        return self.tokenizer.name == Tokenizer.name

    def for_tokens(self) -> "TextProcessor":
        """For input and output that are tokens, even if the system was trained on raw text."""
        if self.is_source:
            first = self.first_release and replace(self.first_release, tokenized=True)
            return replace(self, tokenizer=Tokenizer(), simplifies=False, first_release=first)
        tokenizer = Unmarked() if isinstance(self.tokenizer, Reversible) else Tokenizer()
        first = self.first_release and FirstProcessor(self.language, tokenized=True)
        return TextProcessor(self.language, tokenizer, is_source=False, first_release=first)

    def with_case(self, case: Case, sentences: Iterable[Sequence[str]]) -> "TextProcessor":
        """A target whose sentences have no capitals gets none. A source may yet come with them."""
        if case == "truecase" and not (self.is_source or self.tokenizer.has_capitals):
            case = "keep"
        return replace(self, casing=Casing(self.language, case).trained_on(sentences))

    def uncased_tokens(self, cut: Cut) -> list[str]:
        """Those of a source are one for each word. Those of a target say how they are joined."""
        if not self.is_source:
            return self.tokenizer.target_tokens(cut)
        words = simplified_words(cut.words) if self.simplifies else cut.words
        return self.tokenizer.source_tokens(words)

    def tokens_of(self, cut: Cut) -> list[str]:
        tokens = self.uncased_tokens(cut)
        return self.casing.known(tokens) if self.is_source else self.casing.recased(tokens)

    def to_tokens(self, line: str) -> list[str]:
        """The line is normalised."""
        if self.first_release:
            return self.first_release.to_tokens(line.replace("\u200b", " "))
        return self.tokens_of(self.tokenizer.cut(line))

    def written(self, tokens: Sequence[str]) -> Cut:
        """Without the capitals that open sentences."""
        return self.tokenizer.written(tokens)

    def to_text(self, tokens: Sequence[str]) -> str:
        words, gaps = self.written(tokens)
        return Cut(self.casing.capitalized(words), gaps).text

    def stored(self) -> dict[str, Any]:
        casing = self.casing
        return {
            "language": self.language,
            "is_source": self.is_source,
            "simplifies": self.simplifies,
            "tokenizer": self.tokenizer.stored(),
            "casing": {"case": casing.case, "forms": casing.forms, "others": casing.others},
        }

    def save(self, path: Path) -> None:
        _FORMAT.write(path, self.stored())

    @staticmethod
    def load(path: Path) -> "TextProcessor":
        stored = _FORMAT.read(path)
        language = stored["language"]
        if "tokenizer" not in stored:
            return _of_first_release(FirstProcessor(**stored), path.stem == "source")
        tokenizer = restore_tokenizer(language, **stored["tokenizer"])
        casing = Casing(language, **stored["casing"])
        return TextProcessor(language, tokenizer, casing, stored["is_source"], stored["simplifies"])


def _of_first_release(first: FirstProcessor, is_source: bool) -> TextProcessor:
    language = first.language
    tokenizer = Tokenizer() if first.tokenized else MosesStyle(language)
    simplifies = first.simplify_chinese and is_chinese(language) and not first.tokenized
    casing = Casing(language, first.case, first.forms)
    return TextProcessor(language, tokenizer, casing, is_source, simplifies, first)
