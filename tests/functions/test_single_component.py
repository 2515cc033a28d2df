"""Closed form, steps, contributions, design motion and separation of variables."""

import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from tests.core import quadrature
from tests.core.curves import FREQUENCIES, LEVELS, awkward_curve, awkward_fragility
from tests.functions.calls import POINTS, assert_error, seis
from tests.helpers import close
from xlseis.functions.samples import DASGUPTA_LONG

CAPACITIES = st.floats(0.01, 50)
BETAS = st.floats(0.01, 1.5)
RATIOS = st.floats(1.2, 6)


def line(a_r):
    """A straight hazard line through 1 g at 1e-4, long enough to have no ends."""
    return [[a_r**n, 1e-4 / 10.0**n] for n in (-60, 60)]


@given(CAPACITIES, BETAS, st.none() | BETAS)
def test_median_inverts_hclpf(median, beta_r, beta_u):
    assert seis("MEDIAN", seis("HCLPF", median, beta_r, beta_u), beta_r, beta_u) == close(median)


@given(CAPACITIES, BETAS, BETAS)
def test_hclpf_is_the_point_that_defines_it(median, beta_r, beta_u):
    hclpf = seis("HCLPF", median, beta_r, beta_u)
    assert seis("FRAGILITY", hclpf, median, beta_r, beta_u, 0.95) == close(0.05, 1e-10)
    assert seis("FRAGILITY", seis("HCLPF", median, beta_r), median, beta_r) == close(0.01, 1e-10)


def test_the_mean_curve_is_the_mean_over_confidence():
    mean = quad(lambda q: seis("FRAGILITY", 2.0, 3.0, 0.3, 0.2, q), 0, 1, epsrel=1e-8)[0]
    assert seis("FRAGILITY", 2.0, 3.0, 0.3, 0.2) == close(mean, 1e-7)


def test_fragility_at_its_edges():
    assert seis("FRAGILITY", [[0, 2.9, 3, 3.1]], 3, 0) == [[0, 0, 1, 1]]
    assert seis("FRAGILITY", 1, math.exp(4), 0.2) == close(float(mpmath.ncdf(-20)))
    assert_error(seis("FRAGILITY", 1, 3, 0.4, None, 0.95), "#VALUE!", "beta_u")
    assert_error(seis("FRAGILITY", 1, 3, 0.3, 0.3, 95), "#NUM!", "confidence is 95")


@given(st.floats(1e-12, 0.999), st.floats(0.1, 1000))
def test_rate_inverts_the_poisson_probability(probability, years):
    assert -math.expm1(-seis("RATE", probability, years) * years) == close(probability)


@given(RATIOS, st.floats(0.5, 5), st.floats(0.1, 0.6))
def test_on_a_straight_line_the_closed_form_is_exact(a_r, median, beta):
    assert seis("AR", line(a_r)) == close(a_r)
    assert seis("PF_CLOSED", line(a_r), median, beta) == close(
        seis("PF", line(a_r), median, beta), 1e-9
    )


@given(RATIOS, st.floats(0.1, 0.6), st.floats(2, 20), st.floats(1, 2))
def test_on_a_straight_line_the_exact_design_factor_meets_the_target(a_r, beta, ratio, margin):
    by_integration = seis("PBSSE_RISK", line(a_r), 1e-4 / ratio, beta, margin)
    assert seis("DF_EXACT", a_r, beta, ratio, margin) == close(by_integration, 1e-9)


@given(st.floats(1e-9, 9e-4), st.floats(0, 1.5))
def test_pf_inverts_capacity(target, beta):
    median = seis("CAPACITY", POINTS, target, beta)
    assert seis("PF", POINTS, median, beta) == close(target, 1e-10)
    assert seis("CAPACITY", POINTS, target, beta, 0.01) == close(seis("HCLPF", median, beta))


@pytest.mark.parametrize(("sdc", "ratio"), [(3, 4), (4, 10), (5, 10)])
def test_design_factors_are_near_the_exact_ones(sdc, ratio):
    for a_r in np.linspace(2, 4, 9):
        assert seis("DF", a_r, sdc) == close(seis("DF_EXACT", a_r, 0.4, ratio), 0.04)


def test_design_factor_floors_and_domain():
    assert seis("DF", 1.2, [[3, 4, 5]]) == [[0.8, 1, 1]]
    assert_error(seis("DF", 2, 4.5), "#NUM!", "sdc is 4.5")
    assert_error(seis("DF", 0.5), "#NUM!", "a_r is 0.5")
    assert_error(seis("PBSSE", 0.6, 0.2), "#NUM!", "uhrs_1e5 is 0.2")
    assert seis("PBSSE", [[0.1, 0]], 1) == [[0.45, 0.45]]


def test_the_first_row_of_dasguptas_table_1_is_a_misprint():
    assert seis("PF_STEPS", DASGUPTA_LONG.rows, 3, 0.4, 1) == close(2.081e-5, 3e-4)


def test_steps_against_centroids_by_quadrature():
    """Three steps over four decades, so each one straddles a point of the table."""
    x, y = np.log(LEVELS), np.log(FREQUENCIES)
    expected = 0.0
    for high, low in pairwise(np.linspace(y[0], y[-1], 4)):
        a, b = np.exp(np.interp([-high, -low], -y, x))
        area, moment = (
            quad(lambda t, n=n: t**n * np.exp(np.interp(np.log(t), x, y)), a, b, points=LEVELS)[0]
            for n in (0, 1)
        )
        expected += (np.exp(high) - np.exp(low)) * quadrature.normal(
            np.log(moment / area / 3) / 0.4
        )
    assert seis("PF_STEPS", POINTS, 3, 0.4, 0.7) == close(expected, 1e-9)


