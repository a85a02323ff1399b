"""Matching and utility performance (Brown 1992, section 4.1), from certainty equivalents.

None stands for a method that was skipped or whose plan is insolvent: it is worse than any plan and matches none.
"""

import math
from collections.abc import Mapping
from typing import Any

from seriatim.solvers.outcome import TOLERANCE


def matches(value: float | None, reference: float | None) -> bool:
    """Equal within the tolerance to which optima are proved."""
    return value is not None and reference is not None and math.isclose(value, reference, rel_tol=TOLERANCE)


def exceeds(value: float | None, reference: float | None) -> bool:
    return value is not None and (reference is None or value > reference) and not matches(value, reference)


def performance(
    utility: Mapping[str, Any], value: float | None, reference: float | None, random: float | None
) -> float:
    """(EU(value) - EU(random)) / (EU(reference) - EU(random)), kept between 0 and 1.

    Where Brown's two special cases both apply, a plan below the random one scores 0.
    """
    if value is None or exceeds(random, value):
        return 0.0
    # An insolvent random plan is infinitely bad, and the ratio tends to 1.
    if random is None or reference is None or not exceeds(reference, value) or not exceeds(reference, random):
        return 1.0
    return _gain(utility, random, max(value, random)) / _gain(utility, random, reference)


def shortfall(value: float | None, optimum: float) -> float | None:
    """How far `value` is below the optimum, as a fraction of it. Negative for a bound that is above."""
    if value is None:
        return None
    return 0.0 if matches(value, optimum) else (optimum - value) / abs(optimum)


def _gain(utility: Mapping[str, Any], base: float, value: float) -> float:
    """U(value) - U(base), up to a factor that depends on `base` alone.

    The utilities themselves would overflow, or round to one number, long before this does.
    """
    if utility["type"] == "exponential":
        return -math.expm1((base - value) / utility["risk_tolerance"])
    growth = math.log1p((value - base) / (utility["wealth"] + base))
    return math.expm1(utility["exponent"] * growth) if utility["type"] == "power" else growth
