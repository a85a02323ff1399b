"""Draws the study's problems (Brown 1992, section 4.2). docs/study.md gives our reading of what he leaves open."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from seriatim.study.design import ASSET_TYPES, POSITIVE, UTILITIES, Case, cases

BEST_ANNUAL_REWARD = 1_000.0
MAX_SET_SIZE = 200
TRUNCATION = 4.0
POWER_EXPONENT = 0.5


def generate_problems(replications: int = 5, seed: int = 0) -> Iterator[dict[str, Any]]:
    """The problem documents of Brown's study, ready for `seriatim.parse` or the API.

    A replication has 128 problems: 64 cells, with positive and then negative correlation. Each comes three times in
    a row, with exponential, logarithmic and power utility. Equal arguments give equal documents.
    """
    return (drawn.document(utility) for drawn in map(draw, cases(replications, seed)) for utility in UTILITIES)


@dataclass(frozen=True)
class Drawn:
    """Everything random about one problem."""

    case: Case
    discount_rate: float
    horizon: int
    difference: float
    risk_aversion: float
    options: list[list[tuple[float, float]]]
    """By asset type and then life: the annual equivalent, and the coefficient of variation."""
    rho: list[list[float]]
    """By the outgoing type and then the incoming one."""
    plan_seed: int

    def document(self, utility: str) -> dict[str, Any]:
        names = [f"type {number}" for number in range(1, len(self.options) + 1)]
        return {
            "name": f"{self.case.name}, {utility}",
            "horizon": self.horizon,
            "discount_rate": self.discount_rate,
            "utility": self._utility(utility),
            "assets": [
                {"name": name, "npv_at_install": self._rows(lives)}
                for name, lives in zip(names, self.options, strict=True)
            ],
            "correlation": [
                {"from": outgoing, "to": incoming, "rho": rho}
                for outgoing, row in zip(names, self.rho, strict=True)
                for incoming, rho in zip(names, row, strict=True)
            ],
            "options": {"seed": self.plan_seed, "max_set_size": MAX_SET_SIZE},
        }

    def _annuity(self, periods: int) -> float:
        return (1 - (1 + self.discount_rate) ** -periods) / self.discount_rate

    def _rows(self, lives: list[tuple[float, float]]) -> list[dict[str, float]]:
        return [
            {"life": life, "mean": (mean := reward * self._annuity(life)), "std": variation * mean}
            for life, (reward, variation) in enumerate(lives, start=1)
        ]

    def _outcome_range(self) -> tuple[float, float]:
        """Holds every outcome of every plan and single option: no deviation exceeds the sum of its parts'."""
        stake = BEST_ANNUAL_REWARD * self._annuity(self.horizon)
        swing = TRUNCATION * max(variation for lives in self.options for _, variation in lives)
        return stake * min(0.0, 1 - swing), stake * (1 + swing)

    def _utility(self, kind: str) -> dict[str, Any]:
        """The utility of this kind whose slope at the worst outcome is `risk_aversion` times that at the best."""
        worst, best = self._outcome_range()
        if kind == "exponential":
            return {"type": kind, "risk_tolerance": (best - worst) / math.log(self.risk_aversion)}
        shape = {"exponent": POWER_EXPONENT} if kind == "power" else {}
        wealth_ratio = self.risk_aversion ** (1 / (1 - shape.get("exponent", 0.0)))
        return {"type": kind, "wealth": (best - worst) / (wealth_ratio - 1) - worst, **shape, "truncation": TRUNCATION}


class _Dice:
    """Built on `random()` alone, the one stream that Python promises to keep from version to version."""

    def __init__(self, seed: str) -> None:
        self._next = random.Random(seed).random

    def uniform(self, low: float, high: float) -> float:
        return low + (high - low) * self._next()

    def whole(self, low: float, high: float) -> int:
        return int(low) + int((high - low + 1) * self._next())


def draw(case: Case) -> Drawn:
    dice = _Dice(f"{case.seed}/{case.correlation}/{case.replication}/{case.cell}")
    discount_rate = dice.uniform(*case.range_of("discount_rate"))
    horizon = dice.whole(*case.range_of("horizon"))
    types = dice.whole(*ASSET_TYPES)
    longest_lives = [dice.whole(*case.range_of("service_life")) for _ in range(types)]
    difference = dice.uniform(*case.range_of("difference"))
    variation = case.range_of("coefficient_of_variation")
    options = [
        [(BEST_ANNUAL_REWARD * dice.uniform(1 - difference, 1), dice.uniform(*variation)) for _ in range(longest)]
        for longest in longest_lives
    ]
    risk_aversion = dice.uniform(*case.range_of("risk_aversion"))
    rho_after = _positive_rho_after if case.correlation == POSITIVE else _negative_rho_after
    rho = [rho_after(outgoing, types, dice) for outgoing in range(types)]
    return Drawn(case, discount_rate, horizon, difference, risk_aversion, options, rho, dice.whole(0, 2**31 - 1))


def _positive_rho_after(outgoing: int, types: int, dice: _Dice) -> list[float]:
    same_type = dice.uniform(0, 1)
    return [same_type * (1 if incoming == outgoing else dice.uniform(0, 1)) for incoming in range(types)]


def _negative_rho_after(outgoing: int, types: int, dice: _Dice) -> list[float]:
    """Odd and even types move against each other, so two types that both oppose a third agree."""
    return [
        0.0 if incoming == outgoing else dice.uniform(0, 0.5) * (-1 if (incoming - outgoing) % 2 else 1)
        for incoming in range(types)
    ]
