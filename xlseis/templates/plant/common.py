"""The parts of a plant's workbook that serve the example and an imported model alike."""

from collections.abc import Sequence

from xlseis.templates.common.labels import LEVEL_TITLE
from xlseis.templates.common.plotting import sampled
from xlseis.templates.kit import (
    COUNT,
    FREQUENCY,
    GENERAL,
    PERCENT,
    REMARK,
    Axis,
    Block,
    Book,
    Chart,
    Choice,
    Column,
    Formula,
    Input,
    Limits,
    Result,
    Series,
    Sheet,
    Style,
    reason,
)
from xlseis.templates.kit.parts import Content

NAME = Style(align="left", shrink=True)
SHARE = Style("[=0]0%;[<0.0005]0.0E+00;0.0%")
#: Fixed where that shows three figures, else scientific.
RATIO = Style("[>=10000]0.0E+00;[>=100]0;0.00")
CHANCE = Style("[=0]0;[<0.001]0.00E+00;0.0000")
CUT_SETS = 20
SHORT = Style(shrink=True)

METHOD = (
    "Each component has a lognormal fragility (Kennedy and Ravindra, Eq. 1), a non-seismic "
    "failure probability, or both. The members of a group fail together in an earthquake; all "
    "else is independent.",
    "The logic is solved exactly, on a binary decision diagram: there is no rare-event sum and no "
    "cut-off, and success branches count.",
    "The plant's mean fragility is integrated over the mean hazard, from its first level upwards "
    "and without bins (Hakata, Eq. 1). The plant HCLPF is the level at which it reaches 1%.",
)


def logic_sheet(book: Book, gates: Sequence[Sequence[Content]], note: str, spare: int) -> Block:
    sheet = book.sheet("Logic", "Fault-tree logic", [30, 60, 34])
    sheet.gap(6)
    sheet.text(
        note,
        "A gate is true when it has failed. NOT binds tightest, then AND, XOR and OR; brackets "
        "and ATLEAST(k, A, B, …) may be used. Letter case does not matter.",
        role="note",
    )
    columns = [
        Column("gate", "Gate", NAME, name="gate_names"),
        Column("expression", "Expression", REMARK, name="gate_expressions"),
        Column("description", "Description", REMARK),
    ]
    table = sheet.table(columns, gates, spare=spare, name="logic")
    for row, (_, expression, _) in enumerate(gates, table.top):
        if isinstance(expression, Formula):
            sheet.put(row, 1, expression, "result", REMARK)
    sheet.repeat_header(table)
    return table


def tree_columns(headings: Sequence[str]) -> list[Column]:
    """Sequence, the headings, and End state. An empty heading is a spare column."""
    return [
        Column("sequence", "Sequence", NAME),
        *(Column(f"h{n}", h, GENERAL, rule=Choice(("F", "S"))) for n, h in enumerate(headings)),
        Column("end", "End state", SHORT),
    ]


def open_headings(sheet: Sheet, table: Block, headings: Sequence[str]) -> None:
    """Show a tree's headings as the inputs that they are."""
    for number, heading in enumerate(headings):
        sheet.put(table.top - 1, table.columns[f"h{number}"], heading, "input", SHORT)


def sequence_columns(name: str) -> list[Column]:
    """Those of SEIS_SEQUENCES."""
    return [
        Column("sequence", "Sequence", NAME, name=f"{name}_names"),
        Column("end", "End state", SHORT),
        Column("frequency", "Frequency", FREQUENCY, name=f"{name}_frequencies"),
        Column("share", "Share", SHARE),
        Column("within", "Share of end state", SHARE),
    ]


