from itertools import pairwise

import pytest

from benchmarks.instances import SMALL, npv_problem
from tests.problems import UTILITIES, solvable_problems, solved


@pytest.mark.parametrize("kind", UTILITIES)
def test_frontier_is_efficient_spans_all_risk_and_holds_the_chosen_plan(kind):
    for document, plans in solvable_problems(kind, 50):
        result = solved(document, ["exact", "frontier"])
        assert result.plan in result.frontier
        assert result.frontier[0].std ** 2 == pytest.approx(min(plan.variance for plan in plans), abs=1e-6)
        assert result.frontier[-1].mean == pytest.approx(max(plan.mean for plan in plans))
        for point in result.frontier:
            gains = [(plan.mean - point.mean, point.std**2 - plan.variance) for plan in plans]
            assert not any(min(gain) > -1e-9 and max(gain) > 1e-6 for gain in gains)


def test_a_long_frontier_is_cut_to_a_few_dozen_plans_without_wide_gaps():
    frontier = solved(npv_problem(SMALL), ["exact", "frontier"]).frontier
    assert 12 <= len(frontier) <= 26
    assert all(safer.mean < richer.mean and safer.std < richer.std for safer, richer in pairwise(frontier))
