import copy
import math
import re

import pytest

import seriatim
from benchmarks import peers
from benchmarks.instances import Size, npv_problem
from tests import oracle
from tests.oracle import steps_of
from tests.problems import UTILITIES, near_ties_problem, small_problem, solvable_problems, solved, subset_sum_problem


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("kind", UTILITIES)
def test_exact_equals_enumeration(kind):
    for document, plans in solvable_problems(kind, 150):
        result = solved(document, ["exact"])
        chosen = next(plan for plan in plans if plan.steps == steps_of(result.plan))
        assert result.optimal
        assert result.plan.certainty_equivalent == close(oracle.optimum(plans)) == chosen.value
        assert (result.plan.mean, result.plan.std**2) == (close(chosen.mean), close(chosen.variance))
        assert result.upper_bound >= result.plan.certainty_equivalent
        assert result.plan_count == str(len(plans))


@pytest.mark.parametrize("kind", UTILITIES)
def test_no_method_beats_the_optimum_and_no_bound_falls_below_it(kind):
    for document, plans in solvable_problems(kind, 50):
        result, best = solved(document), oracle.optimum(plans)
        slack, by_steps = 1e-9 * (abs(best) + 1), {tuple(plan.steps): plan for plan in plans}
        for method in result.methods.values():
            if method.plan:
                value = method.plan.certainty_equivalent
                assert (-math.inf if value is None else value) == close(by_steps[tuple(steps_of(method.plan))].value)
                assert value is None or value <= best + slack
        for bound in filter(None, (result.bounds.min_variance, result.bounds.independent)):
            assert bound.certainty_equivalent >= best - slack
        assert result.upper_bound >= best - slack


@pytest.mark.parametrize("kind", UTILITIES)
def test_faults_that_only_solving_finds_agree_with_enumeration(kind):
    seen = set()
    for seed in range(200):
        document = small_problem(seed, kind, lowest_rho=-1)
        plans = oracle.all_plans(document)
        if not plans:
            expected = "no_feasible_plan"
        elif min(plan.variance for plan in plans) < -1e-7:
            expected = "negative_variance"
        else:
            expected = "insolvent" if oracle.optimum(plans) == -math.inf else close(oracle.optimum(plans))
        try:
            found = solved(document, ["exact"]).plan.certainty_equivalent
        except seriatim.InputError as error:
            seen.add(found := error.code)
        assert found == expected, seed
    assert seen >= {"no_feasible_plan", "negative_variance"}


@pytest.mark.parametrize("kind", UTILITIES)
def test_scaling_all_money_by_a_million_scales_the_answer(kind):
    for document, _ in solvable_problems(kind, 30):
        scaled = copy.deepcopy(document)
        rows = [row for asset in scaled["assets"] for row in asset.get("npv") or asset["npv_at_install"]]
        for part in (*rows, scaled["utility"]):
            part.update({key: part[key] * 1e6 for key in ("mean", "std", "wealth", "risk_tolerance") if key in part})
        value = solved(document, ["exact"]).plan.certainty_equivalent
        assert solved(scaled, ["exact"]).plan.certainty_equivalent / 1e6 == close(value)


@pytest.mark.parametrize("kind", UTILITIES)
def test_the_same_input_gives_the_same_result(kind):
    for document, _ in solvable_problems(kind, 10):
        first, second = (re.sub(r"'seconds': [^,}]+", "", str(solved(document).to_dict())) for _ in range(2))
        assert first == second


@pytest.mark.parametrize("seed", range(3))
def test_exact_equals_highs_and_dijkstra_beyond_enumeration(seed):
    problem = seriatim.parse(npv_problem(Size(16, 4, 6, 0.1), seed=seed))
    value = seriatim.solve(problem, ["exact"]).plan.certainty_equivalent
    assert value == close(peers.highs(problem.graph, problem.utility.price)())
    assert value == close(peers.dijkstra(problem.graph, problem.utility.price))


def efficient_for_each_last_option(plans):
    by_last = {}
    for plan in plans:
        by_last.setdefault(plan.options[-1:], []).append(plan)
    return [plan for group in by_last.values() for plan in oracle.efficient(group)]


