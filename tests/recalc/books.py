"""Small workbooks for tests, as libraries write them or from bare XML."""

import io
import zipfile

import openpyxl
import xlsxwriter
from openpyxl.workbook.defined_name import DefinedName

from tests.functions.calls import POINTS
from xlseis.recalc import recalculate

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"
SHEET_PART = "xl/worksheets/sheet1.xml"

#: Dasgupta's curve in H1:I5, and its failure frequencies at a median of 3 g by quadrature.
CURVE = {f"{c}{n}": x for n, row in enumerate(POINTS, 1) for c, x in zip("HI", row, strict=True)}
HAZARD = "$H$1:$I$5"
PF = {0.4: 2.284835260e-5, 0.8: 1.068694143e-4}


def workbook(cells, names=None):
    """An openpyxl Workbook. An address with no sheet is on the sheet S."""
    book = openpyxl.Workbook()
    book.active.title = "S"
    for address, value in cells.items():
        sheet, _, cell = address.rpartition("!")
        if sheet and sheet not in book:
            book.create_sheet(sheet)
        book[sheet or "S"][cell] = value
    for key, text in (names or {}).items():
        sheet, _, name = key.rpartition("!")
        (book[sheet] if sheet else book).defined_names[name] = DefinedName(name, attr_text=text)
    return book


def calculated(cells, names=None, **options):
    return recalculate(workbook(cells, names), **options)


def with_arrays(cells, *, fixed=None, spills=None, prepare=None):
    """The bytes of a workbook by XlsxWriter, with array formulas given by their ranges."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet("S")
        for area, formula in (fixed or {}).items():
            sheet.write_array_formula(area, f"{{={formula}}}")
        for area, formula in (spills or {}).items():
            sheet.write_dynamic_array_formula(area, f"{{={formula}}}")
        for address, value in cells.items():
            sheet.write(address, value)
        if prepare:
            prepare(book, sheet)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def from_xml(rows="", *, sheet=None, strings="", settings=""):
    """The bytes of a workbook whose one sheet, S, holds these row elements."""

    def links(*pairs):
        items = (f'<Relationship Id="{k}" Type="{RELATIONS}/{k}" Target="{t}"/>' for k, t in pairs)
        return f'<Relationships xmlns="{PACKAGE}">{"".join(items)}</Relationships>'

    kinds = {
        "xl/workbook.xml": "sheet.main",
        SHEET_PART: "worksheet",
        "xl/sharedStrings.xml": "sharedStrings",
    }
    overrides = "".join(
        f'<Override PartName="/{part}" '
        f'ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in kinds.items()
    )
    return zipped(
        {
            "[Content_Types].xml": "<Types "
            f'xmlns="http://schemas.openxmlformats.org/package/2006/content-types">{overrides}</Types>',
            "_rels/.rels": links(("officeDocument", "/xl/workbook.xml")),
            "xl/_rels/workbook.xml.rels": links(
                ("worksheet", "worksheets/sheet1.xml"), ("sharedStrings", "sharedStrings.xml")
            ),
            "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATIONS}">{settings}'
            '<sheets><sheet name="S" sheetId="1" r:id="worksheet"/></sheets></workbook>',
            "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{strings}</sst>',
            SHEET_PART: sheet
            or f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>',
        }
    )


def reopened(content, *, formulas=False, **options):
    """The first sheet, as an independent reader sees it."""
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=not formulas, **options)
    return book.worksheets[0]


def column(result, area):
    return [row[0] for row in result[area]]
