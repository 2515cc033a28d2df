"""What tests of every part need."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from xlseis.cli import cli

ROOT = Path(__file__).parents[1]
WORKBOOKS = sorted((ROOT / "workbooks").glob("[!~]*.xlsx"))


def close(expected, rel=1e-12):
    """Relative only: pytest's default would call every frequency under 1e-12 equal."""
    if isinstance(expected, list):
        return [one if isinstance(one, str) else close(one, rel) for one in expected]
    return pytest.approx(expected, rel=rel, abs=0)


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def run(*words):
    """The result of the command `xlseis`, run in this process."""
    return CliRunner().invoke(cli, list(map(str, words)), catch_exceptions=False)


def converting(soffice, folder):
    """LibreOffice's command to recompute the workbooks named after it into `folder`/out."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    return [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
