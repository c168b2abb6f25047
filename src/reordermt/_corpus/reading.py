"""The one reader of users' text: compression, encodings, line ends and white space."""

import bz2
import codecs
import gzip
import lzma
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from io import BufferedIOBase
from itertools import chain
from pathlib import Path
from typing import cast

from reordermt._core.errors import InputError, suggest

_CHUNK = 1 << 16
_COMPRESSION = (
    (re.compile(rb"\x1f\x8b"), gzip.open),
    (re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"), bz2.open),
    (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
)
_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAVE_AS_UTF8 = (
    "Save it as UTF-8, or name its encoding (such as cp1252, gb18030 or shift_jis) with "
    "`encoding:` under `corpus:` in the config, or with `translate --encoding`."
)

# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han, where U+200B is the space between words.
_UNSPACED = "\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff"
_WORD_BREAK = re.compile(f"(?<=[{_UNSPACED}])\u200b|\u200b(?=[{_UNSPACED}])")
# Controls, soft hyphens, direction marks and byte-order marks. ZWJ and ZWNJ are spelling, and stay.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)


def normalize(line: str) -> str:
    """NFC, without invisible characters, and with single spaces between words."""
    if "\u200b" in line:
        line = _WORD_BREAK.sub(" ", line)
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", line)).split())


def require_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, UnicodeError):
        common = ["utf-8", "utf-16", "cp1252", "latin-1", "gb18030", "big5", "shift_jis", "euc-kr"]
        raise InputError(f"'{name}' is not an encoding", suggest(name, common)) from None
    return name


def read_lines(path: Path, encoding: str | None = None) -> list[str]:
    """The normalised lines of a file."""
    return [normalize(line) for line in raw_lines(path, encoding)]


def raw_lines(path: Path, encoding: str | None = None) -> Iterator[str]:
    """The decoded lines of a file, for formats in which tabs or exact spellings matter."""
    with _open(path) as stream:
        yield from chain.from_iterable(line_batches(stream, path, encoding))


def read_parallel(paths: Sequence[Path], encoding: str | None = None) -> list[list[str]]:
    """The lines of files that must match line by line."""
    texts = [read_lines(path, encoding) for path in paths]
    require_parallel([(path, len(text)) for path, text in zip(paths, texts, strict=True)])
    return texts


def require_parallel(line_counts: Sequence[tuple[Path, int]]) -> None:
    first, expected = line_counts[0]
    for path, count in line_counts[1:]:
        if count != expected:
            raise InputError(
                f"{first} has {expected} lines, but {path} has {count}",
                "They must match line by line: look for a missing, split or extra line.",
            )


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


def read_tokens(path: Path) -> list[list[str]]:
    """The sentences of a file that `write_tokens` wrote. It is normalised already."""
    return [line.split() for line in raw_lines(path)]


def write_tokens(path: Path, sentences: Iterable[Sequence[str]]) -> None:
    write_lines(path, map(" ".join, sentences))


@contextmanager
def _open(path: Path) -> Iterator[BufferedIOBase]:
    """A file's bytes, unpacked if its first bytes say that it is compressed."""
    try:
        with ExitStack() as stack:
            file = stack.enter_context(path.open("rb"))
            head = file.peek(16)
            unpack = next((opener for magic, opener in _COMPRESSION if magic.match(head)), None)
            yield cast(BufferedIOBase, stack.enter_context(unpack(file))) if unpack else file
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        reason = getattr(error, "strerror", None) or error
        remedy = "Check the path, and that the file is whole."
        raise InputError(f"cannot be read ({reason})", remedy, path) from None


def line_batches(
    stream: BufferedIOBase, name: Path | str, encoding: str | None = None
) -> Iterator[list[str]]:
    """Decoded lines, in batches of as many as have arrived, so that a pipe never waits.

    LF ends a line. CR does so only in text that has no LF; elsewhere it is white space.
    """
    unfinished: list[str] = []
    done = 0
    try:
        for text in _decode(stream, encoding):
            *lines, rest = text.split("\n")
            if lines:
                lines[0] = "".join([*unfinished, lines[0]])
                unfinished.clear()
                done += len(lines)
                yield lines
            unfinished.append(rest)
    except _UndecodableError as error:
        line = (done or "".join(unfinished).count("\r")) + 1
        raise InputError(str(error), _SAVE_AS_UTF8, name, line) from None
    last = "".join(unfinished)
    if last.strip("\ufeff\x1a"):  # a byte-order mark alone, or DOS's end of file, is no line
        yield [last] if done else last.removesuffix("\r").split("\r")


class _UndecodableError(Exception):
    pass


def _decode(stream: BufferedIOBase, declared: str | None) -> Iterator[str]:
    """Text in pieces. What is sound comes out before a fault is raised, to give its line."""
    chunk = stream.read1(_CHUNK)
    while len(chunk) < 4 and b"\n" not in chunk and (more := stream.read1(_CHUNK)):
        chunk += more
    encoding = _encoding_of(chunk, declared)
    # A declared legacy encoding may be meant for the other files of a corpus, and would turn UTF-8
    # into mojibake. Legacy text is all but never valid UTF-8, so the whole file decides.
    if not codecs.lookup(encoding).name.startswith(("utf", "iso2022")):
        chunk += stream.read()
        if _is_utf8(chunk):
            encoding = "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)()
    while True:
        state = decoder.getstate()
        try:
            text, fault = decoder.decode(chunk, final=not chunk), None
        except UnicodeDecodeError as error:
            decoder.setstate((b"", state[1]))
            text = decoder.decode(error.object[: error.start])
            fault = f"byte 0x{error.object[error.start]:02X} is not valid {encoding}"
        if "\0" in text:
            text, fault = text.partition("\0")[0], f"holds a NUL, so it is not {encoding} text"
        yield text
        if fault:
            raise _UndecodableError(fault)
        if not chunk:
            return
        chunk = stream.read1(_CHUNK)


def _encoding_of(head: bytes, declared: str | None) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 without a mark: spaces and line ends put NULs at every other place.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 4 * min(even, odd) and max(even, odd) > len(head) // 100:
        return "utf-16-be" if even > odd else "utf-16-le"
    if declared and codecs.lookup(declared).name in ("utf-16", "utf-32"):
        return f"{codecs.lookup(declared).name}-le" if even or odd else "utf-8"
    return declared or "utf-8"


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
