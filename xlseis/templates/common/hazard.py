"""The Hazard sheet of a template that integrates over one curve, which it names `hazard`."""

from xlseis.templates import Inputs
from xlseis.templates.common import family
from xlseis.templates.common.choice import Hazard
from xlseis.templates.common.labels import FREQUENCY_AXIS, FREQUENCY_TITLE, LEVEL_TITLE
from xlseis.templates.common.plotting import points
from xlseis.templates.common.record import write_record
from xlseis.templates.kit import (
    FRACTION,
    FREQUENCY,
    LEVEL,
    NOT_NEGATIVE,
    PERCENT,
    REMARK,
    Axis,
    Block,
    Book,
    Chart,
    Column,
    Formula,
    Input,
    Result,
    Series,
)

#: The share of a failure frequency that may lie off the hazard table before it is flagged.
TAIL_LIMIT = Input("tail_limit", "Largest share off the table", 0.05, PERCENT, rule=FRACTION)
_LEAST_SPARE = 5


def hazard_sheet(book: Book, hazard: Hazard, inputs: Inputs) -> tuple[Block, Series]:
    """Write the sheet, and those of a family. Gives the table, and the curve for charts.

    It defines `hazard`, `hazard_levels`, `hazard_frequencies` and the names of the record.
    """
    sheet = book.sheet("Hazard", "Seismic hazard", [19, 18, 12, 12, 12, 12, 12])
    book.checks.require(
        "The hazard table can be used",
        'hazard_status="OK"',
        Formula(
            'IF(hazard_status="OK","At least two points, and no rise in frequency.",hazard_status)'
        ),
    )
    write_record(sheet, [hazard], inputs)
    sheet.fields(Result("hazard_status", "Table check", "SEIS_HAZARD_CHECK(hazard)", REMARK))
    sheet.heights[sheet.row - 1] = 28  # room for a reason

    sheet.heading("Hazard curve" if hazard.curve else "Mean hazard curve of the family")
    sheet.text(
        "The curve is straight between points on log-log axes. "
        + (
            "For more rows, insert them inside the table."
            if hazard.curve
            else "Edit the sheet Family."
        ),
        role="note",
    )
    rule = NOT_NEGATIVE if hazard.curve else None
    columns = [
        Column("level", family.LEVEL_HEADER, LEVEL, rule=rule, name="hazard_levels"),
        Column("frequency", FREQUENCY_TITLE, FREQUENCY, rule=rule, name="hazard_frequencies"),
    ]
    top = sheet.row
    if hazard.curve:
        rows = list(zip(hazard.curve.levels, hazard.curve.frequencies, strict=True))
        table = sheet.table(columns, rows, spare=spare_rows(len(rows)), name="hazard")
        book.checks.add(
            "The hazard table has no half-filled row",
            'SUMPRODUCT(--((hazard_levels="")<>(hazard_frequencies="")))',
            "<=",
            0,
            "The number of rows with only a level or only a frequency.",
        )
    else:
        mean = "SEIS_HAZARD_MEAN(family,weights)"
        table = sheet.array(mean, columns, family.table_rows(hazard), name="hazard")
    sheet.repeat_header(table)

    x, y = points(book, "Hazard curve", table["level"], table["frequency"], table.rows)
    curve = Series("Mean" if hazard.family else "Hazard", x, y, marker="circle", marker_size=4)
    sheet.chart_beside(hazard_chart(curve), top, 2, rows=21)
    if hazard.family:
        family.family_sheets(book, hazard, curve)
    return table, curve


def hazard_chart(*curves: Series) -> Chart:
    x, y = Axis(LEVEL_TITLE, log=True), FREQUENCY_AXIS
    return Chart("Hazard curve", x, y, curves)


def spare_rows(filled: int, least: int = 30) -> int:
    return max(least - filled, _LEAST_SPARE)
