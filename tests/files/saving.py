"""One small corpus, saved in each format by that format's usual library where there is one."""

import json
from xml.sax.saxutils import escape

import openpyxl
import pysubs2
from odf import opendocument, table, text
from translate.storage import pypo

from tests.commands import write


def po(path, entries, language):
    file = pypo.pofile()
    file.updateheader(add=True, Language=language)
    for source, target in entries:
        file.addsourceunit(source).target = target
    path.write_bytes(bytes(file))
    return path


def xliff_1(path, units, languages='source-language="en" target-language="es"'):
    start = (
        '<?xml version="1.0"?>\n<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">'
    )
    body = (f'  <trans-unit id="{n}">{unit}</trans-unit>' for n, unit in enumerate(units))
    write(path, [start, f'<file original="a" {languages}><body>', *body, "</body></file></xliff>"])
    return path


def xliff_2(path, segments, languages='srcLang="en" trgLang="es"'):
    start = f'<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" {languages}>'
    body = (f'  <unit id="u{n}">{segment}</unit>' for n, segment in enumerate(segments))
    write(path, [start, '<file id="f">', *body, "</file></xliff>"])
    return path


def xlsx(path, *sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet() if number else book.active
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def ods(path, rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="pairs")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for content in cells:
            row.addElement(cell := table.TableCell(valuetype="string"))
            cell.addElement(text.P(text=content))
    book.spreadsheet.addElement(sheet)
    book.save(path)
    return path


def srt(path, cues):
    file = pysubs2.SSAFile()
    file.events = [pysubs2.SSAEvent(start=start, end=end, text=own) for start, end, own in cues]
    file.save(path)
    return path


def lines(path, content):
    write(path, content)
    return path


def in_each_format(folder, pairs):
    """{name: one file of English and Spanish pairs, or a file for each language}."""
    sides = dict(zip(("en", "es"), zip(*pairs, strict=True), strict=True))
    both = [f"<source>{escape(a)}</source><target>{escape(b)}</target>" for a, b in pairs]
    records = ({"id": n, "translation": {"es": b, "en": a}} for n, (a, b) in enumerate(pairs))

    def two(suffix, save):
        return [save(folder / f"two.{code}.{suffix}", code, own) for code, own in sides.items()]

    def each(suffix, line, head=()):
        return two(
            suffix, lambda path, _, own: lines(path, [*head, *map(line, range(1, 999), own)])
        )

    return {
        "plain": each("txt", lambda n, own: own),
        "po": [po(folder / "es.po", pairs, "es")],
        "two po": two("po", lambda p, code, own: po(p, zip(sides["en"], own, strict=True), code)),
        "xliff 1.2": [xliff_1(folder / "one.xlf", both)],
        "xliff 2": [xliff_2(folder / "two.xlf", (f"<segment>{x}</segment>" for x in both))],
        "json lines": [lines(folder / "pairs.jsonl", map(json.dumps, records))],
        "xlsx": [xlsx(folder / "pairs.xlsx", [("English", "Spanish"), *pairs])],
        "ods": [ods(folder / "pairs.ods", [("spa_Latn", "eng_Latn"), *(p[::-1] for p in pairs)])],
        "usfm": each("usfm", lambda n, own: f"\\v {n} {own}", ["\\id RUT", "\\c 1", "\\p"]),
        "verses": each("verses", lambda n, own: f"1 Kings 2:{n}\t{own}"),
        "srt": two(
            "srt",
            lambda p, _, own: srt(p, [(n * 900, n * 900 + 800, x) for n, x in enumerate(own)]),
        ),
    }
