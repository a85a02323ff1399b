"""A problem as arrays: every option, and the correlation of any two in a row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from seriatim.arrays import Floats, Integers
from seriatim.errors import Fault, NegativeVariance

# Perfectly opposed assets cancel, and leave rounding of either sign.
_ROUNDING = 1e-13


@dataclass(frozen=True)
class Path:
    """Consecutive options, by their numbers in the graph."""

    options: tuple[int, ...]
    mean: float
    variance: float

    @property
    def std(self) -> float:
        return float(self.variance**0.5)


@dataclass(frozen=True, eq=False)
class OptionGraph:
    """Options in order of start and then of `to_group`.

    The correlation of option a followed by b at period t is rho[table_at[t], from_group[a], to_group[b]].
    """

    horizon: int
    asset_names: Sequence[str]
    asset: Integers
    start: Integers
    end: Integers
    mean: Floats
    std: Floats
    from_group: Integers
    to_group: Integers
    rho: Floats
    table_at: Integers
    first_starting: Integers
    """Options first_starting[t] up to first_starting[t + 1] start at t."""
    by_end: Integers
    """The options in order of end and then of `from_group`."""
    first_ending: Integers

    def __len__(self) -> int:
        return len(self.mean)

    @cached_property
    def rho_range(self) -> Floats:
        """For each table and group of successors, an interval that holds 0 and every rho into it."""
        return np.stack([self.rho.min(axis=1, initial=0.0), self.rho.max(axis=1, initial=0.0)], axis=2)

    def starting_at(self, period: int) -> Integers:
        return np.arange(self.first_starting[period], self.first_starting[period + 1])

    def ending_at(self, period: int) -> Integers:
        return self.by_end[self.first_ending[period] : self.first_ending[period + 1]]

    def life(self, option: int) -> int:
        return int(self.end[option] - self.start[option])

    def find(self, asset: int, start: int, life: int) -> int | None:
        options = self.starting_at(start)
        found = options[(self.asset[options] == asset) & (self.end[options] == start + life)]
        return int(found[0]) if len(found) else None

    def without_correlation(self) -> Self:
        return replace(self, rho=np.zeros_like(self.rho[:1]), table_at=np.zeros_like(self.table_at))

    def moments(self, options: Sequence[int]) -> tuple[float, float]:
        """The mean and variance of consecutive options."""
        chain = np.array(options, dtype=np.intp)
        std, before, after = self.std[chain], chain[:-1], chain[1:]
        rho = self.rho[self.table_at[self.start[after]], self.from_group[before], self.to_group[after]]
        own = float((std * std).sum())
        variance = own + 2.0 * float((rho * std[:-1] * std[1:]).sum())
        return float(self.mean[chain].sum()), variance if abs(variance) > _ROUNDING * own else 0.0

    def path(self, options: Sequence[int]) -> Path:
        """A whole plan. Raises `NegativeVariance` if it shows that the correlations contradict each other."""
        mean, variance = self.moments(options)
        if variance < 0:
            steps = ", then ".join(f"{self.asset_names[self.asset[o]]!r} for {self.life(o)}" for o in options)
            detail = (
                f"gives the plan {steps} a variance of {variance:.6g}, which is impossible; "
                "raise the negative correlations (-0.5 and above are always consistent)"
            )
            raise NegativeVariance([Fault("/correlation", detail)])
        return Path(tuple(options), mean, variance)
