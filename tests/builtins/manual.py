"""Write the manual's list of functions from the table: python -m tests.builtins.manual"""

import re

from tests.helpers import ROOT
from xlseis.recalc.builtins import all_builtins
from xlseis.recalc.forms import FORMS

PAGE = ROOT / "udf_docs" / "formulas.md"
_LIST = re.compile(r"(?<=<!-- generated -->\n).*(?=<!-- end -->)", re.DOTALL)
#: How a file spells the @ and # operators.
_OPERATORS = {"SINGLE", "ANCHORARRAY"}


def with_current_list(page):
    families = {"Choices and names": sorted(set(FORMS) - _OPERATORS)}
    for name, builtin in sorted(all_builtins().items()):
        families.setdefault(builtin.family, []).append(name)
    rows = [f"| {title} | {', '.join(names)} |\n" for title, names in sorted(families.items())]
    count = sum(map(len, families.values()))
    text = f"\nThere are {count}.\n\n| Family | Functions |\n|---|---|\n{''.join(rows)}\n"
    page, found = _LIST.subn(lambda match: text, page)
    assert found == 1
    return page


if __name__ == "__main__":
    PAGE.write_text(with_current_list(PAGE.read_text("utf-8")), "utf-8", newline="\n")
