"""Timing a call, and a row of the table that sets it beside its peer and its target."""

import math
import statistics
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Row:
    work: str
    ours: float
    peer: str
    theirs: float
    faster_by: float = 0.0
    at_most: float = math.inf
    unit: str = "ms"

    def __str__(self) -> str:
        ratio = self.theirs / self.ours if self.faster_by else self.ours / self.theirs
        met = ratio >= self.faster_by if self.faster_by else ratio <= self.at_most
        outcome, target = (
            (f"{ratio:,.{2 if ratio < 10 else 0}f}x faster", f"{self.faster_by:,g}x faster")
            if self.faster_by
            else (f"{ratio:.2f}x", f"at most {self.at_most:g}x")
        )
        figures = f"{self.ours:,.2f} {self.unit} | {self.peer} | {self.theirs:,.2f} {self.unit}"
        return f"| {self.work} | {figures} | {outcome} | {target} | {'met' if met else 'MISSED'} |"


def timed(call: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The median of the milliseconds that `call` takes, and what it returns."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        returned = call()
        times.append(1_000 * (time.perf_counter() - began))
    return statistics.median(times), returned


def print_table(rows: Iterable[Row]) -> None:
    print("| Work | Ours | Peer | Theirs | Ratio | Target | |\n|---|--:|---|--:|--:|---|---|")
    for row in rows:
        print(row, flush=True)
