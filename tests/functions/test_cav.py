import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core import cav_model
from tests.core.quadrature import normal
from tests.functions.calls import assert_error, seis
from tests.helpers import close

PGA = [[2e-3, 5.0, 0.08, 0.7], [2e-4, 7.0, 0.15, 0.6]]
SPECTRAL = [[*PGA[0], 0.15, 0.75, 0.8], [*PGA[1], 0.35, 0.65, 0.5]]
LEVELS = [0.005, 0.03, 0.1, 0.5, 3.0]


def hazard(scenarios, *rest, levels=LEVELS):
    return [row[1] for row in seis("CAV_HAZARD", scenarios, [levels], *rest)[1:]]


def test_cav_of_a_sine_counts_only_the_strong_seconds():
    time = np.arange(6000) * 0.001
    peak = np.array([0.02, 0.1, 0.024, 0.3, 0.025, 0.0])[np.arange(6000) // 1000]
    record = (peak * np.sin(2 * np.pi * time))[:, None]
    assert seis("CAV", record, 0.001) == close((0.1 + 0.3 + 0.025) * 2 / math.pi, 1e-5)


def test_a_sample_on_the_second_starts_the_next_window():
    record = [["Acceleration (g)"], *[[0.01]] * 300, *[[0.1]] * 50, [None]]
    assert seis("CAV", record, 0.01) == close(0.05)


def test_faulty_records():
    assert_error(seis("CAV", [[0.1], [None], [0.1]], 0.01), "#VALUE!", "cell 2 is blank")
    assert_error(seis("CAV", [[0, 0.1], [0.01, 0.2]], 0.01), "#VALUE!", "one row or one column")
    assert_error(seis("CAV", [[0.1, 0.2]], 5), "#NUM!", "time_step is 5")


@given(st.floats(0, 3), st.floats(4, 8.5), st.floats(150, 3000), st.floats(0.01, 1))
def test_probability_follows_the_equations(pga, magnitude, vs30, threshold):
    expected = cav_model.probability(pga, magnitude, vs30, threshold)
    assert seis("CAV_PROB", pga, magnitude, vs30, threshold) == close(expected, 1e-10)


def test_the_conventional_curve():
    expected = [sum(s[0] * normal(math.log(s[4] / z) / s[5]) for s in SPECTRAL) for z in LEVELS]
    assert hazard(SPECTRAL) == close(expected)


@pytest.mark.parametrize("scenarios", [PGA, SPECTRAL])
def test_threshold_zero_is_the_conventional_curve(scenarios):
    assert hazard(scenarios, 760, 0) == hazard(scenarios)


def test_a_vanishing_threshold_approaches_it_above_the_least_pga():
    assert hazard(PGA, 760, 1e-30)[1:] == close(hazard(PGA)[1:], 1e-10)


def test_the_filtered_curve_against_brute_force():
    rng = np.random.default_rng(9)
    for number in range(24):
        scenario = [1e-3, rng.uniform(4, 8), 10 ** rng.uniform(-2.5, 0), rng.uniform(0.3, 1)]
        if number % 3:
            rho = rng.choice([rng.uniform(-0.5, 0.95), 0.999, 0.0], p=[0.7, 0.2, 0.1])
            scenario += [scenario[2] * rng.uniform(0.5, 3), rng.uniform(0.4, 0.9), float(rho)]
        vs30 = rng.uniform(200, 2800)
        expected = [cav_model.filtered_rate(scenario, z, vs30) for z in LEVELS]
        assert hazard([scenario], vs30) == close(expected, 1e-7), scenario


def test_a_filtered_curve_starts_flat_and_feeds_the_design_motion():
    rare = [[rate / 10, *rest] for rate, *rest in PGA]
    table = seis("CAV_HAZARD", rare, [list(np.geomspace(0.005, 3, 20))], 760)
    assert seis("UHS", table, 1e-4) == 0
    assert seis("GMRS", table)[1][6] == "0.45 floor"


def test_columns_are_found_by_header():
    header = ["Source", "Mw", "Sigma PGA", "Median PGA (g)", "Annual rate", "Distance"]
    rows = [["fault", m, sigma, median, rate, 10] for rate, m, median, sigma in PGA]
    assert hazard([header, *rows], 760) == hazard(PGA, 760)


def test_faulty_scenarios():
    header = ["Rate", "Magnitude", "Median PGA", "Sigma PGA", "Median SA", "Sigma SA"]
    partial = [header, *(row[:6] for row in SPECTRAL)]
    assert_error(seis("CAV_HAZARD", partial, 0.1), "#VALUE!", "Correlation")
    assert_error(seis("CAV_HAZARD", [SPECTRAL[0], [*PGA[1], 0.3, 0.6, 1.2]], 0.1), "#NUM!", "row 2")
    assert_error(seis("CAV_HAZARD", PGA, 0.1, [[760, 800]]), "#VALUE!", "vs30", "one cell")