def test_fine_steps_approach_the_integral_over_the_table():
    curve = [[0.1, 1e-3], [0.2, 1e-3], [0.5, 1e-4], [0.5001, 1e-5], [1, 1e-6], [1.5, 1e-6], [2, 0]]
    expected = quadrature.failure_frequency(*zip(*curve, strict=True), 0.6, 0.4, "none")
    assert seis("PF_STEPS", curve, 0.6, 0.4, 10_000) == close(expected, 1e-6)


def test_contributions_are_each_segments_own():
    header, *rows = seis("PF_CONTRIB", POINTS, 3, 0.4)
    assert header == ["From", "To", "Frequency", "Share", "Cumulative"]
    assert [row[1] for row in rows] == [*LEVELS[1:], "infinite"]
    for i, row in enumerate(rows[:-1]):
        pair = slice(i, i + 2)
        assert row[2] == close(
            quadrature.failure_frequency(LEVELS[pair], FREQUENCIES[pair], 3, 0.4, "none"), 1e-10
        )
    assert rows[-1][4] == 1


def test_contributions_add_up_whatever_the_levels():
    rng = np.random.default_rng(7)
    for _ in range(150):
        levels, frequencies = awkward_curve(rng)
        median, beta = awkward_fragility(rng, levels)
        expected = quadrature.failure_frequency(levels, frequencies, median, beta)
        if expected < 1e-250:
            continue
        edges = levels[0] * np.exp(rng.uniform(-2, 7, (rng.integers(1, 6), 1)))
        for chosen in (None, edges):
            _, *rows = seis(
                "PF_CONTRIB", np.column_stack([levels, frequencies]), median, beta, chosen
            )
            assert all(row[2] >= 0 for row in rows)
            assert sum(row[2] for row in rows) == close(expected, 1e-9)


def test_the_frequency_left_at_a_zero_level_is_counted_below_it():
    _, *rows = seis("PF_CONTRIB", [[1, 1e-3], [2, 1e-4], [4, 0]], 0.1, 0.1, [[0, 2, 4, 9]])
    assert [row[2] for row in rows] == close([9e-4, 1e-4, 0])


def test_design_spectrum_rows():
    spectra = [
        ["SA", "plain", "filtered", "short"],
        [0.01, 1e-2, 5e-5, 1e-2],
        [0.1, 1e-4, 5e-5, 1e-4],
        [0.3, 1e-5, 1e-5, None],
        [3.0, 1e-9, 1e-9, None],
    ]
    _, plain, filtered, short = seis("GMRS", spectra)
    factor = 0.6 * 3**0.8
    assert plain[:7] == close(["plain", 0.1, 0.3, 3, factor, 0.1 * factor, "DF"])
    assert filtered[:7] == close(["filtered", 0, 0.3, "infinite", "infinite", 0.135, "0.45 floor"])
    levels, frequencies = zip(*(row[:2] for row in spectra[1:]), strict=True)
    median = plain[7] * math.exp(2.3263478740408408 * 0.4)
    assert quadrature.failure_frequency(levels, frequencies, median, 0.4) == close(1e-5, 1e-9)
    assert short[1] == 0.1
    assert_error(short[5], "#N/A", "curve short", "1e-05")


FACTORS = [["Strength", 2.0, 0.3, 0.0], ["Ductility", 1.5, 0.4, 0.12], ["Damping", 1.0, 0.0, 0.05]]


@pytest.mark.parametrize(
    "rows",
    [
        FACTORS,
        [row[1:] for row in FACTORS],
        [["Shear wall", None, None, None], ["Factor", "F", "β_R", "β_U"], *FACTORS, [None] * 4],
        [
            ["Uncertainty", "Median factor", "Random", "Note"],
            *[[u, f, r, n] for n, f, r, u in FACTORS],
        ],
        [["Name", "Median", "BetaR", "BetaU", "BetaC"], *[[*row, 9.0] for row in FACTORS]],
        [[i + 1, *row[1:]] for i, row in enumerate(FACTORS)],
    ],
)
def test_separation_of_variables(rows):
    header, found = seis("SOV", rows, 0.2)
    assert header == ["Median", "BetaR", "BetaU", "BetaC", "HCLPF"]
    hclpf = 0.6 * math.exp(-1.6448536269514722 * 0.63)
    assert found == close([0.6, 0.5, 0.13, math.hypot(0.5, 0.13), hclpf])


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        ([*FACTORS, ["Soil", 1.2, None, 0.1]], "#VALUE!", "row 4 has blank for BetaR"),
        ([*FACTORS, ["Soil", None, None, None]], "#VALUE!", "row 4"),
        ([*FACTORS, ["Soil", 0.0, 0.1, 0.1]], "#NUM!", "row 4, median is 0"),
        ([[*row[1:], 0.5] for row in FACTORS], "#VALUE!", "4 columns"),
    ],
)
def test_faulty_factors(rows, code, words):
    assert_error(seis("SOV", rows), code, words)


def test_a_sharp_capacity_on_a_point_has_exactly_its_frequency():
    steep = [[0.14105162549506634, 1.1948370144885462e-3], [0.14105162550627137, 5.2867229e-13]]
    for level, frequency in steep:
        assert seis("PF", [[0.1, 1e-2], *steep], level, 0) == frequency
    assert seis("PF", POINTS, 4.663, 0, "none") == 0
