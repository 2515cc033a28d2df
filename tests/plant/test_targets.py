"""Allocation against a grid search; Hakata's table; the risk curve."""

import itertools
import math
import random

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtr

from tests.functions.calls import POINTS, assert_error, seis
from tests.helpers import close, turned
from tests.plant.enumeration import NO_GATES, Part, reference_plant, table
from xlseis.functions import FUNCTIONS
from xlseis.functions.plant.common import GATES, PARTS, PATHS
from xlseis.functions.plant.insights import CONSEQUENCES, RELEASES

SHORT = [[0.2, 1e-3], [2.0, 1e-6]]  # one line, of slope 3
TOPS = {
    "A OR B OR C": lambda a, b, c: 1 - (1 - a) * (1 - b) * (1 - c),
    "A AND B AND C": lambda a, b, c: a * b * c,
    "A OR B AND C": lambda a, b, c: a + (1 - a) * b * c,
    "A AND (B OR C)": lambda a, b, c: a * (b + c - b * c),
    "ATLEAST(2, A, B, C)": lambda a, b, c: a * b + a * c + b * c - 2 * a * b * c,
    "A AND NOT B OR C": lambda a, b, c: c + (1 - c) * a * (1 - b),
}


def fed_back(points, rows, gates, top, answer):
    new = {row[0]: row[2] for row in answer[1:]}
    header = ["HCLPF" if title == "Median" else title for title in rows[0]]
    changed = [[row[0], new.get(row[0]), *row[2:]] for row in rows[1:]]
    return seis("PLANT_PF", points, [header, *changed], gates, top)


@pytest.mark.parametrize(("seed", "top"), list(enumerate([*TOPS, *TOPS])))
def test_no_point_of_a_grid_is_cheaper(seed, top):
    rng = random.Random(seed)
    rows = [["Name", "Median", "Beta", "Cost", "Max HCLPF"]]
    for name in "ABC":
        median, beta = rng.uniform(0.5, 1.2), rng.uniform(0.25, 0.6)
        most = median * math.exp(-2.3263478740408408 * beta) * rng.uniform(2.5, 5)
        rows.append([name, median, beta, rng.uniform(0.5, 3), most])
    target = seis("PLANT_PF", SHORT, rows, NO_GATES, top) / 4
    answer = seis("ALLOCATE", SHORT, rows, NO_GATES, top, target)
    assert target * (1 - 1e-5) <= fed_back(SHORT, rows, NO_GATES, top, answer) <= target
    assert all(new[1] <= new[2] <= row[4] for new, row in zip(answer[1:], rows[1:], strict=True))

    edges = np.linspace(math.log(0.2), math.log(200), 401)
    falls, x = -np.diff(1e-3 * np.exp(-3 * (edges - edges[0]))), (edges[1:] + edges[:-1]) / 2
    steps = [np.linspace(0, math.log(r[4] / n[1]), 30) for r, n in zip(rows[1:], answer[1:])]  # noqa: B905
    grid = np.array(list(itertools.product(*steps)))
    a, b, c = (ndtr((x - math.log(r[1]) - u[:, None]) / r[2]) for r, u in zip(rows[1:], steps))  # noqa: B905
    frequencies = TOPS[top](a[:, None, None], b[None, :, None], c[None, None, :]) @ falls
    costs = grid[frequencies.ravel() <= target * 0.999] @ [row[3] for row in rows[1:]]
    assert sum(row[5] for row in answer[1:]) <= costs.min()


def test_the_example_is_the_least_along_the_target():
    plant = reference_plant()

    def cost(building):
        def excess(diesel):
            factors = {"BUILDING": math.exp(building), "DG-A": math.exp(diesel)}
            return math.log(plant.with_factors(factors).frequency() / 1e-5)

        return building + brentq(excess, 0.5, 1.5, xtol=1e-10)

    best = minimize_scalar(cost, bounds=(0.58, 0.66), options={"xatol": 1e-5})
    assert FUNCTIONS["SEIS_ALLOCATE"].example.agrees(3 * math.exp(best.x))


def test_a_group_rises_as_one_at_the_sum_of_its_costs():
    rows = table(reference_plant("DG").parts)
    answer = seis("ALLOCATE", POINTS, rows, GATES.rows, "CD", 1e-5)
    assert answer[3][1:] == answer[4][1:]
    assert fed_back(POINTS, rows, GATES.rows, "CD", answer) == close(1e-5, 1e-6)
    merged = [[*rows[0], "Cost"], *([*row, 1.0] for row in rows[1:3])]
    merged.append(["DG", 2.0, 0.5, 0.02**2, None, 2.0])
    alone = seis("ALLOCATE", POINTS, merged, NO_GATES, "BUILDING OR LOSP AND DG", 1e-5)
    assert sum(row[5] for row in answer[1:]) == close(sum(row[5] for row in alone[1:]), 1e-6)


def test_steps_are_raised_to_the_level_of_the_target():
    rows = table([Part("A", 1.0, 0.0), Part("B", 1.5, 0.0), Part("C", 9.0, 0.0)])
    answer = seis("ALLOCATE", POINTS, rows, NO_GATES, "A OR B OR C", 1e-5)
    assert [row[2] for row in answer[1:]] == close([2.603, 2.603, 9.0], 1e-4)
    assert fed_back(POINTS, rows, NO_GATES, "A OR B OR C", answer) <= 1e-5


