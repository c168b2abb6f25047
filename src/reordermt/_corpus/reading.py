"""The one reader of users' text: compression, encodings, line ends and white space."""

import codecs
import re
import unicodedata
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from io import BufferedIOBase
from itertools import chain
from pathlib import Path

from reordermt._core.errors import InputError, suggest
from reordermt._corpus.unpacking import file_chunks, stream_chunks

MAX_LINE = 1_000_000  # characters: a thick book

_MARKS = (  # UTF-32 first: its little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAVE_AS_UTF8 = (
    "Save it as UTF-8, or name its encoding (such as cp1252, gb18030 or shift_jis) with "
    "`encoding:` under `corpus:` in the config, or with `--encoding`."
)

# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han, where U+200B is the space between words.
_UNSPACED = "\u0e00-\u0fff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff"
_IDLE_BREAK = re.compile(f"(?<![{_UNSPACED}])\u200b(?![{_UNSPACED}])|(?<!\\S)\u200b|\u200b(?!\\S)")
# Controls, soft hyphens, direction marks and byte-order marks. ZWJ and ZWNJ are spelling, and stay.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u061c\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)


def is_of_unspaced_script(character: str) -> bool:
    return bool(re.match(f"[{_UNSPACED}]", character))


def normalize(line: str) -> str:
    """NFC, without invisible characters, and with single spaces between words."""
    return as_written(line).replace("\u200b", " ")


def as_written(line: str) -> str:
    """Likewise, but a space of no width stays one where it parts words."""
    if line.isprintable() and "  " not in line:  # nothing invisible, and no other white space
        return unicodedata.normalize("NFC", line.strip())
    line = _INVISIBLE.sub("", line)
    if "\u200b" in line:
        line = _IDLE_BREAK.sub("", re.sub("\u200b+", "\u200b", line))
    return " ".join(unicodedata.normalize("NFC", line).split())


def has_odd_tokens(line: str) -> bool:
    """Whether it has more or fewer tokens as read than as saved."""
    return not line.isprintable() and len(line.split()) != len(normalize(line).split())


def require_encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        common = ["utf-8", "utf-16", "cp1252", "latin-1", "gb18030", "big5", "shift_jis", "euc-kr"]
        raise InputError(f"'{name}' is not an encoding", suggest(name, common)) from None
    return name


def read_lines(path: Path, encoding: str | None = None) -> list[str]:
    """The normalised lines of a file."""
    return list(each_line(path, encoding))


def each_line(path: Path, encoding: str | None = None) -> Iterator[str]:
    return map(as_written, raw_lines(path, encoding))


def raw_lines(path: Path, encoding: str | None = None) -> Iterator[str]:
    """The decoded lines of a file, for formats in which tabs or exact spellings matter."""
    return chain.from_iterable(_lines(raw_text(path, encoding), path))


def raw_text(path: Path, encoding: str | None = None) -> Iterator[str]:
    """A decoded file in pieces, for formats that have no lines."""
    return _text(file_chunks(path), path, encoding)


def head_of(path: Path) -> str:
    """The start of a file, decoded well enough to tell its format."""
    head = next(file_chunks(path), b"")
    return head.decode(_encoding_of(head, None), errors="replace")


def encoding_of(path: Path, declared: str | None) -> str:
    """The one that a file is read in."""
    found = _encoding_of(next(file_chunks(path), b""), declared)
    if not _is_legacy(found) or all(map(bytes.isascii, file_chunks(path))):
        return found
    return "utf-8" if _is_utf8(file_chunks(path)) else found


def read_parallel(paths: Sequence[Path], encoding: str | None = None) -> list[list[str]]:
    """The lines of files that must match line by line."""
    texts = [read_lines(path, encoding) for path in paths]
    filled = (max((n for n, line in enumerate(text, 1) if line), default=0) for text in texts)
    size = common_length(list(zip(paths, map(len, texts), filled, strict=True)))
    return [text[:size] for text in texts]


def common_length(files: Sequence[tuple[Path, int, int]]) -> int:
    """From each file's lines, and those up to its last text. Blank ones after that may differ."""
    shortest = min(lines for _, lines, _ in files)
    if any(filled > shortest for _, _, filled in files):
        require_parallel([(path, lines) for path, lines, _ in files])
    return shortest


