"""Plain tables, as people lay them out and save them."""

import io
import math

import openpyxl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.hazard_samples import (
    LEVELS,
    POES,
    RATES,
    assert_is_the_curve,
    halved,
    joined,
    refusal,
    sheet_rows,
    table,
    workbook,
)
from tests.helpers import close
from xlseis.formats.hazard import on_common_levels, read_hazard

CLEAN = table()
BARE = table("")
PERIODS = [1 / rate for rate in RATES]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
GALS = [level * 980.665 for level in LEVELS]

SAME_CURVE = {
    "clean": CLEAN,
    "no header": BARE,
    "upper case": CLEAN.upper(),
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": table("Accélération (cm/s²),Fréquence annuelle", GALS, RATES).encode("cp1252"),
    "cp850": table("PGA (cm/s²),Annual frequency", GALS, RATES).encode("cp850"),
    "cp1251": ("Кривая сейсмической опасности\n" + CLEAN).encode("cp1251"),
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and spaces": BARE.replace(",", " ").replace(".", ","),
    "decimal commas in quotes": '"0,05","0,02"\n"0,2","1E-3"\n"1,125","2E-5"\n2,"1E-6"\n',
    "separator line": "sep=;\n" + EUROPEAN,
    "spaces": table("# PGA (g)  annual frequency", separator="   "),
    "spaces, swapped": table("Return period (yr) PGA (g)", PERIODS, LEVELS, separator=" "),
    "tabs that line up": "0.05\t0.02\n0.2\t\t1e-3\n1.125\t2e-5\n2\t\t1e-6\n",
    "markdown": "|PGA|Rate|\n|-|-|\n|0.05|0.02|\n|0.2|1e-3|\n|1.125|2e-5|\n|2|1e-6|\n",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "doubled carriage returns": CLEAN.replace("\n", "\r\r\n"),
    "stray carriage returns": "0.05,\r0.02\n\r0.2\r, 1e-3\r\n1.125,\r 2e-5\n2,1e-6",
    "mixed line ends": "0.05,0.02\r0.2,\r1e-3\n1.125,2e-5\r\n2,1e-6",
    "titles and footnotes": f"Unit 2, v3\nVs30,760\nSite,34.1,-118.2\n\n{CLEAN}\nSource: 2019\n",
    "a design point in the title": "SSE: 2% probability of exceedance in 50 years\n" + BARE,
    "percent damping in the title": "Annual frequency; 5 percent damping\n" + BARE,
    "percent of g in the title": "Annual frequency against PGA in percent of g\n"
    + table("", [100 * level for level in LEVELS], RATES),
    "other times in the title": "Probabilistic hazard, 60-year life\n2500-year SSE\n" + BARE,
    "a return period in the title": "Return period of the SSE:,10000\n" + BARE,
    "a title that touches the header": "Site,Log Cabin Creek\n" + CLEAN,
    "a title of return periods": "Project,Return period study\n" + CLEAN,
    "a title in two cells": "Hazard curve,Site A\n" + BARE,
    "two rows under a caption": f"Damping,0.05\nPGA,{joined(LEVELS)}\nAFE,{joined(RATES)}\n",
    "captions": f"Damping,0.05\nPeriod (s),0.2\n{BARE}Revision,2\n",
    "a caption with a unit": "Vs30 (m/s),760\n" + CLEAN,
    "coordinates above the header": "34.05,-118.25\n" + CLEAN,
    "a title of two words": "Site A\n" + BARE.replace(",", " "),
    "another title of two words": "Hazard curve\n" + BARE.replace(",", " "),
    "stray returns and tabs": "0.05\t0.02\r0.2\t\r1e-3\r\r1.125\t\r2e-5\r2\t1e-6",
    "frequencies of intervals": table("PGA,AFE,Interval frequency", LEVELS, RATES, halved()),
    "a bare percent sign": table("PGA %,AFE", [100 * level for level in LEVELS], RATES),
    "gravity in the title": "Probabilistic hazard, g = 9.81 m/s2\n" + BARE,
    "stray returns made line ends": "0.05,\n0.02\n\n0.2\n, 1e-3\n1.125,2e-5\n2,\n1e-6\n",
    "one column with decimal commas": "0,05;0.02\n0,2;0.001\n1,125;2e-5\n2;1e-6\n",
    "a stray byte": "Gösgen, Zürich: Übersicht für Böden\n\n".encode()
    + CLEAN.encode()
    + b"\xe9t\xe9",
    "the inverse of a return period": table("PGA,1/Return period"),
    "blank rows": CLEAN.replace("\n", "\n,\n \n"),
    "falling levels": table("", LEVELS[::-1], RATES[::-1]),
    "a zero level, a blank and a repeat": CLEAN + "0,1\n3,\n0.2,0.001\n",
    "swapped with a header": table("Annual frequency,PGA (g)", RATES, LEVELS),
    "swapped with short headings": table("H,a (g)", RATES, LEVELS),
    "two rows": f"{joined(LEVELS)}\n{joined(RATES)}\n",
    "two labelled rows": f"AFE,{joined(RATES)}\nPGA (g),{joined(LEVELS)}\n",
    "a counter": table(",pga,afe", range(4), LEVELS, RATES),
    "a column of remarks": table("PGA (g),AFE,Remark", LEVELS, RATES, "abcd"),
    "other numbers": table(
        "No.,im,mafe,delta_mafe,Fragility", range(4), LEVELS, RATES, RATES, LEVELS
    ),
    "both forms": table("PGA (g),Return period,Mean annual frequency", LEVELS, range(1, 5), RATES),
    "return periods": table("PGA (g),Return period (years)", LEVELS, PERIODS),
    "thousands": 'PGA (g),Return period\n0.05,50\n0.2,"1,000"\n1.125,"50,000"\n2,"1,000,000"\n',
    "thousands points": "PGA (g);Return period\n0,05;50\n0,2;1.000\n1,125;50.000\n2;1.000.000\n",
    "thousands and decimals": "PGA (g);Return period\n0,05;50\n0,2;1.000,0\n"
    "1,125;50.000,0\n2;1.000.000,0\n",
    "years in the cells": table("", LEVELS, [f"{period} years" for period in PERIODS]),
    "50 years": table("PGA (g),Probability of exceedance in 50 years", LEVELS, POES),
    "50 years, short": table("pga,poe_50yr", LEVELS, POES),
    "50 years, shorter": table("pga,PoE50", LEVELS, POES),
    "50 years in German": table("PGA,Überschreitungswahrscheinlichkeit in 50 Jahren", LEVELS, POES),
    "50 years in the title": "Probability of exceedance in 50 years\n" + table("", LEVELS, POES),
    "50 years above": "Investigation time (years),50\n" + table("PGA,PoE", LEVELS, POES),
    "50 years below": table("PGA,PoE", LEVELS, POES) + "\nProbabilities are for 50 years.\n",
    "one year": table("PGA,Annual probability", LEVELS, [-math.expm1(-r) for r in RATES]),
    "percent signs": table("PGA,PoE in 50 years", LEVELS, [f"{100 * p} %" for p in POES]),
    "percent in the heading": table("PGA,PoE in 50 years (%)", LEVELS, [100 * p for p in POES]),
    "percent in both": table("PGA,PoE in 50 yr [%]", LEVELS, [f"{100 * p}%" for p in POES]),
    "percent, 50 years": table("PGA,PoE 50 yr %", LEVELS, [100 * p for p in POES]),
    "percent after 50": table("PGA,PoE50 (%)", LEVELS, [100 * p for p in POES]),
    "%g": table("PGA (%g),AFE", [100 * level for level in LEVELS], RATES),
    "%g twice": table("PGA (% g),AFE", [f"{100 * level}%" for level in LEVELS], RATES),
    "gal": table("PGA [Gal],AFE", GALS, RATES),
    "cm/s2": table("pga_cm_s2,afe", GALS, RATES),
    "cm/sec/sec": table("Acceleration in cm/sec/sec,afe", GALS, RATES),
    "m/s^2": table("SA(0.2) m/s^2,afe", [gal / 100 for gal in GALS], RATES),
    "the unit in a row": table("PGA,Frequency\n(cm/s²),(1/yr)", GALS, RATES),
    "a bare unit in a row": table("No.,PGA,AFE\n,gal,", range(4), GALS, RATES),
    "a lone unit in a row": table("PGA,AFE\ngal,", GALS, RATES),
    "a remark under the header": table("AFE,PGA (g)\nRock outcrop", RATES, LEVELS),
    "the unit in the title": "Accelerations in cm/s²\n" + table("", GALS, RATES),
    "the unit in the cells": table("", [f"{level} g" for level in LEVELS], RATES),
    "powers of ten": "0.05,2×10⁻²\n0.2,1.0D-03\n1.125,2 x 10^-5\n2,1E−6\n",
    "workbook": workbook(Sheet=sheet_rows()),
    "workbook, later sheet": workbook(Cover=[["Costs"], [1, 2], [3, 4]], Data=sheet_rows()),
    "workbook, beside components": workbook(
        Hazard=sheet_rows(), Components=[["Median PGA (g)", "Beta"], [1, 0.4], [2, 0.3]]
    ),
    "workbook, numbers as text": workbook(Sheet=[list(map(str, row)) for row in sheet_rows()]),
    "workbook, a formula apart": workbook(S=[*sheet_rows(), [], [None, None, "Sum", "=A2+A3"]]),
    "workbook, set in": workbook(S=[["Title"], [], *([None, *row] for row in sheet_rows())]),
    "workbook, shown as percent": workbook(
        {"B": "0.00%"}, Sheet=sheet_rows(("PGA (g)", "PoE in 50 years (%)"), POES)
    ),
}


