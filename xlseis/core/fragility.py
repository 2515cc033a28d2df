"""Lognormal fragility (Kennedy and Ravindra, Eq. 1; Hakata, Appendix A)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from xlseis.core.checks import Floats, exp_checked, non_negative, open_fraction, positive
from xlseis.core.special import ndtr, ndtri
from xlseis.errors import InputError

Z_95 = 1.6448536269514722  # Φ⁻¹(0.95)
Z_99 = 2.3263478740408408  # Φ⁻¹(0.99)


@dataclass(frozen=True, init=False, eq=False)
class Fragility:
    """One fragility, or an array of them. Without `beta_u`, `beta_r` is the composite β.

    >>> pump = Fragility(median=3.0, beta_r=0.25, beta_u=0.35)
    >>> print(f"{pump.hclpf:.3f}, {pump.probability(3.0):.1f}")
    1.118, 0.5
    """

    median: Floats
    beta_r: Floats
    beta_u: Floats | None

    def __init__(
        self, median: ArrayLike, beta_r: ArrayLike, beta_u: ArrayLike | None = None
    ) -> None:
        median = _frozen(positive("median", median))
        beta_r = _frozen(non_negative("beta_r", beta_r))
        beta_u = None if beta_u is None else _frozen(non_negative("beta_u", beta_u))
        try:
            np.broadcast(median, beta_r, 0.0 if beta_u is None else beta_u)
        except ValueError:
            raise InputError("median and the betas differ in shape; give one length") from None
        vars(self).update(median=median, beta_r=beta_r, beta_u=beta_u)

    @classmethod
    def from_hclpf(
        cls, hclpf: ArrayLike, beta_r: ArrayLike, beta_u: ArrayLike | None = None
    ) -> Self:
        """The fragility that has this HCLPF capacity."""
        hclpf = positive("hclpf", hclpf)
        margin = cls(hclpf, beta_r, beta_u)._log_margin()
        return cls(hclpf * exp_checked("the median", margin), beta_r, beta_u)

    @property
    def beta(self) -> Floats:
        """The composite β = √(β_R² + β_U²), which is that of the mean curve."""
        return self.beta_r if self.beta_u is None else np.hypot(self.beta_r, self.beta_u)

    @property
    def hclpf(self) -> Floats:
        """The 5% point at 95% confidence; with one β, the 1% point of the mean curve."""
        return self.median * np.exp(-self._log_margin())

    def probability(self, level: ArrayLike, confidence: ArrayLike | None = None) -> Floats:
        """Failure probability at a level: on the mean curve, or at that confidence."""
        with np.errstate(divide="ignore"):
            excess = np.log(non_negative("level", level)) - np.log(self.median)
        if confidence is None:
            return failure_probability(excess, self.beta)
        if self.beta_u is None:
            raise InputError("confidence is given without beta_u; give beta_u, or no confidence")
        shift = self.beta_u * ndtri(open_fraction("confidence", confidence))
        return failure_probability(excess + shift, self.beta_r)

    def _log_margin(self) -> Floats:
        """ln(median/HCLPF)."""
        if self.beta_u is None:
            return Z_99 * self.beta_r
        return Z_95 * (self.beta_r + self.beta_u)


def failure_probability(log_excess: Floats, beta: Floats) -> Floats:
    """Φ(ln(level/median)/β). With β = 0, failure is certain from the median on."""
    with np.errstate(all="ignore"):
        return np.where(beta > 0, ndtr(log_excess / beta), log_excess >= 0)[()]


def separation_of_variables(factors: Fragility, reference: float) -> Fragility:
    """Kennedy and Ravindra, Eq. 2, 5 and 6: medians multiply, and β's add in squares."""
    positive("reference", reference)
    return Fragility(
        np.prod(factors.median) * reference,
        np.linalg.norm(factors.beta_r),
        None if factors.beta_u is None else np.linalg.norm(factors.beta_u),
    )


def _frozen(array: Floats) -> Floats:
    """A copy that cannot change after it was checked; a plain number if it is one."""
    copy = array.copy()
    copy.setflags(write=False)
    return copy[()]
