"""The arrays with which the label kernels bound a certainty equivalent."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from seriatim.arrays import Floats
from seriatim.solvers import kernels
from seriatim.solvers.graph import Path
from seriatim.solvers.kernels.labels import bound_between
from seriatim.solvers.passes import LEAST_VARIANCE, Branch, Pass, Passes
from seriatim.solvers.utility import WealthUtility

# A tangent's error grows with the square of the distance from where it touches, so they crowd around each focus.
_OFFSETS = 2.0 ** -np.arange(1, 15)
_AROUND_FOCUS = np.concatenate([1 - _OFFSETS, [1.0], 1 + _OFFSETS])
_EVERYWHERE = np.linspace(0.0, 1.0, 9)
# Rounding must never make a solvent plan look insolvent to a bound.
_SOLVENCY_SLACK = 1e-12


def tangent_planes(utility: WealthUtility, focuses: Iterable[Path]) -> Floats:
    """Planes above the certainty equivalent that fit most closely near the solvent plans `focuses`."""
    riskiest = 1 / utility.truncation
    near = [path.std / (utility.wealth + path.mean) * _AROUND_FOCUS for path in focuses]
    ratios = np.unique(np.minimum(np.concatenate([riskiest * _EVERYWHERE, *near]), riskiest))
    planes = np.empty((len(ratios), 3))
    planes[:-1, 0], planes[-1, 0] = (ratios[:-1] + ratios[1:]) / 2, riskiest * (1 + _SOLVENCY_SLACK)
    planes[:, 1], planes[:, 2] = utility.tangents(ratios)
    return planes


@dataclass(frozen=True)
class Fence:
    """The polygon that holds all of a branch's plans, by the passes that are kept."""

    passes: list[Pass]
    """Least variance first, and then by falling price."""
    prices: Floats
    depth: Floats
    least_variance: float

    @classmethod
    def around(cls, branch: Branch, passes: Passes) -> "Fence":
        ordered = [passes.kept[price] for price in sorted(passes.kept, reverse=True)]
        assert ordered[0].price == LEAST_VARIANCE
        depth = -np.array([branch.best_choice(priced)[1] for priced in ordered])
        return cls(ordered, np.array([priced.price for priced in ordered[1:]]), depth[1:], float(depth[0]))

    def bounds(self, planes: Floats, wealth: float, cuts: Sequence[float] = ()) -> Floats:
        """An upper bound on the certainty equivalent in each slice that the variances `cuts` make of the polygon."""
        variances = np.array([self.least_variance, *cuts, np.inf])
        return kernels.ready(bound_between, len(variances))(self.depth, self.prices, variances, planes, wealth)
