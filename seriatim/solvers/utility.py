"""Certainty equivalents of a normal NPV. An insolvent plan's is minus infinity."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from seriatim.arrays import Floats
from seriatim.solvers.graph import Path

_NODES = 64
# The normal has under 1e-18 of its mass beyond this.
_FARTHEST_DEVIATION = 9.0


@dataclass(frozen=True)
class ConstantAversion:
    """Exponential utility, or linear when `aversion` is 0."""

    aversion: float

    @property
    def price(self) -> float:
        """What one unit of variance costs."""
        return self.aversion / 2

    def certainty_equivalents(self, mean: Floats, variance: Floats) -> Floats:
        return mean - self.price * variance

    def value(self, path: Path) -> float:
        return path.mean - self.price * path.variance

    def utility_of(self, amount: float) -> float | None:
        if not self.aversion:
            return amount
        try:
            utility = -math.expm1(-self.aversion * amount) / self.aversion
        except OverflowError:
            return None
        return utility if math.isfinite(utility) else None


@dataclass(frozen=True)
class WealthUtility:
    """Power utility, or logarithmic when `exponent` is 0, over a normal cut at `truncation` deviations.

    With y = wealth + mean and r = std / y, the certainty equivalent is mean - y * premium(r).
    """

    wealth: float
    exponent: float
    truncation: float

    def certainty_equivalents(self, mean: Floats, variance: Floats) -> Floats:
        std, means = np.sqrt(np.maximum(variance, 0.0)), self.wealth + mean
        solvent = means - self.truncation * std > 0
        values = np.full(len(mean), -np.inf)
        growth = self._log_growth(self._spread(std[solvent] / means[solvent]))
        values[solvent] = mean[solvent] + means[solvent] * np.expm1(growth)
        return values

    def value(self, path: Path) -> float:
        return float(self.certainty_equivalents(np.array([path.mean]), np.array([path.variance]))[0])

    def utility_of(self, amount: float) -> float | None:
        total = self.wealth + amount
        if total <= 0:
            return None
        return float(total**self.exponent) if self.exponent else math.log(total)

    def worst_outcome(self, path: Path) -> float:
        return path.mean - self.truncation * path.std

    def tangents(self, ratios: Floats) -> tuple[Floats, Floats]:
        """(a, b) such that no certainty equivalent exceeds mean - a * y - b * std, with equality at each ratio."""
        deviations, weights = _half_normal(self.truncation)
        spread, complement = self._spread(ratios), 1 - self.exponent
        growth = self._log_growth(spread)
        marginal = np.exp(-complement / 2 * np.log1p(-spread * spread)) * np.sinh(complement * np.arctanh(spread))
        slope = np.exp(complement * growth) * (marginal * (deviations * weights)).sum(axis=1)
        return -np.expm1(growth) - ratios * slope, slope

    def _spread(self, ratios: Floats) -> Floats:
        return np.minimum(ratios, 1 / self.truncation)[:, None] * _half_normal(self.truncation)[0]

    def _log_growth(self, spread: Floats) -> Floats:
        """ln(1 - premium). Each gain is paired with the equal loss, so nothing cancels when wealth dwarfs the risk."""
        weights = _half_normal(self.truncation)[1]
        paired: Floats = np.log1p(-spread * spread) / 2
        if self.exponent:
            tilt = self.exponent * np.arctanh(spread)
            paired = np.expm1(self.exponent * paired) * np.cosh(tilt) + 2 * np.sinh(tilt / 2) ** 2
        expected: Floats = (paired * weights).sum(axis=1)
        return np.log1p(expected) / self.exponent if self.exponent else expected


Utility = ConstantAversion | WealthUtility


@lru_cache(maxsize=32)
def _half_normal(truncation: float) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights for |z|, crowded toward the cut, where a barely solvent plan is singular."""
    roots, weights = np.polynomial.legendre.leggauss(_NODES)
    closeness = (roots + 1) / 2
    deviations = min(truncation, _FARTHEST_DEVIATION) * (1 - closeness**4)
    mass = weights * closeness**3 * np.exp(-deviations * deviations / 2)
    return deviations, mass / mass.sum()
