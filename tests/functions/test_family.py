import numpy as np
import pytest

from tests.core import quadrature
from tests.functions.calls import assert_error, seis
from tests.helpers import close
from xlseis.functions.samples import CURVES

FAMILY = CURVES.rows
LEVELS, *FREQUENCIES = zip(*FAMILY[1:], strict=True)
WEIGHTS = [[0.3, 0.5, 0.2]]


def test_the_mean_is_a_hazard_table():
    mean = seis("HAZARD_MEAN", FAMILY)
    assert [row[1] for row in mean[1:]] == close(np.mean(FREQUENCIES, axis=0))
    assert seis("HAZARD_CHECK", mean) == "OK"


@pytest.mark.parametrize(("fractile", "curve"), [(0, 0), (0.1, 0), (0.11, 1), (0.8, 1), (1, 2)])
def test_a_fractile_is_the_first_curve_to_reach_it(fractile, curve):
    found = seis("HAZARD_FRACTILE", FAMILY, fractile, [[0.1], [0.7], [0.2]])
    assert [row[1] for row in found[1:]] == list(FREQUENCIES[curve])


def test_curves_on_different_levels_and_with_zeros():
    family = [
        [0.05, 1e-2, None],
        [0.1, 1e-3, 1e-2],
        [0.2, None, 1e-3],
        [0.4, 1e-5, 0],
        [0.8, 0, None],
    ]
    assert seis("HAZARD_MEAN", family)[1:] == [
        close(row) for row in ([0.1, 5.5e-3], [0.2, 5.5e-4], [0.4, 5e-6], [0.8, 0])
    ]


def test_weights_are_checked_and_scaled():
    assert_error(seis("HAZARD_MEAN", FAMILY, [[0.5, 0.5]]), "#VALUE!", "2 values for 3 curves")
    assert_error(seis("HAZARD_MEAN", FAMILY, [[0.3, 0.3, 0.3]]), "#NUM!", "add up to 0.9")
    assert_error(seis("HAZARD_MEAN", FAMILY, [[0.6, 0.6, -0.2]]), "#NUM!", "-0.2")
    thirds = seis("HAZARD_MEAN", FAMILY, [["Weight", 0.333, 0.333, 0.333, None]])
    assert thirds[1][1] == close(4.4e-3 / 3)


@pytest.mark.parametrize(("beta_r", "beta_u"), [(0.25, 0.35), (0.0, 0.4), (0.4, 0.05)])
def test_fractiles_against_plain_monte_carlo(beta_r, beta_u):
    """The share of samples under each fractile is that fractile, within four standard errors."""
    family = [[*row, 0 if row[0] > 1 else row[2] * 2] for row in FAMILY[1:]]
    weights, count = [0.3, 0.4, 0.2, 0.1], 200_000
    rng = np.random.default_rng(8)
    samples = []
    for column, size in enumerate(rng.multinomial(count, weights), start=1):
        medians = 0.9 * np.exp(beta_u * rng.standard_normal((size, 1)))
        samples += seis("PF", [[row[0], row[column]] for row in family], medians, beta_r)
    fractiles = np.array([0.05, 0.16, 0.5, 0.84, 0.95])
    (found,) = seis("PF_FRACTILE", family, 0.9, beta_r, beta_u, [list(fractiles)], [weights])
    under = (np.array(samples) <= found).mean(axis=0)
    assert (np.abs(under - fractiles) < 4 * np.sqrt(fractiles * (1 - fractiles) / count)).all()


def test_one_curve_gives_pf_at_the_shifted_median():
    median = 0.9 * np.exp(-0.35 * 1.6448536269514722)
    expected = quadrature.failure_frequency(LEVELS, FREQUENCIES[1], median, 0.25)
    assert seis("PF_FRACTILE", FAMILY, 0.9, 0.25, 0.35, 0.95, [[0, 1, 0]]) == close(expected, 1e-9)


def test_without_uncertainty_a_fractile_is_one_curves_pf():
    expected = [quadrature.failure_frequency(LEVELS, h, 0.9, 0.25) for h in FREQUENCIES]
    found = seis("PF_FRACTILE", FAMILY, 0.9, 0.25, 0, [[0.3, 0.5, 0.9]], WEIGHTS)
    assert found == [close(expected, 1e-9)]


def test_a_fractile_in_the_gap_between_two_curves_is_midway():
    """Two parallel lines and a small β_U: by symmetry the median is their geometric mean."""
    family = [[1e-3, 1e4, 1e6], [1e3, 1e-14, 1e-12]]
    low = 1e-5 * np.exp((3 * 0.2) ** 2 / 2)
    assert seis("PF_FRACTILE", family, 1, 0.2, 0.05, 0.5) == close(10 * low, 1e-9)


def test_fractile_curves_are_not_averaged_unasked():
    fractiles = [["PGA", "16th", "Mean", "84th"], *FAMILY[1:]]
    assert_error(seis("HAZARD_MEAN", fractiles), "#VALUE!", "fractile curves")
    assert seis("HAZARD_MEAN", fractiles, [[0, 1, 0]])[1] == [0.1, 1e-3]