@pytest.mark.parametrize("case", SAME_CURVE)
def test_the_same_curve_however_it_is_written(saved, case):
    (curve,) = read_hazard(saved(SAME_CURVE[case]))
    assert_is_the_curve(curve)


REFUSED = {
    "probability with no time": (table("PGA,Probability", LEVELS, POES), "--years"),
    "percent with no time": ("0.1,10%\n0.2,2%\n", "--years"),
    "saturating with no header": ("0.01,1\n0.02,0.999\n0.1,0.4\n", "level off at 1"),
    "a frequency in 50 years": (table("PGA,Frequency in 50 years"), "--years"),
    "a 50-year title": ("50-year hazard\n" + BARE, "--years"),
    "all ones": ("PGA,PoE in 50 years\n0.1,1\n0.2,1\n", "every probability is 1"),
    "all ones with no header": ("0.1,1\n0.2,1\n", "level off at 1"),
    "all zeros": ("0.1,0\n0.2,0\n", "every value is zero"),
    "ones then zeros": ("PGA,PoE 50 yr\n0.1,1\n0.2,0\n0.3,0\n", "zero"),
    "over 1": ("PGA,PoE in 50 years\n0.1,10\n0.2,2\n", "row 2: 10 is over 1"),
    "rising": (CLEAN + "3,0.5\n", "row 6: the frequency rises"),
    "rising after a zero": (CLEAN + "3,0\n4,1e-9\n", "row 7: the frequency rises"),
    "negative": (CLEAN + "3,-1e-9\n", 'row 6: "-1e-09" is negative'),
    "two values": (CLEAN + "0.2,0.002\n", "row 6: the level 0.2 has another value in row 3"),
    "text among the numbers": (CLEAN.replace("0.2,", "see note\n0.2,"), "row 3"),
    "a bad first level": (CLEAN.replace("0.05", "approx 0.05"), 'row 2: "approx 0.05"'),
    "a bad first level with no header": (BARE.replace("0.05", "n/a"), 'row 1: "n/a"'),
    "a level named for its measure": (BARE.replace("0.05", "PGA 0.05"), "row 1"),
    "a bad last value": (CLEAN + "3,<1e-9\n", 'row 6: "<1e-9"'),
    "a wholly bad last row": (CLEAN + "3.O,1e-O9\n", "row 6"),
    "not a number": (CLEAN.replace("0.001", "NaN"), 'row 3: "NaN"'),
    "overflow": (CLEAN.replace("0.02", "1e999"), "row 2"),
    "no level": (CLEAN + ",1e-9\n", "row 6"),
    "one point": ("PGA,AFE\n0.1,1e-3\n", "under two points"),
    "no numbers": ("PGA,AFE\n", "no table of numbers"),
    "swapped with no header": (table("", RATES, LEVELS), "other way round"),
    "return periods with no header": (table("", LEVELS, PERIODS), "return period"),
    "1,234 alone": ("1,234;1e-3\n2,345;1e-4\n", "may be 1234 or 1.234"),
    "1,234 among points": ("0.5;1e-3\n1,234;1e-4\n", 'row 2: "1,234"'),
    "1.250 among hundreds": ("PGA (gal);RP\n200;475\n1.250;9999\n", "may be 1250 or 1.25"),
    "numbers on both edges": ("sa,0.1,0.5\n0.2,0.03,0.002\n1,0.02,0.001\n", "first row or"),
    "a multiple of g": (table("PGA (g x 100),AFE"), "multiple of g"),
    "annual, and in 50 years": (table("PGA,Annual probability (50 years)"), "--years"),
    "decimal commas split": ("PGA,AFE\n0,5,0,01\n1,5,0,001\n", "decimal commas"),
    "a gap among spaces": ("0.1 1e-2 2e-2\n0.2 2e-3\n0.3 1e-4 2e-4\n", "row 2 has 2 entries"),
    "an open quotation": (CLEAN.replace("0.2", '"0.2'), "row 3 has a quotation mark"),
    "cut short": (CLEAN + "3.1", "cut short"),
    "an unknown unit": (table("PGA (dm/s2),AFE"), "not known"),
    "a unit of another measure": (table("PGA (cm/s),AFE"), "cm/s"),
    "a title that looks like headings": ("Annual frequency, PGA\n" + BARE, "other way round"),
    "a point on two rows": ("0.05,0.02,\n0.2,\n1e-3,\n1,2e-5,\n", "two rows"),
    "percentages with no sign": ("0.05,63\n0.2,5\n1,0.1\n", "percentage"),
    "a bare P": (table("a,P", LEVELS, POES), "--years"),
    "logarithms": (table("ln(PGA),AFE"), "logarithms"),
    "a multiplier": (table("PGA (g),Annual frequency (x 1E-6)"), "multiplier"),
    "two units": ("PGA (g),AFE\n0.1 g,1e-2\n200 gal,1e-3\n", "one unit"),
    "a spectrum": ("Period (s),SA (g)\n0.2,0.9\n1,0.4\n2,0.1\n", "spectrum"),
    "a spectrum in hertz": ("Frequency (Hz),SA (g)\n10,0.9\n25,0.6\n100,0.4\n", "spectrum"),
    "spectra by probability": ("T,10% in 50 years,2% in 50 years\n1,.4,.6\n2,.1,.2\n", "spectrum"),
    "spectra by frequency": ("Freq (Hz),1e-4,1e-5\n10,0.9,1.8\n25,0.6,1.2\n", "spectrum"),
    "a spectrum across": ("Period,0.2,1,2\nSA (g),0.9,0.4,0.1\n", "spectrum"),
    "a spectrum by its title": ("Uniform hazard spectrum\n0.2,0.9\n1,0.4\n", "spectrum"),
    "intervals": ("From (g),To (g),Frequency\n0.1,0.3,9e-3\n0.3,1,9e-4\n", "intervals"),
    "sites with no names": ("poe-0.1,poe-0.3\n0.1,0.01\n0.2,0.02\n", "2 sites"),
    "spectra by years": ("Period (s),475 yr,2475 yr\n1,.4,.6\n2,.1,.2\n", "spectrum"),
    "a map": ("lon,lat,value\n10,45,0.3\n11,45,0.2\n", "map"),
    "a fragility": ("PGA (g),Probability of failure\n0.1,0.01\n0.2,0.3\n", "failure"),
    "a formula never calculated": (workbook(S=[*sheet_rows(), (3, "=B5/10")]), "B6 has no saved"),
    "an error cell": (workbook(S=[*sheet_rows(), (3, "#N/A")]), 'row 6: "#N/A"'),
    "TRUE": (workbook(S=sheet_rows(values=(True, *RATES[1:]))), "row 2"),
    "one bad sheet": (workbook(A=sheet_rows(), B=sheet_rows(values=RATES[::-1])), "rises"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_refusal_names_the_file_and_the_cause(saved, case):
    content, cause = REFUSED[case]
    path = saved(content)
    message = refusal(path)
    assert message.startswith(f"{path}: ")
    assert cause in message.removeprefix(str(path))


@pytest.mark.parametrize("header", ["", "PGA,Probability", "PGA,PoE in 50 years", "x,y"])
def test_years_says_that_values_are_probabilities(saved, header):
    (curve,) = read_hazard(saved(table(header, LEVELS, POES)), years=50)
    assert_is_the_curve(curve)
    assert any("50 years" in note for note in curve.notes)


@pytest.mark.parametrize("heading", ["Annual frequency", "PoE in 100 years", "Return period"])
def test_years_may_not_contradict_the_file(saved, heading):
    assert "--years" in refusal(saved(table(f"PGA,{heading}")), years=50)


@pytest.mark.parametrize("years", [0, -1, math.nan, math.inf])
def test_years_is_a_positive_number(saved, years):
    assert "above 0" in refusal(saved(BARE), years=years)


def test_years_in_a_name_leave_bare_values_in_doubt(saved):
    assert "--years" in refusal(saved(table("", LEVELS, POES), "hazard_50yr.csv"))


def test_what_is_assumed_is_said(saved):
    (bare,) = read_hazard(saved(BARE))
    assert (bare.unit, bare.imt, bare.period) == ("", "", None)
    assert "no unit" in bare.notes[0]
    assert "taken as annual frequencies" in bare.notes[1]
    (clean,) = read_hazard(saved(CLEAN))
    assert (clean.unit, clean.imt, clean.period, clean.notes) == ("g", "PGA", 0, ())


def test_certain_levels_are_left_out_and_zeros_kept(saved):
    text = "PGA (g),PoE in 50 years\n0.01,1\n0.02,1.0\n0.1,0.1\n0.2,0.02\n1,0\n2,0\n"
    (curve,) = read_hazard(saved(text))
    assert curve.levels == (0.1, 0.2, 1, 2)
    assert curve.frequencies == close((1 / 474.561, 1 / 2474.916, 0, 0), rel=1e-6)
    assert any("up to 0.02 were left out" in note for note in curve.notes)


def test_velocity_keeps_its_unit(saved):
    (curve,) = read_hazard(saved(table("PGV (cm/s),AFE")))
    assert (curve.imt, curve.unit, curve.period, curve.levels) == ("PGV", "cm/s", None, LEVELS)


def _stacked(header, first, second):
    rows = [
        table("", [name] * 4, LEVELS, rates) for name, rates in ((first, RATES), (second, halved()))
    ]
    return header + "\n" + "".join(rows)


TWO_MEASURES = {
    "columns": table("Level (g),PGA,SA(0.2)", LEVELS, RATES, halved()),
    "hertz": table("Acceleration (g),PGA (100 Hz),5 Hz", LEVELS, RATES, halved()),
    "hertz between tabs": table(
        "SA (g)\tPGA 100 Hz\t5 Hz", LEVELS, RATES, halved(), separator="\t"
    ),
    "hertz between tabs, under numbers": "Site 34.1 -118.2\n"
    + table("SA\tPGA 100 Hz\t5 Hz", LEVELS, RATES, halved(), separator="\t"),
    "hertz in line": table("SA   PGA 100 Hz   5 Hz", LEVELS, RATES, halved(), separator="   "),
    "hertz between spaces": table("SA (g) PGA 5 Hz", LEVELS, RATES, halved(), separator=" "),
    "periods between spaces": table("SA T = 0 s T = 0.2 s", LEVELS, RATES, halved(), separator=" "),
    "under a group heading": table(
        ",Annual frequency,\nLevel (g),PGA,T=0.2s", LEVELS, RATES, halved()
    ),
    "hertz under a heading": table(
        ",Spectral frequency (Hz),\nSA (g),PGA,5", LEVELS, RATES, halved()
    ),
    "pairs": table("PGA (g),AFE,Sa(0.2 s) (g),AFE", LEVELS, RATES, LEVELS, halved()),
    "rows": f"sa,{joined(LEVELS)}\npga,{joined(RATES)}\n0.2s,{joined(halved())}\n",
    "rows with bare periods": f"sa,{joined(LEVELS)}\npga,{joined(RATES)}\n0.2,{joined(halved())}\n",
    "stacked by name": _stacked("imt,iml,afe", "PGA", "SA0P2"),
    "stacked by period": _stacked("Period (s),SA (g),Annual rate", 0, 0.2),
    "stacked by hertz": _stacked("Frequency (Hz),SA (g),Annual rate", 100, 5).replace(
        "100,", "PGA,"
    ),
    "stacked by name and period": _stacked("imt,period,iml,afe", "PGA,0", "SA,0.2"),
    "sheets": workbook(
        **{"PGA": sheet_rows(("g", "AFE")), "0.2 s": sheet_rows(("g", "AFE"), halved())}
    ),
}


@pytest.mark.parametrize("case", TWO_MEASURES)
def test_several_measures_in_one_file(saved, case):
    path = saved(TWO_MEASURES[case])
    pga, spectral = read_hazard(path)
    assert (pga.imt, pga.period, spectral.imt, spectral.period) == ("PGA", 0, "SA(0.2)", 0.2)
    assert_is_the_curve(pga)
    assert_is_the_curve(spectral, halved())
    for name in ("sa(0.20)", "SA0P2", "0.2", "5 Hz"):
        assert read_hazard(path, imt=name)[0].frequencies == spectral.frequencies
    assert "PGA, SA(0.2)" in refusal(path, imt="PGV")


def test_levels_for_each_return_period(saved):
    text = table("Return period (yr),PGA (g),SA(1.0) (g)", PERIODS, LEVELS, halved(LEVELS))
    pga, spectral = read_hazard(saved(text))
    assert_is_the_curve(pga)
    assert (spectral.levels, spectral.frequencies) == (halved(LEVELS), close(RATES))


@pytest.mark.parametrize("header", ["AMPS(g),MEAN,0.16", "PGA (g),Mean AFE,16th", "g,mean,16%"])
def test_a_mean_and_its_fractiles(saved, header):
    mean, low = read_hazard(saved(table(header, LEVELS, RATES, halved())))
    assert (mean.kind, low.kind) == ("mean", "quantile")
    assert low.label.endswith("quantile-0.16")
    assert_is_the_curve(low, halved())


@pytest.mark.parametrize(
    ("heading", "word", "fractile"),
    [("Statistic", "median", 0.5), ("Percentile", 84, 0.84)],
)
def test_a_mean_and_a_fractile_stacked(saved, heading, word, fractile):
    mean, other = read_hazard(saved(_stacked(f"{heading},PGA (g),AFE", "mean", word)))
    assert (mean.label, other.label) == ("PGA mean", f"PGA quantile-{fractile}")
    assert_is_the_curve(mean)
    assert_is_the_curve(other, halved())


def test_a_hidden_sheet_is_not_read(saved):
    book = openpyxl.load_workbook(
        io.BytesIO(workbook(A=sheet_rows(), B=sheet_rows(values=halved())))
    )
    book["B"].sheet_state = "hidden"
    book.save(path := saved(b""))
    (curve,) = read_hazard(path)
    assert_is_the_curve(curve)


def test_fractiles_before_the_levels(saved):
    high, low = read_hazard(saved(table("84th,16th,PGA (g)", RATES, halved(), LEVELS)))
    assert (high.label, low.label) == ("PGA quantile-0.84", "PGA quantile-0.16")
    assert_is_the_curve(high)


def test_levels_are_not_dropped_for_a_word_in_their_heading(saved):
    first, second = read_hazard(saved(table("Bin edge,A,B", LEVELS, RATES, halved())))
    assert_is_the_curve(first)
    assert_is_the_curve(second, halved())


def test_numbers_in_a_title_do_not_make_spaces_of_tabs(saved):
    rows = table("PGA (g)\tA\tB", LEVELS, RATES, ["", *halved()[1:]], separator="\t")
    _, second = read_hazard(saved(f"Site 1 Unit 2 Revision 3\n{rows}"))
    assert (second.levels, second.frequencies) == (LEVELS[1:], halved()[1:])


def test_a_row_of_weights(saved):
    curves = read_hazard(saved(table("g,A,B\nWeight,0.3,70%", LEVELS, RATES, halved())))
    assert [(c.label, c.weight, c.kind) for c in curves] == [
        ("A", 0.3, "realisation"),
        ("B", 0.7, "realisation"),
    ]


def test_site_chooses_a_column_or_a_stack(saved):
    across = saved(table("PGA (g),North,South", LEVELS, RATES, halved()), "across.csv")
    stacked = saved(_stacked("site,pga,afe", "North", "South"), "stacked.csv")
    for path in (across, stacked):
        for site in ("south", 2):
            assert_is_the_curve(*read_hazard(path, site=site), halved())
    assert "1: North; 2: South" in refusal(stacked)
    assert "names no sites" in refusal(saved(CLEAN), site="South")


def test_curves_with_different_levels_keep_their_own(saved):
    files = [saved("0.1,1e-2\n0.3,1e-3\n", "a.csv"), saved("0.2,2e-2\n0.3,2e-3\n", "b.csv")]
    curves = read_hazard(files)
    assert [curve.label for curve in curves] == ["a", "b"]
    assert on_common_levels(curves) == ([0.1, 0.2, 0.3], [[1e-2, None, 1e-3], [None, 2e-2, 2e-3]])


@given(
    st.lists(st.floats(1e-3, 30), min_size=3, max_size=12, unique=True),
    st.sampled_from([",.", ";.", "\t.", " .", ";,", "\t,", " ,"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.randoms(),
)
def test_any_way_of_saving_gives_the_very_numbers(
    tmp_path_factory, levels, marks, end, encoding, rng
):
    levels.sort()
    rates = sorted((10 ** rng.uniform(-12, -1) for _ in levels), reverse=True)
    points = [f"{level!r}|{rate:.17e}" for level, rate in zip(levels, rates, strict=True)]
    rng.shuffle(points)
    text = end.join(["Ölberg", "PGA|AFE", *points]).translate(str.maketrans("|.", marks))
    path = tmp_path_factory.getbasetemp() / "generated.txt"
    path.write_bytes(text.encode(encoding))
    (curve,) = read_hazard(path)
    assert (list(curve.levels), list(curve.frequencies)) == (levels, rates)


@pytest.mark.parametrize("value", [0, 1e-6])
def test_a_formula_needs_a_calculated_value(tmp_path, value):
    """XlsxWriter saves 0 unless it is given the value, and 0 would pass for the curve's end."""
    path = tmp_path / "curve.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(sheet_rows()):
            sheet.write_row(number, 0, row)
        sheet.write_formula("B5", "=B4/20", None, value)
    if value:
        assert_is_the_curve(*read_hazard(path))
    else:
        assert "B5 has no saved value" in refusal(path)
