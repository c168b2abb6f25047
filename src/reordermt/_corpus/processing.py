"""The way between a language's text and the tokens that models see, in both directions."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Literal, Protocol

from reordermt._core.formats import Format
from reordermt._corpus.casing import capitalize, learn_forms, truecase
from reordermt._corpus.tokenizing import Tokenizer, tokenizer_for

_FORMAT = Format("text-processor", 1)


class Processor(Protocol):
    def to_tokens(self, line: str) -> list[str]: ...

    def to_text(self, tokens: Sequence[str]) -> str: ...


@dataclass(frozen=True)
class TextProcessor:
    language: str
    tokenized: bool
    case: Literal["truecase", "lowercase", "keep"] = "keep"
    simplify_chinese: bool = True
    forms: dict[str, str] = field(default_factory=dict)  # the truecasing model

    @property
    def tokenizer(self) -> Tokenizer:
        return tokenizer_for(None if self.tokenized else self.language, self.simplify_chinese)

    def trained_on(self, sentences: Iterable[Sequence[str]]) -> "TextProcessor":
        return replace(self, forms=learn_forms(sentences)) if self.case == "truecase" else self

    def recase(self, tokens: Sequence[str]) -> list[str]:
        if self.case == "lowercase":
            return [token.lower() for token in tokens]
        return truecase(tokens, self.forms) if self.case == "truecase" else list(tokens)

    def to_tokens(self, line: str) -> list[str]:
        return self.recase(self.tokenizer.split(line))

    def to_text(self, tokens: Sequence[str]) -> str:
        return self.tokenizer.join(capitalize(tokens) if self.case == "truecase" else list(tokens))

    def save(self, path: Path) -> None:
        _FORMAT.write(path, asdict(self))

    @staticmethod
    def load(path: Path) -> "TextProcessor":
        return TextProcessor(**_FORMAT.read(path))


def is_tokenized(processor: Processor) -> bool:
    return isinstance(processor, TextProcessor) and processor.tokenized
