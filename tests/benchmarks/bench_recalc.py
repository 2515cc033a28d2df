"""`xlseis recalc` beside LibreOffice, file to file, start-up included.

Each row has a name, a median, a beta, a failure frequency on a 20-point curve, and a verdict.
Ours calls SEIS_PF; LibreOffice has the same exact integral in plain formulas.

    python -m tests.benchmarks.bench_recalc
"""

import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import xlsxwriter

import xlseis
from tests.helpers import converting

LEVELS = np.geomspace(0.02, 6, 20)
FREQUENCIES = 2e-2 * np.exp(-1.1 * np.log(LEVELS / 0.02) - 0.15 * np.log(LEVELS / 0.02) ** 2)

OURS = "=SEIS_PF(Curve!$A$1:$B$20,B{row},C{row})"
# Curve has each segment's level, frequency, slope and end; the last one has no end to speak of.
PLAIN = (
    "=Curve!$B$1*NORMSDIST(LN(Curve!$A$1/B{row})/C{row})+SUMPRODUCT(Curve!$B$1:$B$20"
    "*EXP(Curve!$C$1:$C$20*LN(Curve!$A$1:$A$20/B{row})+(Curve!$C$1:$C$20*C{row})^2/2)"
    "*(NORMSDIST(LN(B{row}/Curve!$A$1:$A$20)/C{row}-Curve!$C$1:$C$20*C{row})"
    "-NORMSDIST(LN(B{row}/Curve!$D$1:$D$20)/C{row}-Curve!$C$1:$C$20*C{row})))"
)

#: Started afresh for each run: a child's peak memory counts that of the process it forks from.
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


class Cost(NamedTuple):
    seconds: float
    processor: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:6.2f} s ({self.processor:.2f} s of CPU, {self.megabytes:.0f} MB)"


def cost(command):
    started = time.perf_counter()
    if os.name == "nt":
        subprocess.run(command, check=True, capture_output=True, timeout=600)
        return Cost(time.perf_counter() - started, np.nan, np.nan)
    measured = [sys.executable, "-S", "-c", MEASURE, *command]
    output = subprocess.run(measured, check=True, capture_output=True, timeout=600).stdout
    return Cost(time.perf_counter() - started, *map(float, output.split()))


def build(path, rows, formula):
    """With no saved values, so that both programs must compute them all."""
    draw = np.random.default_rng(1)
    medians, betas = draw.uniform(0.5, 4, rows), draw.uniform(0.25, 0.7, rows)
    slopes = -np.diff(np.log(FREQUENCIES)) / np.diff(np.log(LEVELS))
    with xlsxwriter.Workbook(path) as book:
        sheet, curve = book.add_worksheet("Risk"), book.add_worksheet("Curve")
        for column, values in enumerate(
            (LEVELS, FREQUENCIES, [*slopes, slopes[-1]], [*LEVELS[1:], 1e30])
        ):
            curve.write_column(0, column, values)
        for row, (median, beta) in enumerate(zip(medians, betas, strict=True), 1):
            sheet.write_row(row - 1, 0, (f"Item {row}", round(median, 3), round(beta, 3)))
            sheet.write_formula(row - 1, 3, formula.format(row=row), None, "")
            sheet.write_formula(row - 1, 4, f'=IF(D{row}<=1E-5,"PASS","FAIL")', None, "")
    return path


def results(path):
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    frequencies, verdicts = zip(*book["Risk"].iter_rows(min_col=4, values_only=True), strict=True)
    book.close()
    return np.array(frequencies, dtype=float), verdicts


def main():
    soffice = shutil.which("soffice") or sys.exit("LibreOffice is not installed")
    compileall.compile_dir(Path(xlseis.__file__).parent, quiet=1)  # as pip does on installing
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def ours(rows):
            book = build(folder / f"{rows}.xlsx", rows, OURS)
            return [
                sys.executable,
                "-m",
                "xlseis",
                "recalc",
                book,
                "-o",
                folder / f"{rows}-out.xlsx",
            ]

        commands = {
            "xlseis, 10,000 rows": ours(10_000),
            "LibreOffice, 10,000 rows": [
                *converting(soffice, folder),
                build(folder / "plain.xlsx", 10_000, PLAIN),
            ],
            "xlseis, 100,000 rows": ours(100_000),
        }
        # In turn, and the best of each, so that neither pays for a first start or a busy moment.
        rounds = [[cost(command) for command in commands.values()] for _ in range(4)]
        small, peer, large = best = [min(costs) for costs in zip(*rounds, strict=True)]
        mine, theirs = results(folder / "10000-out.xlsx"), results(folder / "out" / "plain.xlsx")

    difference = np.abs(mine[0] / theirs[0] - 1).max()
    assert difference < 1e-9 and mine[1] == theirs[1], "the programs disagree"
    for label, spent in zip(commands, best, strict=True):
        print(f"{label:26}{spent}")
    print(f"The verdicts are the same, and the frequencies within {difference:.1e}.")
    print(f"{peer.seconds / small.seconds:.1f} times as fast as LibreOffice (target: 3).")
    print(
        f"Ten times the rows take {large.seconds / small.seconds:.1f} times as long (target: 11)."
    )


if __name__ == "__main__":
    main()
