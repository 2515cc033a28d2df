"""What `xlseis hazard` prints."""

import csv
from dataclasses import replace

import pytest

from tests.formats.hazard_samples import LEVELS, OPENQUAKE, RATES, USGS, halved, table
from tests.helpers import run
from xlseis.formats.hazard import read_hazard


def hazard(*arguments):
    return run("hazard", *arguments)


def test_the_table_goes_to_standard_output_and_the_notes_to_standard_error(saved):
    result = hazard(saved(USGS, "PGA/total.csv"), "--site", "Alpha WA")
    assert result.exit_code == 0
    assert result.stdout == table("Level (g),PGA (annual frequency)")
    assert "Alpha WA" in result.stderr
    assert "taken as annual frequencies" in result.stderr


def test_a_refusal_is_one_line_and_status_2(saved):
    result = hazard(saved(USGS))
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)


def test_what_is_printed_reads_back(saved):
    files = [
        saved(OPENQUAKE, "a.csv"),
        saved(OPENQUAKE.replace("'mean'", "'quantile-0.16'"), "b.csv"),
        saved("PGV (cm/s),AFE\n3,0.1\n30,1e-3\n300,0\n", "c.csv"),
        saved(table("g,3 Hz,Branch 2\nweight,0.5,0.5", LEVELS, RATES, halved()), "d.csv"),
        saved(table(""), "e.csv"),
    ]
    printed = hazard(*files).stdout
    path = saved(printed, "poe in 50 years.csv")
    for curve, again in zip(read_hazard(files), read_hazard(path), strict=True):
        assert replace(again, file=curve.file, site=curve.site, notes=curve.notes) == curve
    assert hazard(path).stdout == printed


@pytest.mark.parametrize("name", ["=1+A1", "+SUM(A1)", "-A1", "@A1", "'=A1", '=F("a";"b,c")'])
def test_a_name_like_a_formula_stays_text(saved, name):
    cell = name.replace('"', '""')
    printed = hazard(saved(table(f'PGA (g),"{cell}",Other', LEVELS, RATES, halved()))).stdout
    assert not any(cell[0] in "=+-@" for row in csv.reader(printed.splitlines()) for cell in row)
    printed = hazard(saved(table(f'Level (g),"{cell}",Other', LEVELS, RATES, halved()))).stdout
    assert next(csv.reader(printed.splitlines()))[1].startswith(f"'{name}")
    assert read_hazard(saved(printed))[0].label == name