def importance_sheet(book: Book, components: int, about: str) -> None:
    sheet = book.sheet("Importance", "Importance of each component", [30, 18, 18, 18])
    sheet.gap(6)
    sheet.text(
        Formula(about),
        "Fussell-Vesely is the share of the frequency that would go if the component never "
        "failed, and the risk reduction worth (RRW) the factor by which it would fall. The risk "
        "achievement worth (RAW) is the factor by which it would rise if it always failed.",
        role="note",
    )
    columns = [
        Column("name", "Component", NAME),
        Column("share", "Fussell-Vesely", SHARE, name="fussell_vesely"),
        Column("raw", "RAW", RATIO),
        Column("rrw", "RRW", RATIO),
    ]
    formula = "SEIS_IMPORTANCE(hazard,components,logic,top)"
    table = explained_array(sheet, formula, columns, components, "importance")
    sheet.repeat_header(table)
    shades = {"type": "2_color_scale", "min_color": "#FFFFFF", "max_color": "#8FAEDC"}
    share = table.columns["share"]
    sheet.raw.conditional_format(table.top, share, table.top + table.rows - 1, share, shades)
    book.checks.add(
        "The importance table has room for every component",
        'SUMPRODUCT(--(component_names<>""))',
        "<=",
        components,
        "Components. For more, extend the table on Importance, and the array formula in the "
        "hidden columns to its right.",
    )


def cut_sets_sheet(book: Book, about: str) -> None:
    sheet = book.sheet("Cut sets", "Leading minimal cut sets", [66, 12, 10, 8])
    sheet.gap(6)
    sheet.text(
        Formula(about),
        "Each frequency, per year, is that of all the members failing. Cut sets overlap in a "
        "strong earthquake, so their shares add up to more than 100%: do not sum them.",
        role="note",
    )
    columns = [
        Column("members", "Cut set", REMARK),
        Column("frequency", "Frequency", FREQUENCY, role="key"),
        Column("share", "Share", SHARE),
        Column("order", "Order", COUNT),
    ]
    formula = f"SEIS_CUTSETS(hazard,components,logic,top,{CUT_SETS})"
    table = explained_array(sheet, formula, columns, CUT_SETS, "cut_sets")
    for row in range(table.top, table.top + table.rows):
        sheet.heights[row] = None
        sheet.wrapped.append((row, 0, 66 * 7))


def explained_array(
    sheet: Sheet, formula: str, columns: list[Column], rows: int, name: str
) -> Block:
    """A table, under a line that gives the reason if it is an error."""
    line = sheet.skip(1)
    table = sheet.array(formula, columns, rows, name=name)
    corner = table.cell(columns[0].key, 0)
    sheet.put(line, 0, Formula(reason(corner)), "label", NAME, sheet.page_columns)
    return table


def uncertainty_fields(sheet: Sheet) -> None:
    sheet.fields(
        Input("samples", "Samples", 1000, COUNT, rule=Limits(1, 100_000, whole=True)),
        Input("seed", "Seed", 0, COUNT, note="The same seed repeats.", rule=Limits(0, whole=True)),
    )


def fragility_chart(book: Book, title: str, highest: str, models: dict[str, str]) -> Chart:
    """The fragility of `top` up to a level, for each named table of components."""
    curves = (f"SEIS_PLANT_FRAGILITY({table},logic,top,{{x}})" for table in models.values())
    points = sampled(book, title, "0", highest, *curves, rows=41)
    lines = ("solid",) if len(models) == 1 else ("round_dot", "dash", "solid")
    series = [
        Series(label, points["x"], points[f"y{n}"], line)
        for n, (label, line) in enumerate(zip(models, lines, strict=True), 1)
    ]
    probability = Axis("Conditional probability", "0.0", low=0, high=1)
    return Chart(title, Axis(LEVEL_TITLE, low=0), probability, series)


def check_low_end(sheet: Sheet, frequency: str, when: str = "") -> None:
    """Motions below the hazard table are not counted, so its first level must be harmless."""
    first = 'SMALL(hazard_levels,COUNTIF(hazard_levels,"<=0")+1)'
    at_first = f"SEIS_PLANT_FRAGILITY(components,logic,top,{first})"
    at_rest = "SEIS_PLANT_FRAGILITY(components,logic,top,0)"
    share = f"IF({frequency}=0,0,({at_first}-{at_rest})*MAX(hazard_frequencies)/{frequency})"
    note = "Over 5%, motions below the table matter."
    sheet.fields(Result("low_end", "Share due to the first level alone", share, PERCENT, note=note))
    sheet.book.checks.add(
        "The hazard table starts low enough",
        "low_end",
        "<=",
        0.05,
        "The share of the frequency that seismic failures at the first level would give. If it "
        "is large, extend the hazard curve downwards.",
        PERCENT,
        when=when,
    )
