"""What a reader sees who has LibreOffice but not the add-in."""

import subprocess

import openpyxl

from tests.helpers import WORKBOOKS, converting


def test_no_error_shows_without_the_add_in(soffice, tmp_path):
    subprocess.run(
        [*converting(soffice, tmp_path), *WORKBOOKS], check=True, capture_output=True, timeout=300
    )
    for path in WORKBOOKS:
        book = openpyxl.load_workbook(tmp_path / "out" / path.name, data_only=True)
        for sheet in (sheet for sheet in book if sheet.sheet_state == "visible"):
            spans = [(d.min, d.max) for d in sheet.column_dimensions.values() if d.hidden]
            errors = [
                cell.coordinate
                for row in sheet.iter_rows()
                for cell in row
                if cell.data_type == "e" and not any(a <= cell.column <= b for a, b in spans)
            ]
            assert not errors, (path.name, sheet.title)