def test_one_component_needs_its_required_capacity():
    answer = seis("ALLOCATE", POINTS, table([Part("A", 0.01, 0.4)]), NO_GATES, "A", 1e-5)
    assert answer[1][4] == close(3.6503429, 1e-6)


def test_a_target_already_met_costs_nothing():
    answer = seis("ALLOCATE", POINTS, PARTS.rows, GATES.rows, "CD", 1e-4)
    assert [(row[3], row[5]) for row in answer[1:]] == [(1, 0)] * 4


def test_a_target_out_of_reach_gives_the_lowest_frequency():
    rows = [["Name", "HCLPF", "Beta", "Max HCLPF"], ["A", 0.5, 0.4, 1.0]]
    lowest = seis("PF", POINTS, seis("MEDIAN", 1.0, 0.4), 0.4)
    assert_error(seis("ALLOCATE", POINTS, rows, NO_GATES, "A", 1e-6), "#N/A", f"{lowest:.4e}")
    assert_error(seis("ALLOCATE", POINTS, PARTS.rows, NO_GATES, "DG-A", 1e-6), "#N/A", "2.0000e-05")


@pytest.mark.parametrize(
    ("category", "low", "high"),
    [
        ("RVR", 1.5, 2.5),
        ("intake channel", 1.5, 2),
        ("Large LOCA", 1.5, 2),
        ("small-LOCA", 1, 1.5),
        ("SGTR", 1, 1.5),
        ("Mitigating systems", 1, 1),
        ("single passive", 1.2, 1.5),
        ("BUILDINGS", 1.5, 2),
        (4.0, 1.5, 2),
        ("Category 5", 1, 1),
    ],
)
def test_hakatas_table(category, low, high):
    _, row = seis("DID_TARGET", category, 0.2)
    assert row[:2] == close([0.2 * low, 0.2 * high])


def test_a_category_of_several_kinds_lists_them_and_others_are_refused():
    assert [row[2] for row in seis("DID_TARGET", 1, 0.2)[1:]] == [
        "Severe accident initiator",
        "Intake structure",
    ]
    assert_error(seis("DID_TARGET", "LOSP", 0.2), "#N/A", "sets no HCLPF")
    assert_error(seis("DID_TARGET", "pump", 0.2), "#VALUE!", '"pump"', '"Large LOCA"')
    assert_error(seis("DID_TARGET", "Building", 0), "#NUM!", "dbe is 0")


def test_risk_curve_in_every_layout():
    by_pair = [("Category", "Level", "Probability")]
    by_pair += [
        (n, r[0], r[i]) for i, n in ((1, "early"), (2, "LATE")) for r in CONSEQUENCES.rows[1:]
    ]
    spare = [("Title", None, None), *CONSEQUENCES.rows[:1], *CONSEQUENCES.rows[:0:-1], ("", "", "")]
    body = RELEASES.rows[1:]
    for releases in (
        RELEASES.rows,
        body[::-1],
        turned(body),
        turned(RELEASES.rows),
        [*body, ("OK", 1)],
    ):
        for consequences in (CONSEQUENCES.rows, turned(CONSEQUENCES.rows), by_pair, spare):
            header, *rows = seis("RISK_CURVE", releases, consequences)
            assert header == ["Consequence", "Frequency"]
            assert rows == [close([1, 7e-7]), close([10, 2.2e-7]), close([100, 2e-8])]


def test_risk_curve_takes_the_sequences_as_they_come():
    sequences = seis("SEQUENCES", POINTS, PARTS.rows, GATES.rows, PATHS.rows)
    found = seis("RISK_CURVE", sequences, [["Dose", "Damage"], [1, 0.5]])
    assert found[1] == close([1, 7.1269840e-5 / 2], 1e-7)


@pytest.mark.parametrize(
    ("consequences", "code", "words"),
    [
        ([["Dose", "Early"], [1, 0.5]], "#VALUE!", '"Late"'),
        ([["Dose", "Early", "Late", "Other"], [1, 0.5, 0.5, 0.5]], "#VALUE!", '"Other"'),
        ([["Dose", "Early", "Late"], [1, 0.5, None]], "#VALUE!", "blank"),
        ([["Dose", "Early", "Late"], [1, 0.5, 50]], "#NUM!", "0 to 1"),
        ([["Dose", "Early", "Late"], [1, 0.5, 0.1], [2, 0.6, 0.1]], "#NUM!", "rises"),
        ([[1, 0.5, 0.1], [2, 0.4, 0.1]], "#VALUE!", "no header"),
    ],
)
def test_faulty_consequences(consequences, code, words):
    assert_error(seis("RISK_CURVE", RELEASES.rows, consequences), code, words)


def test_what_is_free_is_raised_first():
    rows = [
        ["Name", "Median", "Beta", "Cost", "Max HCLPF"],
        ["A", 2, 0.4, 0, 2.0],
        ["B", 2, 0.4, 1, ""],
    ]
    answer = seis("ALLOCATE", POINTS, rows, NO_GATES, "A OR B", 1e-5)
    assert answer[1][2] == close(2.0)
    assert fed_back(POINTS, rows, NO_GATES, "A OR B", answer) == close(1e-5, 1e-6)
    answer = seis("ALLOCATE", POINTS, rows, NO_GATES, "A AND B", 1e-5)
    assert [row[5] for row in answer[1:]] == [0, 0]
    assert fed_back(POINTS, rows, NO_GATES, "A AND B", answer) <= 1e-5