@pytest.mark.parametrize("seed", range(4))
def test_bounded_search_equals_unbounded_label_setting_where_wealth_is_tight(seed):
    document = npv_problem(Size(12, 3, 4, 0.05), "logarithmic", seed)
    frontier = oracle.efficient(oracle.plans_by_end(document, efficient_for_each_last_option)[-1])
    for plan in frontier[:: 1 + len(frontier) // 8]:
        utility = {"type": "power", "exponent": 0.8, "wealth": 4 * plan.variance**0.5 - plan.mean + 1}
        best = max(oracle.certainty_equivalent(utility, other.mean, other.variance) for other in frontier)
        assert solved(document | {"utility": utility}, ["exact"]).plan.certainty_equivalent == close(best)


@pytest.mark.parametrize("document", [subset_sum_problem(12), near_ties_problem(7, 2, 3)], ids=["subset sum", "ties"])
def test_problems_built_to_be_hard_equal_enumeration(document):
    result = solved(document, ["exact"])
    assert result.optimal
    assert result.plan.certainty_equivalent == close(oracle.optimum(oracle.all_plans(document)))


def test_heavy_discounting_with_near_ties_is_proved_in_little_memory():
    assert solved(near_ties_problem(120, 7, 14), ["exact"], memory_limit=4 * 2**20).optimal


def test_a_risk_neutral_owner_gets_the_safer_of_two_equal_plans():
    assets = [{"name": str(std), "npv_at_install": [{"life": 1, "mean": -10, "std": std}]} for std in (5, 1, 3)]
    assert steps_of(solved({"horizon": 2, "assets": assets}).plan) == [("1", 1), ("1", 1)]


def test_a_plan_exactly_on_the_limit_of_solvency_is_not_chosen():
    assets = [
        {"name": "edge", "npv_at_install": [{"life": 1, "mean": 300, "std": 100}]},
        {"name": "safe", "npv_at_install": [{"life": 1, "mean": 1}]},
    ]
    result = solved({"horizon": 1, "utility": {"type": "logarithmic", "wealth": 100}, "assets": assets})
    assert steps_of(result.plan) == [("safe", 1)]
    assert result.optimal
    assert result.methods["ev"].plan.to_dict()["certainty_equivalent"] is None


def test_perfectly_opposed_assets_cancel_without_contradiction():
    assets = [{"name": "a", "npv_at_install": [{"life": 1, "mean": 1, "std": 0.1}]}]
    assert solved({"horizon": 2, "assets": assets, "correlation": -1}).plan.std == 0


def test_contradictory_correlations_name_a_plan():
    assets = [{"name": "a", "npv_at_install": [{"life": 1, "mean": 1, "std": 2}]}]
    with pytest.raises(seriatim.NegativeVariance, match="'a' for 1, then 'a' for 1, then 'a' for 1 a variance of -4,"):
        solved({"horizon": 3, "assets": assets, "correlation": -1}, ["ev"])


@pytest.mark.parametrize(("limits", "period"), [({"available_until": 2}, 4), ({"available_from": 9}, 0), ({}, 6)])
def test_no_feasible_plan_names_the_period(limits, period):
    with pytest.raises(seriatim.NoFeasiblePlan, match=f"period {period} "):
        solved({"horizon": 7, "assets": [{"name": "a", "npv_at_install": [{"life": 2, "mean": 1}], **limits}]})


def test_insolvent_names_a_wealth_that_just_does():
    for document, plans in solvable_problems("logarithmic", 30):
        cut = document["utility"]["truncation"]
        needed = min(cut * max(plan.variance, 0) ** 0.5 - plan.mean for plan in plans)
        document["utility"]["wealth"] = needed - 1
        with pytest.raises(seriatim.Insolvent) as raised:
            solved(document, ["ev"])
        document["utility"]["wealth"] = advised = float(re.search(r"a wealth of (\S+)", str(raised.value))[1])
        assert advised == pytest.approx(needed, rel=2e-5, abs=1e-3)
        assert solved(document, ["exact"]).optimal
