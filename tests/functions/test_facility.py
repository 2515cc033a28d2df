import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core import quadrature
from tests.functions.calls import assert_error, seis
from tests.helpers import close
from xlseis.functions.facility import LPF_CURVE

CURVE = LPF_CURVE.rows


def test_hadjians_whole_chain():
    header, *points = seis("DESIGN_POINTS", 100, CURVE)
    assert header == ["Point", "Dose", "LPF", "DI", "LOC"]
    assert points == [
        close(["25 rem", 25, 0.25, 0.45, 1e-5]),
        close(["5 rem", 5, 0.05, 0.15, 4e-4]),
    ]
    printed = [(4.29, 1.72, 3.9), (1.59, 0.64, 2.4)]
    for (*_, damage, likelihood), expected in zip(points, printed, strict=True):
        factor = seis("DF50", 4e-4, likelihood, 3.72, 0.5)
        load = seis("LOAD_FACTOR", factor, 0.9, 1.12, 2)
        ductility = seis("DUCTILITY", damage, 6, 1.5)
        assert (round(factor, 2), round(load, 2), round(ductility, 1)) == expected


@pytest.mark.parametrize(
    ("dose", "names"), [(25, ["25 rem", "5 rem"]), (24.9, ["5 rem"]), (4, []), (0, [])]
)
def test_only_points_that_the_dose_can_reach(dose, names):
    assert [row[0] for row in seis("DESIGN_POINTS", dose, CURVE)[1:]] == names


def test_between_points_and_the_elastic_point():
    _, high, _, elastic = seis("DESIGN_POINTS", 40, CURVE[::-1][:-1], 1e-2)
    assert high[3] == close(0.725)
    assert elastic == ["Elastic", 0, 0, 0, 1e-2]


def test_a_flat_stretch_gives_the_least_damage():
    curve = [["LPF", "Damage index"], [0, 0], [0.25, 0.3], [0.25, 0.6], [1, 1]]
    assert seis("DESIGN_POINTS", 100, curve)[1][3] == close(0.3)


def test_curves_that_do_not_reach():
    assert len(seis("DESIGN_POINTS", 100, [[0, 0], [1, 0.2]])) == 2  # collapse gives 20 rem
    assert_error(seis("DESIGN_POINTS", 100, [[0, 0], [0.5, 0.2]]), "#N/A", "extend it to DI 1")
    assert_error(seis("DESIGN_POINTS", 100, [[0, 0.1], [1, 1]]), "#N/A", "undamaged")
    assert_error(seis("DESIGN_POINTS", 100, [[0, 0], [0.5, 0.6], [1, 0.5]]), "#NUM!", "falls")
    assert_error(seis("DESIGN_POINTS", 100, [[0, 0], [1, 100]]), "#NUM!", "row 2, LPF is 100")


def test_consequence_limits_belong_to_the_worse_category():
    doses = [[0, 4.999, 5, 24.999, 25 / 39 * 39, 25 - 4e-15]]
    expected = ["Low", "Low", "Intermediate", "Intermediate", "High", "High"]
    assert seis("CONSEQUENCE", doses) == [expected]


def test_equation_4_is_the_risk_integral_on_a_straight_line():
    line = [1, 2], [4e-4, 4e-4 * 2**-3.72]
    expected = quadrature.failure_frequency(*line, 4.29, 0.5, "both")
    assert seis("LOC", 4e-4, 4.29, 3.72, 0.5) == close(expected, 1e-9)


@given(st.floats(1e-8, 1e-2), st.floats(1, 8), st.floats(0, 1))
def test_loc_inverts_df50(target, k_h, zeta):
    assert seis("LOC", 4e-4, seis("DF50", 4e-4, target, k_h, zeta), k_h, zeta) == close(target)


@given(st.floats(0.01, 1), st.floats(2, 10), st.floats(0.5, 3), st.floats(0, 1.5))
def test_di_inverts_ductility(damage, ultimate, alpha, onset):
    ductility = seis("DUCTILITY", damage, ultimate, alpha, onset)
    assert seis("DI", ductility, ultimate, alpha, onset) == close(damage, 1e-10)


def test_damage_is_held_between_0_and_1():
    assert seis("DI", [[0.5, 9]], 6, 1.5) == [[0, 1]]
    assert_error(seis("DUCTILITY", 1.2, 6, 1.5), "#NUM!", "damage_index is 1.2")
    assert_error(seis("DUCTILITY", 0.5, 1, 1.5), "#NUM!", "ultimate is 1")
