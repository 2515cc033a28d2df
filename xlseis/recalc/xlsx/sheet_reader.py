"""Streaming the XML of a sheet, and of the shared strings.

A regular expression reads `plain` rows and cells twice as fast as an XML parser, and `repeats`
reads filled-down ones faster still. The parser reads the rest of the sheet, and takes over at the
first thing that is spelt in any other way.
"""

from contextlib import suppress
from typing import Any

from xlseis.errors import FileError
from xlseis.package import Package, local, unescape
from xlseis.recalc import limits
from xlseis.recalc.addresses import Box, column_number
from xlseis.recalc.book import Sheet
from xlseis.recalc.xlsx.plain import ELEMENT, NotPlain, attributes_of, decoded, plain_strings
from xlseis.recalc.xlsx.repeats import read_repeats
from xlseis.recalc.xlsx.sheet_builder import Layout, SheetBuilder

_INLINE = {"t": "inlineStr"}
_ROWS_BETWEEN_TRIES = 16


def read_sheet(package: Package, part: str, sheet: Sheet, strings: list[str]) -> Layout:
    layout = Layout(part, package.xml(part))
    xml = layout.xml
    sheet.book.require_room(xml.count(b"<c "))  # at once, if that is plain to see
    builder = SheetBuilder(sheet, strings, layout)
    with package.parser(f"sheet {sheet.name!r}") as parser:
        handlers = _Handlers(builder, parser)
        done = 0
        if (opening := xml.find(b"<sheetData>")) >= 0:
            start = done = opening + len(b"<sheetData>")
            parser.Parse(xml[:start], False)
            if list(layout.data.starts) == [opening]:  # and not, say, within a comment
                done = _read_plain(builder, start)
                handlers.resume(done - start)
        parser.Parse(xml[done:], True)
        builder.finish()
    return layout


def _read_plain(builder: SheetBuilder, start: int) -> int:
    """Read for as long as the spelling is plain. Gives the offset at which it stops."""
    xml = builder.layout.xml.decode("latin-1")
    add_cell, rows = builder.add_cell, builder.layout.rows.numbers
    with suppress(NotPlain):
        while (match := ELEMENT.match(xml, start)) and match.lastindex:
            letters, row, cell, formula, code, text, inline, closed, number, line, empty = (
                match.groups()
            )
            if letters:
                attributes = attributes_of(cell)
                if inline is not None:
                    attributes, text = _INLINE, inline
                add_cell(
                    int(row),
                    column_number(letters),
                    start,
                    attributes,
                    text and (text if text.isascii() and "&" not in text else decoded(text)),
                    None if formula is None else attributes_of(formula),
                    code and decoded(code),
                )
            elif closed:
                builder.end_row(start)
            else:
                builder.start_row(int(number), attributes_of(line), start)
                if empty:
                    builder.end_row(match.end())
            start = match.end()
            if closed and len(rows) % _ROWS_BETWEEN_TRIES == 0:
                while (end := read_repeats(builder, xml, start)) > start:
                    start = end
    return start


