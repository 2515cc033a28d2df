"""The scipy.special functions that the core uses, without that package's start-up.

Importing scipy.special takes longer than calculating 10,000 rows of SEIS_PF. Its compiled
functions load by themselves in milliseconds, and are the very same objects. If scipy is laid out
otherwise, the ordinary import is used.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from xlseis.core.checks import Floats

_COMPILED = "scipy.special._special_ufuncs"


def _compiled_module() -> Any:
    if _COMPILED not in sys.modules:
        scipy: Any = find_spec("scipy")
        spec: Any = PathFinder.find_spec(_COMPILED, [str(Path(scipy.origin).with_name("special"))])
        module = module_from_spec(spec)
        spec.loader.exec_module(module)
        sys.modules[_COMPILED] = module  # where scipy.special finds it, should that be imported
    return sys.modules[_COMPILED]


def _function(name: str) -> Callable[[ArrayLike], Floats]:
    try:
        function: Callable[[ArrayLike], Floats] = getattr(_compiled_module(), name)
    except (ImportError, AttributeError, TypeError):
        function = getattr(import_module("scipy.special"), name)
    return function


ndtr, erfcx, exprel = map(_function, ("ndtr", "erfcx", "exprel"))


def ndtri(probability: ArrayLike) -> Floats:
    """Φ⁻¹. scipy compiles it elsewhere, so this one needs the whole package."""
    quantile: Floats = import_module("scipy.special").ndtri(probability)
    return quantile
