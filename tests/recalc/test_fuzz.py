"""Seeded generators of formulas and damaged files: only our own errors may come out."""

import contextlib
import os
import random
import re

import pytest

from tests.recalc.books import CURVE, from_xml, parts_of, with_arrays, zipped
from xlseis.errors import XlseisError
from xlseis.functions import FUNCTIONS
from xlseis.recalc import recalculate
from xlseis.recalc.builtins import all_builtins
from xlseis.recalc.forms import FORMS
from xlseis.recalc.recalculation import InternalError

#: Raise it for a longer search.
SEEDS = range(int(os.environ.get("XLSEIS_FUZZ_SEEDS", "2")))

ATOMS = [
    *("0", "1", "2", "-1", "0.5", "3", "1E308", "-1E308", "1E-300", "1E15", "TRUE", "FALSE"),
    *('""', '"a"', '"1"', '">1"', '"*"', '"A1"', '"R1C1"', '"0.0"', "#N/A", "#REF!"),
    *("A1", "A2", "A3", "A4", "A5", "A9", "A1:A5", "A1:B5", "H1:I5", "H1:H5", "I1:I5", "H1:I1"),
    *("{1,2}", "{1;2;3}", '{1,"a";TRUE,#N/A}', "{5}", "(A1,H2)", "S:S!A1", "name", "Parts[b]"),
]
SIGNS = [*"+-*/^&=<>: ", "<>", ">="]
SCRAPS = [*"()[]{}'\"!#$%@,;:.\\ \n\x00é²٣", "A1", "XFD", "1E", "SUM(", "[#All]", "_xlfn.", "[1]"]


def _with_table(book, sheet):
    sheet.add_table("K1:L3", {"name": "Parts", "columns": [{"header": "a"}, {"header": "b"}]})
    sheet.merge_range("N1:O1", "title")
    book.define_name("name", "=S!$H$1:$I$5")


CELLS = {**CURVE, "A1": 2, "A2": "text", "A3": True, "A4": "=1/0", "B1": -0.5, "L2": 1}


@contextlib.contextmanager
def only_our_errors(given):
    try:
        yield
    except InternalError as error:
        raise AssertionError(f"{given!r:.300}") from error
    except XlseisError as error:
        assert "\n" not in str(error)


def expression(draw, depth):
    choice = draw.random()
    if depth == 0 or choice < 0.2:
        return draw.choice(ATOMS)
    parts = [expression(draw, depth - 1) for _ in range(draw.randint(1, 3))]
    if choice < 0.5:
        return "(" + draw.choice(SIGNS).join(parts) + draw.choice([")", ")", ")%", ")#"])
    names = draw.choice([FORMS, ["INDEX", "OFFSET", "SUM", "ROW", "SEIS_PF", "SEIS_WHY"]])
    return f"{draw.choice(list(names))}({','.join(parts)})"


@pytest.fixture(scope="module")
def sheet():
    return recalculate(with_arrays(CELLS, prepare=_with_table))


@pytest.mark.parametrize("seed", SEEDS)
def test_mangled_formulas(sheet, seed):
    draw = random.Random(seed)
    for _ in range(1500):
        text = expression(draw, 2)
        for _ in range(draw.randint(0, 2)):
            at = draw.randrange(len(text) + 1)
            text = text[:at] + draw.choice(SCRAPS) + text[at + draw.randint(0, 2) :]
        with only_our_errors(text):
            sheet.evaluate(text)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_function_with_wild_arguments(sheet, seed):
    draw = random.Random(seed)
    counts = {
        name: [n for n in range(8) if b.kinds(n) is not None] for name, b in all_builtins().items()
    }
    counts |= {name: [len(function.arguments)] for name, function in FUNCTIONS.items()}
    for name, allowed in counts.items():
        for _ in range(12):
            atoms = draw.choice([ATOMS, ATOMS[:10], ATOMS[:6] + ATOMS[28:38]])
            text = f"{name}({','.join(draw.choices([*atoms, ''], k=draw.choice(allowed)))})"
            with only_our_errors(text):
                sheet.evaluate(text)


@pytest.mark.parametrize("seed", SEEDS)
def test_sheets_of_tangled_formulas_settle(seed):
    """Circles, spills and blocks at random. A second recalculation must change nothing."""
    draw = random.Random(seed)
    for _ in range(25):
        places = draw.sample([f"{c}{r}" for c in "ABCD" for r in range(1, 8)], 9)
        plain = {place: "=" + expression(draw, 2) for place in places[:5]}
        spills = {place: expression(draw, 1) for place in places[5:]}
        fixed = {"F1:G3": expression(draw, 2)}
        content = with_arrays(CURVE | plain, spills=spills, fixed=fixed, prepare=_with_table)
        first = recalculate(content)
        second = recalculate(first.to_bytes())
        assert second.stale == [] or any(p.kind == "refused" for p in first.problems), (
            plain,
            spills,
        )


_JUNK = [
    b"",
    b"0",
    b"-1",
    b"99999999999999999999",
    b"A0",
    b"XFE1",
    b"B2:A1",
    b"\xff",
    b"&",
    b"<c/>",
]
_JUNK += [b"<row/>", b"</c>", b"<f/>", b"s", b"e", b"d", b"array", b"shared", b"../x", b"&#10;"]
_PIECE = re.compile(rb'(?<==")[^"]*|(?<=>)[^<]+|<[^>]+>|\s[\w:]+="[^"]*"')
_VALUE = re.compile(rb'(?<==")[^"]*|(?<=>)[^<]+|\s[\w:]+="[^"]*"')


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_xml(seed):
    draw = random.Random(seed)
    whole = with_arrays(CELLS, fixed={"C1:C2": "A1"}, spills={"D1": "H1:H3"}, prepare=_with_table)
    parts = {k: v for k, v in parts_of(whole).items() if not re.search("theme|styles|docProps", k)}
    for _ in range(300):
        name = draw.choice([*parts, *["xl/worksheets/sheet1.xml"] * 6])
        xml = parts[name]
        start, end = draw.choice(list(draw.choice([_PIECE, _VALUE]).finditer(xml))).span()
        junk = draw.choice([*_JUNK, xml[start:end] * 2])
        with only_our_errors((name, xml[max(start - 30, 0) : end], junk)):
            content = zipped(parts | {name: xml[:start] + junk + xml[end:]})
            written = recalculate(content, set={"S!B2": 1}).to_bytes()
            try:
                assert recalculate(written)["S!B2"] == 1
            except XlseisError as error:
                pytest.fail(f"wrote a damaged file: {error}")


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_archive(seed):
    draw = random.Random(seed)
    whole = from_xml("<row><c><v>2</v></c><c><f>A1*2</f></c></row>")
    for _ in range(600):
        at = draw.randrange(len(whole))
        content = whole[:at] + draw.randbytes(draw.randint(0, 4)) + whole[at + draw.randint(0, 4) :]
        with only_our_errors((at, content[at : at + 4])):
            result = recalculate(content)
            assert result["S!B1"] == 4
            result.to_bytes()
