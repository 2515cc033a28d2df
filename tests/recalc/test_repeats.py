"""The quick ways of reading a sheet give just what the XML parser gives."""

import random
import re

import pytest

from tests.recalc.books import MAIN, from_xml, reopened
from xlseis.errors import FileError
from xlseis.recalc import recalculate
from xlseis.recalc.xlsx import sheet_reader
from xlseis.recalc.xlsx.reader import read_workbook

#: What follows a cell's address. `n` is its row, and `p` the row before.
CELLS = [
    "><v>{n}.5</v></c>",
    ' s="3" t="n"><v>-{n}e-9</v></c>',
    ' s="{n}"><v>1</v></c>',
    ' s="2"/>',
    "><v></v></c>",
    ' t="s"><v>{odd}</v></c>',
    ' t="b"><v>{odd}</v></c>',
    ' t="e"><v>#N/A</v></c>',
    ' t="d"><v>2024-02-0{one}</v></c>',
    ' t="inlineStr"><is><t>β &amp; {n}_x000A_</t></is></c>',
    ' t="inlineStr"><is><t xml:space="preserve">Item {n} </t></is></c>',
    "><f>A{n}*2+$B$3+C{p}</f><v>{n}</v></c>",
    "><f>A{n}*{n}</f><v/></c>",  # a constant that counts up is no filled-down formula
    '><f>"A{n}"</f></c>',
    "><f>A0{n}</f></c>",
    ' t="str"><f>IF(A{n}&lt;1,&quot;a&quot;,SUM({{1,2}}))</f><v>{n}</v></c>',
    '><f t="shared" si="0"/><v>{n}</v></c>',
    '><f t="shared" si="{n}">A{n}</f></c>',
    '><f t="array">A{n}</f><v>1</v></c>',
    '><f ca="1"/><v>{n}</v></c>',
]
ROWS = ["", ' spans="1:5"', ' hidden="1"', ' hidden="{odd}"', ' ht="{n}"']
JUNK = ["", "0", "7", "nan", "1e999", "x", " ", "&#49;", "é", "<v>1</v>", "</t>", "$", "-1"]
MASTER = '<row r="1"><c r="Z1"><f t="shared" si="0" ref="A1:Z99">A1</f></c></row>'
STRINGS = "<si><t>a</t></si><si><t>b</t></si>"


def table(draw):
    cells = draw.choices(CELLS, k=draw.randint(1, 3))
    line = f'<row r="{{n}}"{draw.choice(ROWS[:3] * 3 + ROWS)}>'
    line += "".join(f'<c r="{c}{{n}}"{x}' for c, x in zip(("A", "B", "AA"), cells, strict=False))
    first, gap = draw.choice([2, 70, 1_048_530]), draw.choice([0, 0, 15, 30])
    numbers = [first + i for i in range(50) if i != gap]
    return "".join(f"{line}</row>".format(n=n, p=n - 1, odd=n % 2, one=n % 2 + 1) for n in numbers)


def mangled(draw, xml):
    pieces = list(re.finditer(r'(?<=>)[^<]+|[0-9]+|</?[vt]>|<c [^>]*/>|"/>', xml))
    start, end = draw.choice(pieces[len(pieces) // 3 :]).span()
    return xml[:start] + draw.choice(JUNK) + xml[end:]


def as_read(rows, opening):
    """All that is known of the sheet. The parser alone reads `<sheetData >`."""
    xml = f'<worksheet xmlns="{MAIN}">{opening}{MASTER}{rows}</sheetData></worksheet>'
    try:
        source = read_workbook(from_xml(sheet=xml, strings=STRINGS), "book")
    except FileError:
        return "damaged"
    ((sheet, layout),) = source.layouts.items()
    formulas = [
        (place, f.pattern.text, f.pattern.row, f.saved, f.offset, f.entry, f.box)
        for place, f in sheet.formulas.items()
    ]
    cells = {c: (len(column), repr(column[-130:])) for c, column in sheet.columns.items()}
    return cells, formulas, layout.rows, sheet.hidden_rows, sheet.last_row, source.book.cells


@pytest.mark.parametrize("seed", range(4))
def test_tables_whole_and_mangled(seed, monkeypatch):
    read, skipped = sheet_reader.read_repeats, []

    def counted(builder, xml, start):
        skipped.append((end := read(builder, xml, start)) > start)
        return end

    monkeypatch.setattr(sheet_reader, "read_repeats", counted)
    draw = random.Random(seed)
    for _ in range(120):
        rows = table(draw)
        rows = mangled(draw, rows) if draw.random() < 0.5 else rows
        assert as_read(rows, " <sheetData>") == as_read(rows, "<sheetData >"), rows
    assert sum(skipped) > 20


def test_a_long_table_with_one_formula_changed():
    def row(n):
        formula = "A7*2" if n == 400 else f"A{n}*2"
        return f'<row r="{n}"><c r="A{n}"><v>{n}</v></c><c r="B{n}"><f>{formula}</f></c></row>'

    content = from_xml("".join(map(row, range(1, 701))))
    sheet = reopened(recalculate(content, set={"A300": 1, "C600": 5}).to_bytes())
    expected = [{300: 2, 400: 14}.get(n, 2 * n) for n in range(1, 701)]
    assert ([cell.value for cell in sheet["B"]], sheet["C600"].value) == (expected, 5)


@pytest.mark.parametrize(
    ("item", "text"),
    [
        ("<si><t>é &amp;lt; _x000A_</t></si>", "é &lt; \n"),
        ('<si><t xml:space="preserve"> a </t></si>', " a "),
        ("<si><t></t></si>", ""),
        ("<si><t>&#60;</t></si>", "<"),
        ("<si><t>a\r\nb</t></si>", "a\nb"),
        ("<!--<si><t>no</t></si>--><si><t>yes</t></si>", "yes"),
    ],
)
def test_shared_strings(item, text):
    rows = '<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c></row>'
    content = from_xml(rows, strings=f"{item}<si><t>last</t></si>")
    assert recalculate(content)["A1:B1"] == [[text, "last"]]