class _Handlers:
    """For the XML parser: one pair within sheetData, and one handler outside it."""

    def __init__(self, builder: SheetBuilder, parser: Any) -> None:
        self.builder, self.parser, self.layout = builder, parser, builder.layout
        #: How many bytes of the file the parser has not been given.
        self.unseen = 0
        self.text: list[str] = []
        self.cell: dict[str, str] | None = None
        self.cell_start = 0
        self.value: str | None = None
        self.inline: list[str] | None = None
        self.formula: dict[str, str] | None = None
        self.formula_text = self.filter = ""
        self.handle(self.start_outside, None)

    @property
    def offset(self) -> int:
        return int(self.parser.CurrentByteIndex) + self.unseen

    def handle(self, start: Any, end: Any) -> None:
        self.parser.StartElementHandler, self.parser.EndElementHandler = start, end
        self.parser.CharacterDataHandler = self.text.append if end else None

    def resume(self, unseen: int) -> None:
        """Go on after so many bytes, which may have left a row open."""
        self.unseen = unseen
        if self.builder.in_row:
            self.handle(None, None)
            self.parser.Parse(b"<row>", False)
            self.unseen -= len(b"<row>")
            self.handle(self.start, self.end)

    def skip(self) -> None:
        """Pass over the element that has just started."""
        before = self.parser.StartElementHandler, self.parser.EndElementHandler
        depth = 1

        def step(change: int) -> None:
            nonlocal depth
            depth += change
            if not depth:
                self.handle(*before)

        self.handle(lambda *_: step(1), lambda _: step(-1))

    def start_outside(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local(tag)
        if tag == "sheetData":
            self.layout.data.starts.append(self.offset)
            self.handle(self.start, self.end)
        elif tag == "dimension":
            self.layout.dimension = self.offset
        elif tag == "mergeCell":
            self.builder.sheet.merged.append(Box.parse(attributes.get("ref", "")))
        elif tag == "customSheetView":
            self.skip()
        elif tag == "autoFilter":
            self.filter = attributes.get("ref", "")
        elif tag == "filterColumn" and self.filter:
            self.builder.sheet.filters.append(Box.parse(self.filter))
            self.filter = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = local(tag)
        self.text.clear()
        if tag in ("c", "row") and self.cell is not None:
            raise ValueError(f"a cell of row {self.builder.row} is not closed")
        if tag == "c":
            self.cell, self.cell_start = attributes, self.offset
            self.value = self.formula = self.inline = None
        elif tag == "row":
            row = int(attributes.get("r") or self.builder.row + 1)
            self.builder.start_row(row, attributes, self.offset)
        elif self.cell is None or tag not in ("v", "f", "is", "r", "t"):
            self.skip()  # phonetic hints, fonts and extensions
        elif tag == "f":
            self.formula = attributes
        elif tag == "is":
            self.inline = []

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "v":
            self.value = "".join(self.text)
        elif tag == "c":
            self.end_cell()
        elif tag == "f":
            self.formula_text = "".join(self.text)
        elif tag == "row":
            self.builder.end_row(self.offset)
        elif tag == "t" and self.inline is not None:
            self.inline += self.text
        elif tag == "sheetData":
            self.layout.data.ends.append(self.offset)
            self.handle(self.start_outside, None)

    def end_cell(self) -> None:
        attributes, text, self.cell = self.cell or {}, self.value, None
        row, column = self.builder.row, self.builder.column + 1
        if address := attributes.get("r"):
            letters = address.rstrip("0123456789")
            row, column = int(address[len(letters) :]), column_number(letters)
        if self.inline is not None:
            attributes, text = _INLINE, "".join(self.inline)
        self.builder.add_cell(
            row,
            column,
            self.cell_start,
            attributes,
            text,
            self.formula,
            self.formula_text,
        )


def read_strings(package: Package, part: str) -> list[str]:
    """The shared strings. A rich one is its runs joined, without phonetic hints."""
    xml = package.xml(part)
    if xml.count(b"<si>") <= limits.CELLS and (plain := plain_strings(xml)):
        return plain
    strings: list[str] = []
    text: list[str] = []
    runs: list[str] = []
    phonetic = False

    def start(tag: str, _: object) -> None:
        nonlocal phonetic
        text.clear()
        if tag.endswith("rPh"):
            phonetic = True

    def end(tag: str) -> None:
        nonlocal phonetic
        if tag == "t":
            if not phonetic:
                runs.extend(text)
        elif tag == "si":
            strings.append(unescape("".join(runs)))
            runs.clear()
            if len(strings) > limits.CELLS:
                raise FileError(f"{package.name}: has over {limits.CELLS:,} texts; split it")
        elif tag == "rPh":
            phonetic = False
        elif ":" in tag:
            end(local(tag))

    with package.parser(part) as parser:
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = text.append
        parser.Parse(xml, True)
    return strings
