"""How many plans there are, and why there are none when that is so."""

import numpy as np

from seriatim.errors import Fault, NoFeasiblePlan
from seriatim.solvers.graph import OptionGraph


def count_plans(graph: OptionGraph) -> list[int]:
    """For each period, how many partial plans end there."""
    counts = np.zeros(graph.horizon + 1, dtype=object)
    counts[0] = 1
    for period in range(graph.horizon):
        if counts[period]:
            ends = graph.end[graph.first_starting[period] : graph.first_starting[period + 1]]
            options_by_life = np.bincount(ends - period)
            counts[period : period + len(options_by_life)] += options_by_life.astype(object) * counts[period]
    return list(counts)


def no_feasible_plan(graph: OptionGraph, partial_plans: list[int]) -> NoFeasiblePlan:
    reached = max(period for period, count in enumerate(partial_plans) if count)
    detail = (
        f"period {reached} (from time {reached} to {reached + 1}) cannot be covered: no plan gets past it, because no "
        f"asset can start there and end by the horizon, {graph.horizon}; offer one, allow other lives, or change the "
        "horizon"
    )
    return NoFeasiblePlan([Fault("/assets", detail)])
