"""The parts from which every template is built, on XlsxWriter.

    book = Book("example", "An example", purpose="What it is for.", method=["How."], sources=[])
    sheet = book.sheet("Parts", "Capacity of each part", [28, 12, 12, 12, 40])
    sheet.heading("Criteria")
    sheet.fields(Input("least", "Least HCLPF", 0.5, unit="g", rule=POSITIVE))
    parts = sheet.table(
        [
            Column("name", "Part", TEXT),
            Column("median", "Median", NUMBER, rule=POSITIVE, each="median"),
            Column("hclpf", "HCLPF", NUMBER, "SEIS_HCLPF({median},0.4)", name="hclpfs"),
            Column("verdict", "Verdict", VERDICT, verdict("{hclpf}", ">=", "least")),
            Column("remark", "Remark", REMARK, reason("{hclpf}")),
        ],
        [("Pump", 2.0)],
        spare=9,
    )
    book.summary.fields(Result("lowest", "Lowest HCLPF", "MIN(hclpfs)", unit="g"))
    book.checks.add_rows(parts, "{name}", "{hclpf}", "least", "{verdict}", "{remark}")
    content = book.finish()

A sheet is written from the top down, and sheets may be written in any order. Formulas are
written without "=", as a file holds them (`_xlfn.NORM.S.DIST`). A `str` given as a value or a
label is always text, whatever it starts with; wrap it in `Formula` to make it live. In labels
and prose, `P_F` is set with a subscript. `Book.finish` computes the saved values.
"""

from xlseis.templates.kit.book import Book
from xlseis.templates.kit.charts import Axis, Chart, Series
from xlseis.templates.kit.formulas import ArrayFormula, Formula, quoted, reason, verdict
from xlseis.templates.kit.parts import (
    FRACTION,
    NOT_NEGATIVE,
    POSITIVE,
    Block,
    Choice,
    Column,
    Input,
    Limits,
    Result,
)
from xlseis.templates.kit.sheet import Sheet
from xlseis.templates.kit.styles import (
    COUNT,
    FACTOR,
    FREQUENCY,
    GENERAL,
    LEVEL,
    NUMBER,
    PERCENT,
    PROBABILITY,
    REMARK,
    TEXT,
    VERDICT,
    Style,
)

__all__ = [
    "COUNT",
    "FACTOR",
    "FRACTION",
    "FREQUENCY",
    "GENERAL",
    "LEVEL",
    "NOT_NEGATIVE",
    "NUMBER",
    "PERCENT",
    "POSITIVE",
    "PROBABILITY",
    "REMARK",
    "TEXT",
    "VERDICT",
    "ArrayFormula",
    "Axis",
    "Block",
    "Book",
    "Chart",
    "Choice",
    "Column",
    "Formula",
    "Input",
    "Limits",
    "Result",
    "Series",
    "Sheet",
    "Style",
    "quoted",
    "reason",
    "verdict",
]
