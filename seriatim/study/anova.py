"""Analysis of variance for the main effects of a balanced two-level design."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc


@dataclass(frozen=True)
class Effect:
    change: float
    """The mean response at the high level, less that at the low."""
    share: float
    """Of the total sum of squares."""
    f_ratio: float
    p_value: float


def main_effects(is_high: Mapping[str, Sequence[bool]], responses: Sequence[float]) -> dict[str, Effect]:
    """Interactions count as error, so one replication is enough."""
    observed = np.array(responses)
    changes = {
        factor: float(observed[np.array(high)].mean() - observed[~np.array(high)].mean())
        for factor, high in is_high.items()
    }
    squares = {factor: len(observed) * change**2 / 4 for factor, change in changes.items()}
    total = float(((observed - observed.mean()) ** 2).sum())
    freedom = len(observed) - 1 - len(is_high)
    error = max(total - sum(squares.values()), 0.0) / freedom

    effects = {}
    for factor, square in squares.items():
        # A coarse clock can give every solve the same time.
        f_ratio = square / error if error else math.inf if square else 0.0
        share = square / total if total else 0.0
        effects[factor] = Effect(changes[factor], share, f_ratio, float(fdtrc(1, freedom, f_ratio)))
    return effects