def require_parallel(line_counts: Sequence[tuple[Path, int]]) -> None:
    first, expected = line_counts[0]
    for path, count in line_counts[1:]:
        if count != expected:
            raise InputError(
                f"{first} has {expected} lines, but {path} has {count}",
                "They must match line by line: look for a missing, split, extra or empty line.",
            )


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


def write_columns(paths: Sequence[Path], rows: Iterable[Sequence[object]]) -> int:
    """A line in each file for each row. Returns their number."""
    number = 0
    with ExitStack() as stack:
        files = [stack.enter_context(p.open("w", encoding="utf-8", newline="\n")) for p in paths]
        for row in rows:
            number += 1
            for file, cell in zip(files, row, strict=True):
                file.write(f"{cell}\n")
    return number


def read_tokens(path: Path) -> list[list[str]]:
    """The sentences of a file that `write_tokens` wrote. It is normalised already."""
    return list(each_sentence(path))


def each_sentence(path: Path) -> Iterator[list[str]]:
    return map(str.split, raw_lines(path))


def write_tokens(path: Path, sentences: Iterable[Sequence[str]]) -> None:
    write_lines(path, map(" ".join, sentences))


def line_batches(
    stream: BufferedIOBase, name: Path | str, encoding: str | None = None
) -> Iterator[list[str]]:
    """Decoded lines, in batches of as many as have arrived, so that a pipe never waits."""
    return _lines(_text(stream_chunks(stream, name), name, encoding), name)


def _lines(pieces: Iterable[str], name: Path | str) -> Iterator[list[str]]:
    """LF ends a line. CR does so only in text that has no LF; elsewhere it is white space."""
    unfinished: list[str] = []
    done = length = 0
    for text in pieces:
        *lines, rest = text.split("\n")
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            _require_short(lines, name, done)
            unfinished, done, length = [], done + len(lines), 0
            yield lines
        unfinished.append(rest)
        length = len(rest.rpartition("\r")[2]) if not done and "\r" in rest else length + len(rest)
        if length > MAX_LINE:
            break  # what follows refuses it, without waiting for its end
    last = "".join(unfinished)
    lines = [last] if done else last.removesuffix("\r").split("\r")
    _require_short(lines, name, done)
    if last.strip("\ufeff\x1a"):  # a byte-order mark alone, or DOS's end of file, is no line
        yield lines


def _require_short(lines: Sequence[str], name: Path | str, before: int) -> None:
    if max(map(len, lines)) > MAX_LINE:
        number = next(n for n, line in enumerate(lines, before + 1) if len(line) > MAX_LINE)
        remedy = "Put each sentence or paragraph on a line of its own."
        raise InputError(f"has over {MAX_LINE:,} characters", remedy, name, number)


def _text(chunks: Iterator[bytes], name: Path | str, encoding: str | None) -> Iterator[str]:
    feeds = returns = 0
    try:
        for text in _decode(chunks, name, encoding):
            feeds += text.count("\n")
            returns += 0 if feeds else text.count("\r")
            yield text
    except (_UndecodableError, UnicodeError) as error:
        raise InputError(str(error), _SAVE_AS_UTF8, name, (feeds or returns) + 1) from None


class _UndecodableError(Exception):
    pass


def _decode(chunks: Iterator[bytes], name: Path | str, declared: str | None) -> Iterator[str]:
    """Text in pieces. What is sound comes out before a fault is raised, to give its line."""
    chunk = next(chunks, b"")
    while len(chunk) < 4 and b"\n" not in chunk and (more := next(chunks, b"")):
        chunk += more
    encoding = _encoding_of(chunk, declared)
    # A declared legacy encoding may be meant for the other files of a corpus, and would turn UTF-8
    # into mojibake. Legacy text is all but never valid UTF-8, so the whole file decides.
    if _is_legacy(encoding):
        if isinstance(name, Path) and name.is_file():
            whole: Iterable[bytes] = file_chunks(name)
        else:  # a pipe can be read only once
            whole = [chunk := b"".join([chunk, *chunks])]
        encoding = "utf-8" if _is_utf8(whole) else encoding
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
        chunk = next(chunks, b"")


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


def _is_legacy(encoding: str) -> bool:
    return not codecs.lookup(encoding).name.startswith(("utf", "iso2022"))


def _is_utf8(chunks: Iterable[bytes]) -> bool:
    try:
        deque(codecs.iterdecode(chunks, "utf-8"), maxlen=0)
    except UnicodeDecodeError:
        return False
    return True
