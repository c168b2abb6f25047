"""Tags and dependencies from a UDPipe model (Straka and Straková 2017)."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ufal import udpipe

from reordermt._core.errors import InputError
from reordermt._syntax.spelling import plain
from reordermt._syntax.words import Word

_REMEDY = "Name a whole model for UDPipe 1, a file that ends in `.udpipe`."


class UdpipeModel:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._model = udpipe.Model.load(str(path))
        if self._model is None:
            raise InputError("cannot be loaded as a UDPipe model", _REMEDY, path)

    def tag(self, sentences: Sequence[Sequence[str]]) -> list[list[str]]:
        return [[word.tag for word in _words(self._tagged(tokens))] for tokens in sentences]

    def dependencies(self, sentences: Sequence[Sequence[str]]) -> list[list[Word]]:
        return [_words(self._run(self._model.parse, self._tagged(tokens))) for tokens in sentences]

    def _tagged(self, tokens: Sequence[str]) -> Any:
        sentence = udpipe.Sentence()
        for token in tokens:
            sentence.addWord(plain(token))
        return self._run(self._model.tag, sentence)

    def _run(self, step: Any, sentence: Any) -> Any:
        error = udpipe.ProcessingError()
        if not step(sentence, udpipe.Model.DEFAULT, error):
            raise InputError(f"UDPipe cannot use it ({error.message})", _REMEDY, self._path)
        return sentence


def _words(sentence: Any) -> list[Word]:
    words = sentence.words
    return [
        Word.of(word.form, word.upostag or word.xpostag, word.head - 1, word.deprel)
        for word in (words[position] for position in range(1, len(words)))  # 0 is the root
    ]
