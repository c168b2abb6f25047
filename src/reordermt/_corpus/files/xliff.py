"""XLIFF 1.2 and 2."""

import copy
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from lxml import etree

from reordermt._core.errors import InputError
from reordermt._corpus.files.records import Entries, Entry, Pair, PairFile
from reordermt._corpus.files.safe_xml import XmlReader, declared_encoding, stand_in, without_codes
from reordermt._corpus.files.saved import Saved
from reordermt._corpus.files.segments import Document, Role, Segment, Wanted, segments_in
from reordermt._corpus.languages import require_target
from reordermt._corpus.reading import as_written

_HOLDING_TEXT = {"g", "pc", "mrk"}
_OPENING, _CLOSING = {"bpt", "bx", "sc", "sm"}, {"ept", "ex", "ec", "em"}
_DECLARATION = re.compile(r"\s*(<\?xml[^>]*\?>\s*)?")
_UNFIT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_FOR_REVIEW = (
    {"state": "needs-review-translation", "state-qualifier": "mt-suggestion"},  # of 1.2's target
    {"state": "initial", "subState": "reordermt:needs-review"},  # of version 2's segment
)


def _name(element: Any) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


class _Unit(NamedTuple):
    """A `trans-unit`, or a `segment` of version 2."""

    element: Any
    source: Any
    target: Any

    @property
    def is_translated(self) -> bool:
        return self.target is not None and bool(_text(self.target))

    @property
    def is_draft(self) -> bool:
        state = self.element.get("state") or self.target.get("state", "")
        return state in ("new", "initial") or state.startswith("needs-")

    @property
    def key(self) -> tuple[str, ...]:
        holders = [self.element, *self.element.iterancestors("{*}unit")]
        file = next(self.element.iterancestors("{*}file"), self.element)
        ids = [each.get("id", "") for each in holders]
        return (str(file.getparent().index(file)), *ids, "" if any(ids) else _text(self.source))


class _Xliff:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.saved = Saved.read(path, encoding or declared_encoding(path))
        XmlReader(path).parse([self.saved.text])
        start = _DECLARATION.match(self.saved.text)
        assert start
        self.declaration, body = start[1] or "", _UNFIT.sub("", self.saved.text[start.end() :])
        self._lines_before = start[0].count("\n")
        parser = etree.XMLParser(resolve_entities="internal", no_network=True, strip_cdata=False)  # type: ignore[arg-type]
        try:
            self.root: Any = etree.fromstring(body, parser)
        except etree.XMLSyntaxError as error:
            cause, line = f"is not well-formed XML ({error.msg[:80]})", error.lineno or 1
            raise InputError(cause, "Export it again.", path, line + self._lines_before) from None
        if _name(self.root) != "xliff":
            raise InputError("is not XLIFF", "Give a file whose root is <xliff>.", path)
        self.is_first_version = not self.root.get("version", "").startswith("2")
        self.heads = list(self.root.iter("{*}file")) if self.is_first_version else [self.root]
        keys = ("source-language", "target-language"), ("srcLang", "trgLang")
        self.keys = keys[not self.is_first_version]
        self.languages = [self.heads[0].get(key, "") if self.heads else "" for key in self.keys]

    def units(self) -> Iterator[_Unit]:
        for element in self.root.iter("{*}trans-unit", "{*}segment"):
            said = (each.get("translate") for each in (element, *element.iterancestors()))
            source = next(
                (s for s in map(element.find, ("{*}seg-source", "{*}source")) if s is not None),
                None,
            )
            if source is not None and next(filter(None, said), "yes") != "no":
                yield _Unit(element, source, element.find("{*}target"))

    def line_of(self, unit: _Unit) -> int:
        return (unit.element.sourceline or 1) + self._lines_before


def _text(element: Any) -> str:
    def parts(node: Any) -> Iterator[str]:
        yield node.text or ""
        for child in node:
            if _name(child) in _HOLDING_TEXT:
                yield from parts(child)
            elif _name(child):
                yield stand_in(_name(child) in _OPENING | _CLOSING, "".join(child.itertext()))
            yield child.tail or ""

    return as_written(without_codes("".join(parts(element))))


def _sentences(element: Any) -> dict[str, Any]:
    """Those that a CAT tool has marked, by their ids."""
    return {mark.get("mid"): mark for mark in element.iter("{*}mrk") if mark.get("mtype") == "seg"}


