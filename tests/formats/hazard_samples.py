"""Small hazard files of each kind, all of one illustrative curve."""

import io
import json
import math

import openpyxl
import pytest

from tests.helpers import close
from xlseis.errors import FileError
from xlseis.formats.hazard import read_hazard

LEVELS = (0.05, 0.2, 1.125, 2.0)
RATES = (0.02, 0.001, 2e-05, 1e-06)
#: The same curve as probabilities in 50 years.
POES = tuple(-math.expm1(-50 * rate) for rate in RATES)


def table(header="PGA (g),Annual frequency", *columns, separator=","):
    rows = zip(*(columns or (LEVELS, RATES)), strict=True)
    lines = [header] * bool(header) + [separator.join(map(str, row)) for row in rows]
    return "\n".join(lines) + "\n"


def joined(numbers, separator=",", prefix=""):
    return separator.join(f"{prefix}{number}" for number in numbers)


def halved(numbers=RATES):
    return tuple(number / 2 for number in numbers)


USGS = f"""name,lon,lat,{joined(LEVELS)}
Alpha WA,-122.3,47.6,{joined(RATES)}
Beta CA,-118.25,34.05,{joined(halved())}
"""
OPENQUAKE_BODY = f"lon,lat,depth,{joined(LEVELS, prefix='poe-')}\n10.5,45.25,0.0,{joined(POES)}\n"
OPENQUAKE = (
    "#,,,,,,\"generated_by='OpenQuake engine 3.18.0', checksum=7, kind='mean', "
    "investigation_time=50.0, imt='SA(0.2)'\"\n" + OPENQUAKE_BODY
)
NRML = f"""<?xml version="1.0" encoding="utf-8"?>
<nrml xmlns="http://openquake.org/xmlns/nrml/0.5" xmlns:gml="http://www.opengis.net/gml">
<hazardCurves IMT="SA" saPeriod="0.2" statistics="mean" investigationTime="50.0">
<IMLs>{joined(LEVELS, " ")}</IMLs>
<hazardCurve><gml:Point><gml:pos>10.5 45.25</gml:pos></gml:Point>
<poEs>{joined(POES, " ")}</poEs></hazardCurve>
</hazardCurves></nrml>
"""
SERVICE = json.dumps(
    {
        "request": {"longitude": 10.5, "latitude": 45.25},
        "response": {
            "metadata": {"xlabel": "Ground Motion (g)", "ylabel": "Annual Frequency of Exceedance"},
            "hazardCurves": [
                {
                    "imt": {"value": "SA0P2"},
                    "data": [
                        {"component": "Grid", "values": {"xs": LEVELS, "ys": halved()}},
                        {"component": "Total", "values": {"xs": LEVELS, "ys": RATES}},
                    ],
                }
            ],
        },
    },
    indent=1,
)


def workbook(formats=None, **sheets):
    """The bytes of a workbook with these rows on each sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for column, number_format in (formats or {}).items():
            for cell in sheet[column]:
                cell.number_format = number_format
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def sheet_rows(header=("PGA (g)", "Annual frequency"), values=RATES):
    return [header, *zip(LEVELS, values, strict=True)]


def assert_is_the_curve(curve, rates=RATES):
    assert curve.levels == close(LEVELS)
    assert curve.frequencies == close(rates)


def refusal(paths, **options):
    with pytest.raises(FileError) as caught:
        read_hazard(paths, **options)
    assert len(str(caught.value).splitlines()) == 1
    return str(caught.value)
