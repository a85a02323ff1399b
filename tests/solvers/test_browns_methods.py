import math
from collections import Counter

import numpy as np
import pytest

from benchmarks.instances import Size, npv_problem
from seriatim.solvers.heuristic import cluster
from tests import oracle
from tests.cases import case_named
from tests.oracle import steps_of
from tests.problems import solvable_problems, solved, van


def every_start(name, *rows, **limits):
    keys = ("life", "mean", "std")
    return {"name": name, "npv_at_install": [dict(zip(keys, row, strict=False)) for row in rows], **limits}


def truncated_survivors(points, delta):
    """Brown's rule as it reads, on (mean, std)."""
    return [
        index
        for index, (mean, std) in enumerate(points)
        if not any(m >= mean and m - delta * s >= mean - delta * std for m, s in points[:index] + points[index + 1 :])
    ]


@pytest.mark.parametrize("seed", range(6))
def test_heuristic_keeps_one_efficient_set_per_period(seed):
    document = npv_problem(Size(10, 3, 4, 0.1), "logarithmic", seed) | {"options": {"max_set_size": 10_000}}
    document["correlation"] += [{"at": 4, "rho": -0.3}, {"from_life": 2, "rho": 0.95}]
    document["utility"]["wealth"] *= 4
    sets = oracle.plans_by_end(document, oracle.efficient)
    heuristic = solved(document, ["heuristic"]).methods["heuristic"]
    assert heuristic.plan.certainty_equivalent == pytest.approx(oracle.optimum(sets[-1]), rel=1e-9)
    assert (heuristic.largest_set, heuristic.clustered, heuristic.delta) == (max(map(len, sets)), False, None)


def test_heuristic_clusters_a_set_that_outgrows_its_limit():
    document = npv_problem(Size(20, 4, 6, 0.1)) | {"options": {"max_set_size": 5}}
    heuristic = solved(document, ["heuristic"]).methods["heuristic"]
    assert (heuristic.clustered, heuristic.largest_set) == (True, 5)
    assert heuristic.delta > 0


@pytest.mark.parametrize("limit", [1, 3, 17, 39])
def test_clustering_takes_the_largest_delta_that_fits(limit):
    mean, std = np.random.default_rng(limit).uniform(0.1, 1, (2, 40)).cumsum(axis=1)
    kept, delta = cluster(mean, std**2, limit)
    points = list(zip(mean, std, strict=True))
    assert kept.tolist() == truncated_survivors(points, delta * (1 - 1e-9))
    assert len(kept) <= limit < len(truncated_survivors(points, delta * (1 + 1e-9)))


def test_ev_and_cme_maximise_their_own_sums():
    for document, plans in solvable_problems("logarithmic", 25):
        options = set(oracle.options_of(document))
        alone = {o: oracle.certainty_equivalent(document["utility"], o.mean, o.std**2) for o in options}
        sums = {tuple(plan.steps): sum(map(alone.get, plan.options)) for plan in plans}
        methods = solved(document, ["exact", "ev", "cme"]).methods
        assert methods["ev"].plan.mean == pytest.approx(max(plan.mean for plan in plans))
        if max(sums.values()) == -math.inf:
            assert "insolvent on its own" in methods["cme"].skipped
        else:
            assert sums[tuple(steps_of(methods["cme"].plan))] == pytest.approx(max(sums.values()))


def test_trad_repeats_the_best_annual_equivalent_and_cuts_the_last_life():
    assets = [every_start("a", (1, -12), (2, -22), (3, -30)), every_start("later", (1, -1), available_from=1)]
    trad = solved({"horizon": 7, "assets": assets}).methods["trad"]
    assert steps_of(trad.plan) == [("a", 3), ("a", 3), ("a", 1)]


@pytest.mark.parametrize("existing_value", ["cash", "opportunity_cost"])
def test_trad_keeps_the_defender_as_long_as_the_textbook_does(existing_value):
    document = case_named("sullivan_forklift: indefinite need")["problem"] | {"horizon": 9}
    trad = solved(document | {"existing_value": existing_value}).methods["trad"]
    assert steps_of(trad.plan) == [("old", 2), ("new", 3), ("new", 3), ("new", 1)]


def test_trad_is_skipped_where_the_repetition_is_not_on_offer():
    assets = [every_start("a", (2, -10), available_until=0), every_start("b", (2, -20))]
    result = solved({"horizon": 4, "assets": assets})
    assert result.methods["trad"].to_dict() == {"skipped": "'a' is not on offer at period 2 with a life of 2"}
    assert result.optimal


def test_random_plans_avoid_dead_ends():
    assets = [every_start("a", *((life, 1) for life in range(2, 30)), available_until=0), every_start("b", (30, 0))]
    assert steps_of(solved({"horizon": 30, "assets": assets}, ["random"]).plan) == [("b", 30)]


def test_random_plans_follow_the_seed():
    document = npv_problem(Size(20, 4, 6, 0.1))
    means = [solved(document | {"options": {"seed": seed}}, ["random"]).plan.mean for seed in (1, 1, 2, 3)]
    assert sorted(Counter(means).values()) == [1, 1, 2]


def test_min_variance_bound_follows_browns_recursion():
    # His state pairs the least variance so far (64) with the least deviation so far (8), whichever plan has them.
    bound = solved(case_named("Brown's two-period example")["problem"]).bounds.min_variance
    assert (bound.mean, bound.std**2) == pytest.approx((200, 199))

    rows = [(0, 1, 1), (1, 1, 1), (0, 2, 9)]
    assets = [
        {"name": "a", "npv": [{"start": start, "life": life, "mean": 0, "std": std} for start, life, std in rows]},
        {"name": "b", "npv": [{"start": 2, "life": 1, "mean": 0, "std": 4}]},
    ]
    for rho, variance in [(0.5, 2 + 16 + 4), (-0.1, 2 + 16 - 0.2 * 9 * 4), (-0.5, 0)]:
        document = {"horizon": 3, "assets": assets, "correlation": [{"to": "b", "rho": rho}]}
        assert solved(document).bounds.min_variance.std ** 2 == pytest.approx(variance)


def test_independent_bound_is_the_exact_optimum_without_correlation_even_when_the_heuristic_clusters():
    for document, _ in solvable_problems("power", 20, lowest_rho=0):
        independent = oracle.optimum(oracle.all_plans(document | {"correlation": 0}))
        bound = solved(document | {"options": {"max_set_size": 1}}).bounds.independent
        assert bound.certainty_equivalent == pytest.approx(independent, rel=1e-9, abs=1e-9)


def test_independent_bound_is_null_with_a_negative_correlation():
    assert solved(van(correlation=-0.1, plans={})).to_dict()["bounds"]["independent"] is None
