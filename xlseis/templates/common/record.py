"""The record of where a workbook's hazard came from, and the checks that rest on it."""

from collections.abc import Sequence
from pathlib import PurePath

from xlseis.templates import Inputs
from xlseis.templates.common.choice import Hazard, listed
from xlseis.templates.common.labels import LEVEL_TITLE
from xlseis.templates.common.plotting import live_text
from xlseis.templates.kit import REMARK, TEXT, Input, Sheet


def write_record(
    sheet: Sheet, hazards: Sequence[Hazard], inputs: Inputs, notes: Sequence[str] = ()
) -> None:
    """Site, file, measure, unit and conversions. `notes` add to those of the hazards."""
    curves = [curve for hazard in hazards for curve in hazard.curves]
    assumed = list(dict.fromkeys([*notes, *(note for one in hazards for note in one.notes)]))
    conversions = listed([note for curve in curves for note in curve.notes], separator=" ")
    for note in filter(None, [conversions, *assumed] if inputs.hazard else []):
        inputs.warn(note)
    statistic = next((one.statistic for one in hazards if one.statistic != "mean"), "mean")
    told = " ".join([conversions, *assumed]).strip() or "None"
    sheet.heading("Where the hazard comes from")
    sheet.fields(
        Input("hazard_site", "Site", listed([curve.site or "" for curve in curves]), REMARK),
        Input("hazard_file", "Source", _files([curve.file for curve in curves]), REMARK),
        Input("hazard_imt", "Intensity measure", listed([one.imt for one in hazards], 30), REMARK),
        Input("hazard_unit", "Unit", hazards[0].unit, TEXT),
        Input("hazard_statistic", "Statistic", statistic, TEXT),
        Input("hazard_notes", "Conversions, notes", told, REMARK),
    )

    measure = 'IF(hazard_imt="","Ground motion",hazard_imt)'
    if len(hazards) > 1:
        measure = '"Spectral acceleration"'
    sheet.book.name(LEVEL_TITLE, live_text(sheet.book, f'{measure}&" ("&hazard_unit&")"'))

    sheet.book.checks.require(
        "The hazard is the mean",
        'hazard_statistic="mean"',
        "Mean risk needs the mean hazard. One quantile or realisation may understate it; if it "
        "is known to be the mean, set hazard_statistic to mean.",
        value='hazard_statistic&""',
        limit='"mean"',
    )


def _files(names: Sequence[str]) -> str:
    """The files, with their folder named once if they share it."""
    paths = list(dict.fromkeys(map(PurePath, names)))
    if len(paths) > 1 and len({path.parent for path in paths}) == 1 and paths[0].parent.name:
        return f"{listed([path.name for path in paths], 30)}; in {paths[0].parent}"
    return listed(names, 30)


def same_unit(unit: str) -> str:
    """A formula that is TRUE when that named unit is the hazard's."""
    return f'AND({unit}<>"",TRIM({unit})=TRIM(hazard_unit))'


def check_unit(sheet: Sheet, unit: str, what: str) -> None:
    sheet.book.checks.require(
        f"Hazard and {what} are in one unit",
        same_unit(unit),
        f"Nothing is converted: give the {what} in the unit and the intensity measure of the "
        f"hazard, then set {unit}.",
        value='hazard_unit&""',
        limit=f'{unit}&""',
    )
