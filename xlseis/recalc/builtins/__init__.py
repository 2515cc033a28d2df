"""Excel's own functions and operators. Each gives Excel's value, or refuses.

A function is a thin entry: `@builtin("ROUND", "number integer")` over a body that takes plain
Python values, where `builtin` is the module's `Family`. The signature names the kind of each
argument (see `registry.KINDS`):

- `number`, `integer`, `text`, `logical`, `value` (any cell but an error) and `cell` (errors too)
  are scalar. They are coerced as Excel does, an error in one is the result, and an array in one
  runs the body for each element. `key` and `index` are `value` and `integer` for the few
  arguments that SUMPRODUCT does not turn to arrays; `lone_index` is an array only if no other
  argument is. `characters` is text that is counted, and `date` is a number or text for
  `serials.Calendar` to read. The `toolpak` kinds take no TRUE and give #N/A when skipped.
  `values` is a cell or a whole grid.
- `range` is a `Reference`, a grid or a cell, as it came. `ranges` may also be `Areas` (a union
  or 3-D reference), and `reference` is always a `Reference`. `array` is always a grid, and
  `source` is a `range`; within those (and `sources`) a plain formula computes with arrays, as in
  SUMPRODUCT. `gathering` has the ways to read them. `entered_array` is a grid too, but takes a
  whole range only in an array formula.
- `kind?` may be left off the end, so that the body's default holds; skipped, as in `F(1,,2)`, it
  is a blank (0, "" or FALSE). `kind~` has the default in both cases. A last
  `...` repeats the kind before it, or with `repeat=2` the last two.

With `caller=True` the body first gets a `Caller`: the formula's cell, and through it the book.

A body returns a cell, a grid (never changing one that it was given) or a `Reference`. For a
spreadsheet error it returns a `CellError` or calls `require`; ZeroDivisionError becomes #DIV/0!,
and OverflowError, ValueError, NaN and infinity become #NUM!. Where Excel's answer is not known
it calls `refuse_if` or raises `Unsupported("cause; remedy")`, which no formula can hide. It calls
`book.require_size` before making a large array. Reading a reference may raise the engine's
signals, after which the body runs again: so it has no side effects, and never catches Exception.

IF, IFERROR, IFNA, CHOOSE, LET and INDIRECT are part of the language: see `recalc.forms`.
"""

from collections.abc import Mapping
from functools import cache
from importlib import import_module

from xlseis.recalc.builtins.registry import ENTERED, Builtin

_FAMILIES = (
    "addressing aggregates conditional dates discrete distributions logic lookups maths matrices "
    "regression rounding shaping significance statistics subtotals text"
)


@cache
def all_builtins() -> Mapping[str, Builtin]:
    """Every function by its name. They are imported when a formula first asks for one."""
    for family in _FAMILIES.split():
        import_module(f"{__name__}.{family}")
    return ENTERED
