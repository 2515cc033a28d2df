"""Rounding, which works on the 15 decimal digits that Excel shows."""

import decimal
import math
from collections.abc import Callable
from functools import partial

from xlseis.recalc.builtins.coercion import DIV0, as_decimal, as_shown, refuse_if, require
from xlseis.recalc.builtins.registry import Family

builtin = Family("Rounding")
WIDE = decimal.Context(prec=800, rounding=decimal.ROUND_HALF_UP)


def _rounded(number: float, digits: int = 0, *, rule: str = decimal.ROUND_HALF_UP) -> float:
    """So 2.675 goes up, although it is stored a little lower."""
    if number.is_integer() and digits >= 0:
        return number
    step = decimal.Decimal(1).scaleb(-max(-400, min(digits, 400)))
    return float(as_decimal(number).quantize(step, rule, WIDE))


builtin("ROUND", "number integer")(_rounded)
builtin("ROUNDUP", "number integer")(partial(_rounded, rule=decimal.ROUND_UP))
builtin("ROUNDDOWN", "number integer")(partial(_rounded, rule=decimal.ROUND_DOWN))
builtin("TRUNC", "number integer?")(partial(_rounded, rule=decimal.ROUND_DOWN))
builtin("INT", "number")(lambda x: x if x.is_integer() else math.floor(as_shown(x)))


def _multiple(direction: Callable[[float], int], number: float, step: float) -> float:
    if not number or not step:
        return 0.0
    refuse_if(not 1e-300 < abs(number / step) < 1e300, "a step so far from the number")
    return direction(as_shown(number / step)) * step


@builtin("CEILING", "number number")
def _ceiling(number: float, step: float) -> float:
    require(number <= 0 or step >= 0)
    return _multiple(math.ceil, number, step)


@builtin("FLOOR", "number number")
def _floor(number: float, step: float) -> float:
    require(step or not number, DIV0)
    require(number <= 0 or step >= 0)
    return _multiple(math.floor, number, step)


def _by_mode(
    direction: Callable[[float], int], number: float, step: float = 1.0, mode: float = 0.0
) -> float:
    """The step's sign does not count. With a mode, a negative number goes as its size would."""
    return _multiple(direction, number, -abs(step) if mode and number < 0 else abs(step))


builtin("CEILING.MATH", "number number~ number?")(partial(_by_mode, math.ceil))
builtin("FLOOR.MATH", "number number~ number?")(partial(_by_mode, math.floor))
builtin("CEILING.PRECISE ISO.CEILING", "number number~")(partial(_by_mode, math.ceil))
builtin("FLOOR.PRECISE", "number number~")(partial(_by_mode, math.floor))


@builtin("MROUND", "toolpak_number toolpak_number")
def _nearest_multiple(number: float, step: float) -> float:
    if not number or not step:
        return 0.0
    require((number < 0) == (step < 0))
    part, steps = math.modf(number / step)
    return (steps + (part >= 0.5 - 5e-15)) * step


def _away_from_zero(number: float, remainder: int) -> int:
    size = math.ceil(abs(number if number.is_integer() else as_shown(number)))
    size += size % 2 != remainder
    return -size if number < 0 else size


builtin("EVEN", "number")(partial(_away_from_zero, remainder=0))
builtin("ODD", "number")(partial(_away_from_zero, remainder=1))
