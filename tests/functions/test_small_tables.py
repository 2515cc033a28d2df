"""Factors, scenarios and records: a header is obeyed, and never passed over in silence."""

import math

import pytest

from tests.functions.calls import POINTS, assert_error, seis
from tests.helpers import close

FACTORS = [
    ["Factor", "Median", "BetaR", "BetaU"],
    ["Strength", 1.5, 0.3, 0],
    ["Damping", 2, 0.4, 0],
]


def test_a_total_is_not_another_factor():
    assert_error(seis("SOV", [*FACTORS, ["Total", 3, 0.5, 0]]), "#VALUE!", "row 4", "total")


def test_a_footnote_is_not_a_factor():
    assert seis("SOV", [*FACTORS, ["Source: tests", None, None, None]])[1][:3] == close([3, 0.5, 0])


def test_a_composite_beta_does_not_stand_in_for_another():
    assert_error(seis("SOV", [["Median", "BetaR", "BetaC"], [1.5, 0.3, 0.5]]), "#VALUE!", "BetaU")


def test_scenario_columns_under_short_headers():
    rows = [["Magnitude", "Frequency", "Sigma", "Median"], [5, 2e-3, 0.5, 0.1]]
    one_sigma_up = seis("CAV_HAZARD", rows, 0.1 * math.exp(0.5))[1][1]
    assert one_sigma_up == close(2e-3 * math.erfc(math.sqrt(0.5)) / 2)


@pytest.mark.parametrize(
    "rows",
    [
        [["Return period", "Magnitude", "Median PGA", "Sigma PGA"], [500, 5, 0.1, 0.7]],
        [["Rate", "Magnitude", "Distance", "PGA"], [2e-3, 5, 20, 0.1]],
        [["Rate", "Magnitude", "Median PGA (gal)", "Sigma PGA"], [2e-3, 5, 98, 0.7]],
    ],
)
def test_scenario_columns_that_hold_something_else(rows):
    assert_error(seis("CAV_HAZARD", rows, 0.1), "#VALUE!", "scenarios")


def test_a_record_is_in_g():
    assert seis("CAV", [["a (g)"], [0.1], [-0.3]], 0.5) == close(0.2)
    assert_error(seis("CAV", [["a (cm/s²)"], [98], [-294]], 0.5), "#VALUE!", "in g")


@pytest.mark.parametrize("call", [("AR", POINTS, 5e-7), ("PF_CLOSED", POINTS, 3, 0.4, 5e-7)])
def test_a_decade_off_the_table_names_the_frequency_given(call):
    assert_error(seis(*call), "#N/A", "frequency is 5e-07")
