from tests.helpers import ROOT
from xlseis.functions import reference


def test_the_committed_pages_are_current():
    folder = ROOT / reference.FOLDER
    committed = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
    assert committed == reference.pages(), "run: python -m xlseis.functions.reference"
