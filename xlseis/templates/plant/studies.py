"""The example's uncertainty, releases, tie between units, and allocation."""

from xlseis.templates.common.labels import CAPACITY_UNIT, FREQUENCY_AXIS, LEVEL_TITLE
from xlseis.templates.common.plotting import chart_table, live_text, points
from xlseis.templates.kit import (
    FACTOR,
    FRACTION,
    FREQUENCY,
    GENERAL,
    LEVEL,
    NOT_NEGATIVE,
    NUMBER,
    PERCENT,
    TEXT,
    Axis,
    Book,
    Chart,
    Column,
    Formula,
    Input,
    Result,
    Series,
)
from xlseis.templates.plant import example
from xlseis.templates.plant.common import (
    NAME,
    SHORT,
    explained_array,
    open_headings,
    sequence_columns,
    tree_columns,
    uncertainty_fields,
)
from xlseis.templates.plant.model_sheets import CASE, COMPONENT_ROWS

ABOUT = '"For the top event "&top&", in case "&case&"."'
_RELEASE_ROWS, _LEVEL_ROWS, _CATEGORIES = 6, 12, 5


def uncertainty_sheet(book: Book, *, family: bool) -> None:
    sheet = book.sheet("Uncertainty", "Uncertainty in core damage frequency", [14] * 7)
    sheet.gap(6)
    sheet.text(
        Formula(ABOUT),
        "Each sample takes "
        + ("one curve of the hazard family, and " if family else "the one hazard curve, and ")
        + "for each component or group a median drawn with its β_U (Kennedy and Ravindra). The "
        "mean is exact. The fractiles carry a sampling error: try another seed to see its size.",
        role="note",
    )
    uncertainty_fields(sheet)
    curves, weights = ("family", "weights") if family else ("hazard", '""')
    formula = f"SEIS_PLANT_FRACTILES({curves},components,logic,top,{weights},samples,seed)"
    columns = [Column("label", "Statistic"), Column("value", "Frequency", FREQUENCY, role="key")]
    table = explained_array(sheet, formula, columns, 6, "fractiles")
    shown = chart_table(
        book,
        "Fractiles of the frequency",
        5,
        x="INDEX(fractiles,{n}+2,2)",
        y="CHOOSE({n},0.05,0.16,0.5,0.84,0.95)",
    )
    mean = chart_table(book, "Mean frequency", 2, x="INDEX(fractiles,2,2)", y="{n}-1")
    chart = Chart(
        "Distribution of the frequency",
        Axis("Core damage frequency (per year)", "0E+00", log=True),
        Axis("Cumulative probability", "0%", low=0, high=1),
        [
            Series("Fractiles", shown["x"], shown["y"], marker="circle"),
            Series("Mean", mean["x"], mean["y"], "dash"),
        ],
    )
    sheet.chart_beside(chart, table.top - 1, 2)


def releases_sheet(book: Book) -> None:
    sheet = book.sheet("Releases", "Release categories and the risk curve", [15] * 7)
    sheet.heading("Containment event tree")
    sheet.text(
        Formula('"Our own and illustrative, for case "&case&". Frequencies are per year."'),
        role="note",
    )
    headings = (*example.RELEASE_HEADINGS, "", "")
    rows = [
        (path.name, *(mark.strip("-") for mark in path.branches + "--"), path.end_state)
        for path in example.RELEASE_SEQUENCES
    ]
    spare = _RELEASE_ROWS - len(rows)
    tree = sheet.table(tree_columns(headings), rows, spare=spare, name="release_tree")
    open_headings(sheet, tree, headings)
    formula = "SEIS_SEQUENCES(hazard,components,logic,release_tree)"
    found = explained_array(
        sheet, formula, sequence_columns("release"), _RELEASE_ROWS + _CATEGORIES, "releases"
    )
    book.checks.add(
        "The releases add up to the core damage frequency",
        f'ROUND(ABS(SUMIF({found["sequence"]},"Total",{found["frequency"]})/cdf-1),8)',
        "<=",
        1e-6,
        "The share by which the release categories miss it.",
        FREQUENCY,
    )

    sheet.heading("Consequences")
    sheet.text(
        "The probability that a release of each category exceeds each level. These figures are "
        "made up for the example: take real ones from a consequence analysis of the site.",
        role="note",
    )
    names = [path.end_state for path in example.RELEASE_SEQUENCES]
    names += [""] * (_CATEGORIES - len(names))
    columns = [Column("level", example.CONSEQUENCE, GENERAL, rule=NOT_NEGATIVE)]
    columns += [Column(f"h{n}", name, GENERAL, rule=FRACTION) for n, name in enumerate(names)]
    spare = _LEVEL_ROWS - len(example.CONSEQUENCES)
    table = sheet.table(columns, example.CONSEQUENCES, spare=spare, name="consequences")
    open_headings(sheet, table, names)

    sheet.heading("Risk curve")
    columns = [Column("level", "Consequence", GENERAL), Column("frequency", "Frequency", FREQUENCY)]
    formula = "SEIS_RISK_CURVE(releases,consequences)"
    curve = explained_array(sheet, formula, columns, _LEVEL_ROWS, "risk_curve")
    x, y = points(book, "Risk curve", curve["level"], curve["frequency"], curve.rows)
    chart = Chart(
        "Risk curve",
        Axis(live_text(book, 'INDEX(consequences,1,1)&""'), log=True),
        FREQUENCY_AXIS,
        [Series("Risk", x, y, marker="circle")],
    )
    sheet.chart_beside(chart, curve.top - 1, 2, rows=15)
    sheet.one_page()


