"""A template's workbook: its title block, sheets, names, checks and print set-up."""

import io
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from xlseis.templates.kit import checks, styles
from xlseis.templates.kit.charts import Chart, draw
from xlseis.templates.kit.formulas import Formula
from xlseis.templates.kit.parts import Input, Result
from xlseis.templates.kit.printing import set_up_printing
from xlseis.templates.kit.saving import with_saved_values
from xlseis.templates.kit.sheet import Sheet
from xlseis.templates.kit.styles import DATE, GENERAL, ROW_HEIGHT, TEXT, VERDICT, Style

#: Goes up when a sheet, a name or a column of a template moves or changes its meaning.
FORMAT_VERSION = 1
_CREATED = datetime(2026, 1, 1)  # fixed, so that a build is reproducible
_SUMMARY_WIDTHS = (13,) * 8
_ABOUT = (
    "Every result is a live formula. Those that start with SEIS_ need the xlseis add-in; without "
    "it, the command xlseis recalc recomputes the file, and xlseis check reports its checks."
)
_ARRAYS = (
    " A function that returns a table is entered in hidden columns to the right of its sheet, and "
    "shown by reference: unhide them to read it."
)
_HIDDEN = " The hidden sheet Chart data only lists the points that the charts draw."


class Book:
    """A workbook under construction. It opens on `summary`, which is left ready for results."""

    def __init__(
        self,
        template: str,
        title: str,
        *,
        purpose: str,
        method: Sequence[str],
        sources: Sequence[str],
    ) -> None:
        self._file = io.BytesIO()
        self.raw = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self.raw.set_properties({"title": title, "author": "xlseis", "created": _CREATED})
        self.raw.set_custom_property("xlseis template", template)
        self.raw.set_custom_property("xlseis format version", FORMAT_VERSION)
        self.raw.set_size(28800, 16000)
        self.passed = self.raw.add_format(styles.PASSED)
        self.failed = self.raw.add_format(styles.FAILED)
        self.ruled = self.raw.add_format(styles.RULED)
        self.checks = checks.Checks()
        self.has_hidden_arrays = False
        self._title = title
        self._sources = sources
        self._formats: dict[tuple[object, ...], Any] = {}
        self._names: dict[str, str] = {}
        self._sheets: list[Sheet] = []
        self._charts: list[tuple[Sheet, Chart, int, int, int, int]] = []
        self._chart_data: Sheet | None = None
        self.summary = self._cover(purpose, method)

    def sheet(
        self,
        name: str,
        title: str,
        widths: Sequence[float],
        *,
        value_column: int = 1,
        page_columns: int | None = None,
    ) -> Sheet:
        """A new sheet with its title. `widths` are in characters, one for each column.

        It prints one page wide, or with `page_columns` on as many pages of that many columns.
        """
        sheet = self._blank_sheet(name, title, widths, value_column, page_columns)
        about = 'IF(project="","",project&"  |  ")&IF(calculation="","",calculation&"  |  ")'
        strip = Formula(f'{about}&"{self._title}  |  "&check_summary')
        sheet.put(1, 0, strip, "strip", TEXT, sheet.page_columns)
        sheet.row = 2
        return sheet

    def name(self, name: str, address: str) -> None:
        """Define a name for the whole workbook."""
        assert name not in self._names, f"{name} is defined twice"
        assert not re.fullmatch(r"(?i)[a-z]{1,3}\d+|r|c", name), f"{name} reads as a cell"
        self._names[name] = address
        self.raw.define_name(name, f"={address}")

    def address(self, name: str) -> str:
        """The address of a defined name. An address is left as it is."""
        return name if "!" in name else self._names[name]

    def format(
        self, role: str, style: Style, *, as_text: bool = False, subscript: bool = False
    ) -> Any:
        key = (role, style, as_text, subscript)
        if key not in self._formats:
            extra = {"quote_prefix": as_text, "font_script": 2 * subscript}
            self._formats[key] = self.raw.add_format({**styles.properties(role, style), **extra})
        return self._formats[key]

    def place(self, sheet: Sheet, chart: Chart, row: int, x: int, width: int, rows: int) -> None:
        """Keep a chart until the end, so that it may use names that are defined after it."""
        self._charts.append((sheet, chart, row, x, width, rows))

    def chart_data(self) -> Sheet:
        """A hidden sheet for the points that charts draw. No result may depend on it."""
        if self._chart_data is None:
            self._chart_data = self.sheet("Chart data", "Points drawn in the charts", [14] * 10)
            self._chart_data.raw.hide()
        return self._chart_data

    def finish(self) -> bytes:
        """The file, with every value computed and saved in it."""
        return with_saved_values(self.formulas_only(), self._sheets)

    def formulas_only(self) -> bytes:
        """The file before it is computed. Call this or `finish`, once."""
        self.summary.heading("Sources")
        self.summary.text(*self._sources, role="note")
        hidden = _ARRAYS * self.has_hidden_arrays + _HIDDEN * bool(self._chart_data)
        self.summary.heading("About this workbook")
        self.summary.text(_ABOUT + hidden, role="note")
        working = [one for one in self._sheets[1:] if one is not self._chart_data]
        self.checks.add_no_errors(working)
        sheet = self.sheet("Checks", "Checks of this calculation", checks.WIDTHS)
        sheet.gap()
        self.checks.write(sheet)
        for sheet in self._sheets:
            for row in range(sheet.row):
                if height := sheet.heights.get(row, ROW_HEIGHT):
                    sheet.raw.set_row(row, height + 0.25)  # a row of exactly 15 is not kept fixed
            if sheet is not self._chart_data:  # LibreOffice would print it, hidden or not
                set_up_printing(sheet)
        for sheet, chart, row, x, width, rows in self._charts:
            drawn = draw(self.raw, chart, self.address)
            drawn.set_size({"width": width, "height": rows * 20 - 4})
            about = "" if isinstance(chart.title, Formula) else chart.title
            sheet.raw.insert_chart(row, 0, drawn, {"x_offset": x, "description": about})
        self.raw.close()
        return self._file.getvalue()

    def _blank_sheet(
        self,
        name: str,
        title: str,
        widths: Sequence[float],
        value_column: int,
        page_columns: int | None = None,
    ) -> Sheet:
        sheet = Sheet(self, name, widths, value_column)
        self._sheets.append(sheet)
        sheet.page_columns = min(page_columns or len(widths), len(widths))
        sheet.put(0, 0, title, "title", TEXT, sheet.page_columns)
        sheet.heights[0] = 26
        sheet.raw.hide_gridlines(2)
        return sheet

    def _cover(self, purpose: str, method: Sequence[str]) -> Sheet:
        sheet = self._blank_sheet("Summary", self._title, _SUMMARY_WIDTHS, value_column=3)
        sheet.put(1, 0, None, "strip", TEXT, sheet.columns)
        sheet.heights[1] = 6
        sheet.one_page()
        lines = (
            (Input("project", "Project", None, TEXT), Input("calculation", "Number", None, TEXT)),
            (Input("prepared", "Prepared", None, TEXT), Input("date_prepared", "Date", None, DATE)),
            (Input("checked", "Checked", None, TEXT), Input("date_checked", "Date", None, DATE)),
        )
        for row, (left, right) in enumerate(lines, 2):
            for field, column, span in ((left, 0, 4), (right, 5, 2)):
                sheet.put(row, column, field.label, "given", TEXT)
                sheet.input(row, column + 1, field, span)
            sheet.heights[row] = 19
        sheet.row = 2 + len(lines)
        sheet.gap(6)
        key = (("Input", "input"), ("Formula", "result"), ("Main result", "key"))
        sheet.put(sheet.row, 4, "Key to cells", "note", TEXT)
        for column, (word, role) in enumerate(key, 5):
            sheet.put(sheet.row, column, word, role, GENERAL)
        sheet.row += 1
        sheet.heading("Purpose")
        sheet.text(purpose)
        sheet.heading("Method")
        sheet.text(*(f"{number}.  {step}" for number, step in enumerate(method, 1)))
        sheet.heading("Results")
        passed = 'COUNTIF(check_results,"PASS")'
        made = "(ROWS(check_results)-COUNTBLANK(check_results))"
        overall = f'IF({passed}={made},"PASS","FAIL")'
        told = Formula(f'{passed}&" of "&{made}&" checks pass"')
        self.name("check_summary", sheet.address(sheet.row, sheet.value_column + 2))
        sheet.fields(Result("overall", "All checks", overall, VERDICT, note=told))
        return sheet
