"""The workbook of the illustrative reactor."""

from xlseis.templates import Inputs
from xlseis.templates.common import examples
from xlseis.templates.common.choice import one_measure
from xlseis.templates.common.hazard import hazard_sheet
from xlseis.templates.common.labels import CAPACITY_UNIT
from xlseis.templates.kit import (
    FREQUENCY,
    LEVEL,
    PERCENT,
    POSITIVE,
    Book,
    Formula,
    Input,
    Result,
    Sheet,
)
from xlseis.templates.plant import common, comparison, example, model_sheets, studies


def build(inputs: Inputs) -> bytes:
    hazard = one_measure(inputs.hazard or examples.FAMILY)
    if hazard.curves[0].period:
        inputs.warn(f"The example's capacities are in PGA; give your own in {hazard.imt}.")
    book = Book(
        "plant",
        "Seismic risk of a plant",
        purpose="To find the seismic core damage frequency and capacity of a pressurised-water "
        "reactor, what drives them, and where strengthening pays. The initiating events, systems "
        "and fragilities are Hakata's. The logic, costs and consequences"
        + ("" if inputs.hazard else ", and the hazard,")
        + " are our own and illustrative, so the results are those of no real plant.",
        method=common.METHOD,
        sources=(examples.HAKATA, examples.KENNEDY),
    )
    _results(book.summary)
    model_sheets.components_sheet(book)
    model_sheets.gates_sheet(book)
    tree = model_sheets.tree_sheet(book)
    charts = comparison.cases_sheet(book, tree)
    comparison.targets_sheet(book)
    common.importance_sheet(book, model_sheets.COMPONENT_ROWS, studies.ABOUT)
    common.cut_sets_sheet(book, studies.ABOUT)
    studies.uncertainty_sheet(book, family=bool(hazard.family))
    studies.releases_sheet(book)
    studies.tie_sheet(book)
    studies.allocation_sheet(book)
    hazard_sheet(book, hazard, inputs)
    model_sheets.variants_sheet(book)

    book.summary.heading("Hakata's three cases")
    comparison.side_by_side(book.summary, 3)
    book.summary.charts(*charts, rows=14)
    return book.finish()


def _results(sheet: Sheet) -> None:
    model = "components,logic,top"
    sheet.fields(
        Input("top", "Top event", example.CORE_DAMAGE, common.SHORT),
        Input("target", "Target frequency", 1e-5, FREQUENCY, "per year", rule=POSITIVE),
        Result(
            "cdf",
            "Core damage frequency",
            f"SEIS_PLANT_PF(hazard,{model})",
            FREQUENCY,
            "per year",
            Formula('"Mean, in case "&case&"."'),
            key=True,
        ),
        Result("cdf_05", "Its 5% fractile", "INDEX(fractiles,3,2)", FREQUENCY, "per year"),
        Result("cdf_95", "Its 95% fractile", "INDEX(fractiles,7,2)", FREQUENCY, "per year"),
        Result(
            "plant_hclpf",
            "Plant HCLPF",
            f"SEIS_PLANT_HCLPF({model})",
            LEVEL,
            CAPACITY_UNIT,
            key=True,
        ),
        Result("tie_summary", "Gain from tying the diesels", "tie_gain", PERCENT),
    )
    checks = sheet.book.checks
    basis = "Mean frequency per year, in the case in use."
    checks.add("Core damage frequency meets the target", "cdf", "<=", "target", basis, FREQUENCY)
    basis = "The 1% point of the plant's mean fragility."
    checks.add("Plant HCLPF reaches the design basis", "plant_hclpf", ">=", "dbe", basis, LEVEL)
    common.check_low_end(sheet, "cdf")
