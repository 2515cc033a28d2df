"""The manual does what it says."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from tests.helpers import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "udf_docs").rglob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def test_the_tutorial(tmp_path, monkeypatch):
    page = ROOT / "udf_docs" / "tutorial.md"
    monkeypatch.chdir(tmp_path)
    Path("site.csv").write_text(blocks(page, "csv")[0])
    steps = "".join(blocks(page, "console")).split("$ xlseis ")[1:]
    assert len(steps) > 5
    for step in steps:
        command, *shown = step.splitlines()
        result = run(*shlex.split(command))
        assert result.exit_code == ("FAIL" in step or "#NUM!" in step), command
        for line in shown:
            assert line.removesuffix("...") in result.output, command

    session = doctest.DocTestParser().get_doctest(blocks(page, "pycon")[0], {}, "tutorial", "", 0)
    failed, tried = doctest.DocTestRunner().run(session)
    assert tried and not failed


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest.*", text_of(PAGES[0]), re.MULTILINE)
    assert command in text_of(ROOT / ".ci" / "run").splitlines()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
