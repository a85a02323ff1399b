"""The 2^6 factorial design (Brown 1992, Table 1)."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

LOW, HIGH = "low", "high"
POSITIVE, NEGATIVE = "positive", "negative"

FACTORS: Mapping[str, Mapping[str, tuple[float, float]]] = {
    "discount_rate": {LOW: (0.1, 0.2), HIGH: (0.2, 0.3)},
    "horizon": {LOW: (10, 25), HIGH: (25, 40)},
    "service_life": {LOW: (2, 8), HIGH: (8, 14)},
    "coefficient_of_variation": {LOW: (0.1, 0.4), HIGH: (0.6, 1.2)},
    "difference": {LOW: (0.0, 0.05), HIGH: (0.05, 0.1)},
    "risk_aversion": {LOW: (1.5, 5), HIGH: (16.5, 20)},
}
ASSET_TYPES = (2, 7)
CORRELATIONS = (POSITIVE, NEGATIVE)
UTILITIES = ("exponential", "logarithmic", "power")


@dataclass(frozen=True)
class Case:
    """One problem's place in the design. It is solved once for each utility."""

    seed: int
    correlation: str
    replication: int
    cell: int
    levels: Mapping[str, str]

    @property
    def name(self) -> str:
        return f"seed {self.seed}, {self.correlation}, replication {self.replication}, cell {self.cell}"

    def range_of(self, factor: str) -> tuple[float, float]:
        return FACTORS[factor][self.levels[factor]]


def cases(replications: int, seed: int) -> list[Case]:
    """Replication by replication, so that a longer study begins with the problems of a shorter one."""
    for name, value, least in (("replications", replications, 1), ("seed", seed, 0)):
        if isinstance(value, bool) or not isinstance(value, int) or value < least:
            raise ValueError(f"{name} is {value!r}; give a whole number, {least} or more")
    cells = [dict(zip(FACTORS, levels, strict=True)) for levels in product((LOW, HIGH), repeat=len(FACTORS))]
    return [
        Case(seed, correlation, replication, cell, levels)
        for replication in range(1, replications + 1)
        for correlation in CORRELATIONS
        for cell, levels in enumerate(cells, start=1)
    ]
