"""Public fault trees and event trees, against their published figures and a live SCRAM."""

import csv
import json
import math

import pytest

from tests.functions.calls import POINTS, seis
from tests.helpers import close
from tests.plant.models import cut_set_count, probabilities, scram_probabilities, tables
from xlseis.errors import FileError
from xlseis.formats.openpsa import read_model

ARALIA = [
    *("baobab1", "baobab2", "cea9601", "chinese", "das9201", "das9203", "das9205", "das9207"),
    *("das9209", "das9601", "edf9202", "edf9204", "edf9205", "edfpa14p", "edfpa15b", "elf9601"),
    *("ftr10", "isp9601", "isp9603", "isp9605"),
]
#: Its NOT gates take the diagram of its cut sets past the node limit.
UNCOUNTED = "cea9601"
FAULT_TREES = {
    "Chinese": "Chinese/*",
    "Baobab1": "Baobab/*",
    "ne574": "ne574/*",
    "TwoTrain": "TwoTrain/*",
    "ThreeMotor": "ThreeMotor/three_motor.xml",
}


def files(data, pattern):
    return sorted((data / "plant" / "open-psa").glob(pattern))


def expected(data, folder):
    return json.loads((data / "plant" / folder / "expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("tree", ARALIA)
def test_aralia(data, tree):
    folder = data / "plant" / "aralia"
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        published = {row["tree"]: row for row in csv.DictReader(stream)}
    assert sorted(published) == ARALIA
    model = read_model([folder / f"{tree}.xml"])
    (found,) = probabilities(model).values()
    assert found == close(float(published[tree]["published_probability"]), 5e-6)
    if tree != UNCOUNTED:
        assert cut_set_count(model) == float(published[tree]["published_cut_sets"])


def test_leading_cut_sets_among_eighty_billion(data):
    model = read_model([data / "plant" / "aralia" / "das9209.xml"])
    rows = seis("CUTSETS", POINTS, *tables(model), model.tops[0].expression)[1:]
    chance = {event.name: event.probability for event in model.components}
    assert len({row[0] for row in rows}) == 20
    for text, frequency, *_ in rows:
        assert frequency == close(1e-3 * math.prod(map(chance.get, text.split(" AND "))))


@pytest.mark.parametrize("name", FAULT_TREES)
def test_scrams_fault_trees(data, name):
    figures, model = expected(data, "open-psa")[name], read_model(files(data, FAULT_TREES[name]))
    (found,) = probabilities(model).values()
    assert found == close(figures["exact"], 5e-5)
    rows = seis("CUTSETS", POINTS, *tables(model), model.tops[0].expression, 100_000)[1:]
    assert len(rows) == figures["mcs"]
    assert min(1, sum(row[1] for row in rows) / 1e-3) == close(figures["rare"], 2e-4)


def test_published_sequences(data):
    figures = expected(data, "open-psa")
    for pattern, sequences in (
        ("ThreeMotor/*", figures["ThreeMotor"]["sequences"]),
        ("EventTrees/gas_leak/*", figures["gas_leak_reactive"]),
    ):
        found = probabilities(read_model(files(data, pattern)))
        assert {name: found[name] for name in sequences} == pytest.approx(sequences, abs=1e-5)
    bin_7 = probabilities(read_model(files(data, "*BIN7*")))
    assert bin_7["S1142"] * 1.02e-8 == close(9.623e-9, 1e-4)


@pytest.mark.parametrize("pattern", ["ThreeMotor/*", "EventTrees/gas_leak/*", "*BIN7*", "Baobab/*"])
def test_scram_agrees(data, scram, tmp_path, pattern):
    model = read_model(files(data, pattern))
    ours, theirs = probabilities(model), scram_probabilities(scram, files(data, pattern), tmp_path)
    assert theirs
    assert {name: ours[name] for name in theirs} == close(theirs, 1e-5)
    for tree in model.trees:
        rows = seis("SEQUENCES", POINTS, *tables(model), [tree.header, *tree.rows])
        totals = {row[1]: row[2] / 1e-3 for row in rows if row[0] == "Total"}
        assert totals == close({name: theirs[name] for name in totals}, 1e-5)


def test_a_published_model_that_lacks_a_gate_is_refused(data):
    with pytest.raises(FileError, match='line 361: gate "G3" is not defined'):  # as SCRAM says too
        read_model(files(data, "*BIN4*"))


def test_mastodons_fault_tree(data):
    def rows(name):
        lines = (
            (data / "plant" / "mastodon" / "fta" / name).read_text(encoding="utf-8").splitlines()
        )
        return [[cell.strip() for cell in line.split(",")] for line in lines]

    figures = expected(data, "mastodon")["logic2"]
    logic = [[gate, f" {kind} ".join(inputs)] for gate, kind, *inputs in rows("logic2.txt")]
    given = [["Name", "Kind", "Probability"], *rows("logic2_bas_events_PE.txt")], logic, "TOP"
    assert seis("PLANT_FRAGILITY", *given, 0.0) == close(figures["exact"], 1e-6)
    found = [row[0].split(" AND ") for row in seis("CUTSETS", POINTS, *given)[1:]]
    assert sorted(found) == sorted(figures["cut_sets"])


def test_mastodons_example_8(data):
    text = (data / "plant" / "mastodon" / "ex08" / "seismic_hazard_2015.csv").read_bytes().decode()
    curve = [line.split(",") for line in text.replace("\r", "").splitlines()]
    parts = [
        ["Name", "Median", "Beta", "Probability"],
        ["STR", 2.11, 0.5022, None],
        ["D", "", "", 1],
    ]
    assert seis("PLANT_PF", curve, parts, [["TE", "STR AND D"]], "TE") == close(3.7494197e-6, 1e-7)