def tie_sheet(book: Book) -> None:
    sheet = book.sheet("Tie", "Tying two units' diesels together", [14] * 7, value_column=3)
    sheet.gap(6)
    sheet.text(
        Formula(ABOUT),
        "Hakata proposes ties between units as accident management. Here the second unit can "
        "spare a diesel only while both of its own run, and the operators must close the tie. The "
        "four diesels fail independently. Give them one Group, as like machines on one floor "
        "should have, and only the gain against non-seismic failures is left.",
        role="note",
    )
    gate, expression = example.TIED
    tied = "components,logic_tied,top"
    sheet.fields(
        Input("tied_gate", "Gate that the tie changes", gate, TEXT),
        Input("tied_expression", "Its expression with the tie", expression, NAME),
    )
    book.checks.add(
        "The tie changes one gate",
        "SUMPRODUCT(--(gate_names=tied_gate))",
        "=",
        1,
        "Gates on the sheet Logic that have the name given on the sheet Tie.",
    )
    sheet.heading("Gain")
    blackout = 'SEIS_PLANT_PF(hazard,components,{},"BLACKOUT")'
    sheet.fields(
        Result("cdf_untied", "Core damage, without the tie", "cdf", FREQUENCY, "per year"),
        Result(
            "cdf_tied",
            "Core damage, with it",
            f"SEIS_PLANT_PF(hazard,{tied})",
            FREQUENCY,
            "per year",
        ),
        Result("tie_gain", "Reduction in core damage", "1-cdf_tied/cdf", PERCENT, key=True),
        Result(
            "hclpf_tied",
            "Plant HCLPF with the tie",
            f"SEIS_PLANT_HCLPF({tied})",
            LEVEL,
            CAPACITY_UNIT,
        ),
        Result(
            "blackout_gain",
            "Reduction in station blackout",
            f"1-{blackout.format('logic_tied')}/{blackout.format('logic')}",
            PERCENT,
        ),
    )
    gain = f"1-SEIS_PLANT_FRAGILITY({tied},{{x}})/SEIS_PLANT_FRAGILITY(components,logic,top,{{x}})"
    curve = chart_table(book, "Gain from the tie", 24, x="dbe*{n}/6", y=gain)
    chart = Chart(
        "Gain from the tie, by ground motion",
        Axis(LEVEL_TITLE, low=0),
        Axis("Reduction in probability of core damage", "0%", low=0),
        [Series("Gain", curve["x"], curve["y"])],
    )
    sheet.charts(chart)


def allocation_sheet(book: Book) -> None:
    sheet = book.sheet("Allocation", "Allocation of capacity", [16, *[14] * 5], value_column=2)
    sheet.gap(6)
    sheet.text(
        "The increases of HCLPF that meet the target at the least Σ cost · ln(new / old), within "
        "each Max HCLPF. The costs on the sheet Components are illustrative. The allocation looks "
        "at frequency alone: Hakata's Table 1 may ask for more.",
        role="note",
    )
    after = "components_allocated,logic,top"
    if_found = "IF(ISERROR(INDEX(allocation,1,1)),INDEX(allocation,1,1),{})"
    sheet.fields(
        Input("start_case", "Case to start from", 1, rule=CASE),
        Result("allocation_target", "Target", "target", FREQUENCY, "per year", "From the Summary."),
        Result(
            "cdf_start",
            "Frequency before",
            "CHOOSE(start_case,cdf_1,cdf_2,cdf_3)",
            FREQUENCY,
            "per year",
        ),
        Result(
            "cdf_allocated",
            "Frequency after",
            if_found.format(f"SEIS_PLANT_PF(hazard,{after})"),
            FREQUENCY,
            "per year",
            "The new HCLPFs, fed back.",
            key=True,
        ),
        Result(
            "hclpf_allocated",
            "Plant HCLPF after",
            if_found.format(f"SEIS_PLANT_HCLPF({after})"),
            LEVEL,
            CAPACITY_UNIT,
        ),
        Result("allocation_cost", "Cost", "SUM(allocated_costs)", FACTOR, key=True),
    )
    columns = [
        Column("name", "Component", SHORT, name="allocated_names"),
        Column("old", "HCLPF", LEVEL),
        Column("new", "New HCLPF", LEVEL, role="key", name="allocated_hclpfs"),
        Column("factor", "Factor", NUMBER),
        Column("median", "New median", LEVEL),
        Column("cost", "Cost", NUMBER, name="allocated_costs"),
    ]
    formula = "SEIS_ALLOCATE(hazard,components_start,logic,top,target)"
    table = explained_array(sheet, formula, columns, COMPONENT_ROWS, "allocation")
    factor = table.columns["factor"]
    raised = {"type": "cell", "criteria": "between", "minimum": 1.000001, "maximum": 1e7}
    bold = book.raw.add_format({"bold": True, "bg_color": "#E4ECF7"})
    last = table.top + table.rows - 1
    sheet.raw.conditional_format(table.top, factor, last, factor, {**raised, "format": bold})
    sheet.one_page()
    book.checks.add(
        "The allocation meets the target when fed back",
        "cdf_allocated",
        "<=",
        "target",
        "Core damage frequency per year with the new HCLPFs.",
        FREQUENCY,
    )
