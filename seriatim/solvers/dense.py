"""The backward pass as its recurrence reads, over every pair of consecutive options.

It takes any correlation rules and shares no logic with the compiled pass, which is tested and timed against it.
"""

import numpy as np

from seriatim.solvers.graph import OptionGraph
from seriatim.solvers.passes import Pass, weights


def dense_pass(graph: OptionGraph, price: float) -> Pass:
    mean_weight, variance_weight = weights(price)
    value = mean_weight * graph.mean - variance_weight * graph.std**2
    follower = np.full(len(graph), -1, np.int32)
    for period in range(graph.horizon - 1, 0, -1):
        before, after = graph.ending_at(period), graph.starting_at(period)
        if not len(after):
            value[before] = -np.inf
            continue
        exposure = graph.rho[graph.table_at[period]][:, graph.to_group[after]] * graph.std[after]
        offers = value[after] - (2 * variance_weight * graph.std[before])[:, None] * exposure[graph.from_group[before]]
        best = offers.argmax(axis=1)
        value[before] += offers[np.arange(len(before)), best]
        follower[before] = after[best]
    return Pass(price, value, follower)
