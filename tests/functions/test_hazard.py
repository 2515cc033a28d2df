import math

import numpy as np

from tests.core.curves import awkward_curve
from tests.functions.calls import POINTS, assert_error, seis
from tests.helpers import close
from xlseis import HazardCurve

FILTERED = [[0.01, 5e-5], [0.05, 5e-5], [0.1, 5e-5], [0.4, 5e-7]]
ZEROS = [[1, 1e-3], [2, 1e-4], [4, 0], [8, 0]]


def test_points_of_the_table_come_back_exactly():
    levels, frequencies = ([[row[i]] for row in POINTS] for i in (0, 1))
    assert seis("HAZARD", POINTS, levels) == frequencies
    assert seis("UHS", POINTS, frequencies) == levels


def test_rounding_does_not_fall_off_the_table():
    assert seis("UHS", POINTS, math.nextafter(1e-7, 0)) == 4.663
    assert seis("HAZARD", POINTS, math.nextafter(0.753, 0)) == 1e-3


def test_off_the_table_needs_asking_for():
    assert_error(seis("HAZARD", POINTS, 5.0), "#N/A", "level is 5", "4.663")
    assert_error(seis("UHS", POINTS, 1e-2), "#N/A", "frequency is 0.01")
    assert seis("HAZARD", POINTS, 4.663**2 / 3.627, True) == close(1e-8)
    assert seis("UHS", POINTS, 1e-2, 1) == close(0.753**2 / 1.627)
    assert_error(seis("UHS", POINTS, 1e-2, 2), "#VALUE!", "TRUE or FALSE")


def test_a_flat_start():
    assert seis("UHS", FILTERED, [[1e-4, 5e-5, 5e-6]]) == [close([0, 0.1, 0.2])]
    assert seis("UHS", FILTERED, 1e-4, True) == 0


def test_a_flat_end():
    flat = [[1, 1e-3], [2, 1e-4], [3, 1e-4]]
    assert seis("UHS", flat, 1e-4) == 3
    assert_error(seis("UHS", flat, 1e-5, True), "#N/A", "flat")


def test_trailing_zeros():
    assert seis("HAZARD", ZEROS, [[math.sqrt(8), 4, 100]]) == [close([10**-4.5, 0, 0])]
    assert seis("UHS", ZEROS, [[10**-4.5, 1e-9]]) == [close([math.sqrt(8), 4])]


def test_the_uniform_hazard_level_inverts_the_curve():
    rng = np.random.default_rng(6)
    for _ in range(200):
        curve = HazardCurve(*awkward_curve(rng))
        if curve.slopes[-1] > 0:
            wanted = np.geomspace(*curve.frequencies[[0, -1]], 9)[1:-1]
            assert curve.frequency_at(curve.level_at(wanted)) == close(wanted, 1e-9)