def xliff_pairs(path: Path, encoding: str | None) -> PairFile:
    xliff, pairs, left = _Xliff(path, encoding), [], 0
    for unit in xliff.units():
        if not unit.is_translated or unit.is_draft:
            left += 1
            continue
        sources, targets = _sentences(unit.source), _sentences(unit.target)
        both = [(sources[mid], targets[mid]) for mid in sources if mid in targets]
        pairs += [Pair(_text(a), _text(b), xliff.line_of(unit)) for a, b in both or [unit[1:]]]
    if not pairs:
        raise InputError("has no finished translations", "Give a translated file.", path)
    reading = "its units" + f", less {left:,} unfinished" * bool(left)
    return PairFile([pair for pair in pairs if pair.target], xliff.languages, reading)


def xliff_entries(path: Path, encoding: str | None) -> Entries:
    """Its targets, or its sources if it has none."""
    xliff = _Xliff(path, encoding)
    units = list(xliff.units())
    done = [unit for unit in units if unit.is_translated and not unit.is_draft]
    entries = [
        Entry(unit.key, _text(unit.target if done else unit.source), xliff.line_of(unit))
        for unit in done or units
    ]
    return Entries(entries, "ids", xliff.languages[bool(done)])


def xliff_document(path: Path, wanted: Wanted) -> Document:
    xliff = _Xliff(path, wanted.encoding)
    units = list(xliff.units())
    if kept := sum(unit.is_translated for unit in units):
        require_target(xliff.languages[1], wanted.target, path)
    missing = [unit for unit in units if not unit.is_translated and _text(unit.source)]
    segments = [_segment(unit.source, Segment(xliff.line_of(unit), escape)) for unit in missing]

    def written() -> bytes:
        for unit, segment in zip(missing, segments, strict=True):
            _fill(unit, segment.written(), xliff.is_first_version)
        for head in xliff.heads if wanted.target and not (kept and xliff.languages[1]) else ():
            if not head.get(xliff.keys[1]):
                head.set(xliff.keys[1], wanted.target.replace("_", "-"))
        body = etree.tostring(xliff.root.getroottree(), encoding="unicode")
        ending = "\n" * xliff.saved.text.endswith("\n")
        return xliff.saved.encoded(xliff.declaration + body + ending, has_references=True)

    return Document(list(segments_in(segments)), written, kept)


def _segment(element: Any, segment: Segment) -> Segment:
    segment.add_lines(element.text or "")
    for child in element:
        name, raw = _name(child), etree.tostring(child, encoding="unicode", with_tail=False)
        is_protected = child.get("translate") == "no" or child.get("mtype") == "protected"
        if name in _HOLDING_TEXT and not is_protected and not raw.endswith("/>"):
            is_sentence = child.get("mtype") == "seg"
            segment.add("break" if is_sentence else "open", raw[: raw.index(">") + 1])
            _segment(child, segment).add(
                "break" if is_sentence else "close", raw[raw.rindex("<") :]
            )
        else:
            segment.add(_role(child), raw)
        segment.add_lines(child.tail or "")
    return segment


def _role(code: Any) -> Role:
    """Two ends pair only as siblings, so that no pair crosses an element's edge."""
    if _name(code) not in _OPENING | _CLOSING:
        is_break = {code.get("ctype"), code.get("subType")} & {"lb", "xlf:lb"}
        return "break" if is_break else "atom"
    depth = 0
    for sibling in code.getparent():
        depth += (_name(sibling) in _OPENING) - (_name(sibling) in _CLOSING)
        if depth < 0:
            return "break"
    return "break" if depth else "open" if _name(code) in _OPENING else "close"


def _fill(unit: _Unit, content: str, is_first_version: bool) -> None:
    target = unit.target
    if target is None:
        target = etree.SubElement(
            unit.element,
            unit.source.tag.rpartition("}")[0] + "}" * ("}" in unit.source.tag) + "target",
        )
        unit.source.addnext(target)
        previous = unit.source.getprevious()
        indent = unit.element.text if previous is None else previous.tail
        target.tail, unit.source.tail = unit.source.tail, indent
    new = etree.fromstring(f"<new>{_UNFIT.sub('', content)}</new>")
    target.text, target[:] = new.text, [copy.deepcopy(child) for child in new]
    for key, value in _FOR_REVIEW[not is_first_version].items():
        (target if is_first_version else unit.element).set(key, value)
    unit.element.attrib.pop("approved", None)
