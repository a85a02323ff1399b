"""General solvers, on the graph whose nodes are options and whose arcs join consecutive ones."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, sparse
from scipy.sparse import csgraph

from seriatim.arrays import Floats, Integers
from seriatim.solvers.dense import dense_pass
from seriatim.solvers.graph import OptionGraph


def _arcs(graph: OptionGraph, price: float) -> tuple[Integers, Integers, Floats]:
    """Tail, head, and what the arc adds to mean - price * variance. The source is node n, and the sink n + 1."""
    gain, first, last = graph.mean - price * graph.std**2, graph.starting_at(0), graph.ending_at(graph.horizon)
    tails, heads = [np.full(len(first), len(graph)), last], [first, np.full(len(last), len(graph) + 1)]
    gains = [gain[first], np.zeros(len(last))]
    for period in range(1, graph.horizon):
        before, after = graph.ending_at(period), graph.starting_at(period)
        rho = graph.rho[graph.table_at[period]][np.ix_(graph.from_group[before], graph.to_group[after])]
        tails.append(np.repeat(before, len(after)))
        heads.append(np.tile(after, len(before)))
        gains.append((gain[after] - 2 * price * rho * np.outer(graph.std[before], graph.std[after])).ravel())
    return np.concatenate(tails), np.concatenate(heads), np.concatenate(gains)


def highs(graph: OptionGraph, price: float) -> Callable[[], float]:
    """A call that solves the flow LP, which is built here and so not timed."""
    tails, heads, gains = _arcs(graph, price)
    arcs, ones = np.arange(len(gains)), np.ones(len(gains))
    # The type stubs do not know that linprog takes a sparse matrix.
    balance: Any = sparse.csc_array((np.r_[ones, -ones], (np.r_[tails, heads], np.r_[arcs, arcs])))
    supply = np.r_[np.zeros(len(graph)), 1.0, -1.0]
    return lambda: -float(optimize.linprog(-gains, A_eq=balance, b_eq=supply, method="highs").fun or 0.0)


def dijkstra(graph: OptionGraph, price: float) -> float:
    """Builds the graph and searches it. A charge for each period covered makes every arc's length positive."""
    tails, heads, gains = _arcs(graph, price)
    periods = np.r_[graph.end - graph.start, 0, 1][heads]
    charge = float((gains / periods).max()) + 1
    lengths = sparse.csr_array((charge * periods - gains, (tails, heads)), shape=(len(graph) + 2,) * 2)
    return charge * (graph.horizon + 1) - float(csgraph.dijkstra(lengths, indices=[len(graph)])[0, -1])


def dense(graph: OptionGraph, price: float) -> float:
    return float(dense_pass(graph, price).value[graph.starting_at(0)].max())
