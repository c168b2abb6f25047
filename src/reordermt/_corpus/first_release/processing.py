"""The way between a language's text and its tokens, as format 1 of a text processor has it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from reordermt._corpus.first_release.casing import capitalize, truecase
from reordermt._corpus.text.moses_style import Splitter, tokenizer_for


@dataclass(frozen=True)
class FirstProcessor:
    language: str
    tokenized: bool
    case: Literal["truecase", "lowercase", "keep"] = "keep"
    simplify_chinese: bool = True
    forms: dict[str, str] = field(default_factory=dict)  # the truecasing model

    @property
    def _tokenizer(self) -> Splitter:
        return tokenizer_for(None if self.tokenized else self.language, self.simplify_chinese)

    def to_tokens(self, line: str) -> list[str]:
        tokens = self._tokenizer.split(line)
        if self.case == "lowercase":
            return [token.lower() for token in tokens]
        return truecase(tokens, self.forms) if self.case == "truecase" else tokens

    def to_text(self, tokens: Sequence[str]) -> str:
        return self._tokenizer.join(capitalize(tokens) if self.case == "truecase" else list(tokens))
