import json
import math
from collections import Counter
from itertools import combinations, permutations

import pytest

import seriatim
from seriatim.study import generate_problems
from seriatim.study.design import cases
from seriatim.study.generator import draw
from seriatim.study.trial import run_trial

# Typed from the report's Table 1, not imported.
TABLE_1 = {
    "discount_rate": {"low": (0.1, 0.2), "high": (0.2, 0.3)},
    "horizon": {"low": (10, 25), "high": (25, 40)},
    "service_life": {"low": (2, 8), "high": (8, 14)},
    "coefficient_of_variation": {"low": (0.1, 0.4), "high": (0.6, 1.2)},
    "difference": {"low": (0.0, 0.05), "high": (0.05, 0.1)},
    "risk_aversion": {"low": (1.5, 5), "high": (16.5, 20)},
}
CASES = cases(5, 0)


@pytest.fixture(scope="module")
def documents():
    return list(generate_problems())


def rows_of(document):
    return [row for asset in document["assets"] for row in asset["npv_at_install"]]


def annuity(document, periods):
    return sum((1 + document["discount_rate"]) ** -period for period in range(1, periods + 1))


def outcome_range(document):
    swing = 4 * max(row["std"] / row["mean"] for row in rows_of(document))
    stake = 1000 * annuity(document, document["horizon"])
    return min(0, stake * (1 - swing)), stake * (1 + swing)


def slope_ratio(document):
    """U'(worst) / U'(best), from the derivative of each utility."""
    utility, (worst, best) = document["utility"], outcome_range(document)
    if utility["type"] == "exponential":
        return math.exp((best - worst) / utility["risk_tolerance"])
    return ((utility["wealth"] + worst) / (utility["wealth"] + best)) ** (utility.get("exponent", 0) - 1)


def rho_of(document):
    return {(rule["from"], rule["to"]): rule["rho"] for rule in document["correlation"]}


def with_correlation(documents, sign):
    return [document for case, document in zip(CASES, documents[::3], strict=True) if case.correlation == sign]


MEASURED = {
    "discount_rate": lambda case, document: [document["discount_rate"]],
    "horizon": lambda case, document: [document["horizon"]],
    "service_life": lambda case, document: [len(asset["npv_at_install"]) for asset in document["assets"]],
    "coefficient_of_variation": lambda case, document: [row["std"] / row["mean"] for row in rows_of(document)],
    "difference": lambda case, document: [draw(case).difference],
    "risk_aversion": lambda case, document: [slope_ratio(document)],
}


def test_five_replications_give_640_problems_under_three_utilities(documents):
    assert len({document["name"] for document in documents}) == len(documents) == 1920
    assert [document["utility"]["type"] for document in documents] == ["exponential", "logarithmic", "power"] * 640
    problems = Counter(json.dumps(document | {"name": "", "utility": ""}) for document in documents)
    assert list(problems.values()) == [3] * 640


def test_every_combination_of_levels_comes_five_times_for_each_sign():
    cells = Counter((case.correlation, *(case.levels[factor] for factor in TABLE_1)) for case in CASES)
    assert list(cells.values()) == [5] * 128


@pytest.mark.parametrize("level", ["low", "high"])
@pytest.mark.parametrize("factor", TABLE_1)
def test_each_factor_fills_its_range_and_stays_inside(documents, factor, level):
    pairs = zip(CASES, documents[::3], strict=True)
    values = [value for pair in pairs if pair[0].levels[factor] == level for value in MEASURED[factor](*pair)]
    low, high = TABLE_1[factor][level]
    margin = 0.03 * (high - low)
    assert low <= min(values) < low + margin
    assert high - margin < max(values) <= high


def test_there_are_two_to_seven_types_each_with_every_life_up_to_its_own_longest(documents):
    assert {len(document["assets"]) for document in documents} == {2, 3, 4, 5, 6, 7}
    for asset in (asset for document in documents[::3] for asset in document["assets"]):
        assert [row["life"] for row in asset["npv_at_install"]] == list(range(1, len(asset["npv_at_install"]) + 1))
    assert len({len(asset["npv_at_install"]) for asset in max(documents, key=lambda d: len(d["assets"]))["assets"]}) > 1


def test_annual_equivalents_are_within_the_difference_of_each_other(documents):
    used = []
    for case, document in zip(CASES, documents[::3], strict=True):
        difference = draw(case).difference
        used += [(1 - row["mean"] / annuity(document, row["life"]) / 1000) / difference for row in rows_of(document)]
    assert -1e-9 < min(used) < 0.01
    assert 0.99 < max(used) < 1 + 1e-9


def test_the_three_utilities_of_a_problem_are_equally_averse(documents):
    for index, document in enumerate(documents):
        assert slope_ratio(document) == pytest.approx(draw(CASES[index // 3]).risk_aversion)


def test_positive_correlation_is_strongest_within_the_outgoing_type(documents):
    same, shares = [], []
    for document in with_correlation(documents, "positive"):
        rho, names = rho_of(document), [asset["name"] for asset in document["assets"]]
        same += [rho[name, name] for name in names]
        shares += [rho[outgoing, incoming] / rho[outgoing, outgoing] for outgoing, incoming in permutations(names, 2)]
    for draws in (same, shares):
        assert 0 <= min(draws) < 0.01
        assert 0.99 < max(draws) <= 1


def test_negative_correlation_has_signs_that_agree_around_every_three_types(documents):
    others = []
    for document in with_correlation(documents, "negative"):
        rho, names = rho_of(document), [asset["name"] for asset in document["assets"]]
        assert all(rho[name, name] == 0 for name in names)
        assert min(rho.values()) < 0
        assert all(rho[a, b] * rho[b, a] > 0 for a, b in combinations(names, 2))
        assert all(rho[a, b] * rho[b, c] * rho[a, c] > 0 for a, b, c in combinations(names, 3))
        others += rho.values()
    assert -0.5 <= min(others) < -0.49
    assert 0.49 < max(others) <= 0.5


def test_no_plan_is_insolvent_even_with_perfect_correlation(documents):
    for document in (document for document in documents[:384] if "wealth" in document["utility"]):
        discount, rows = 1 / (1 + document["discount_rate"]), rows_of(document)
        worst_from = {document["horizon"]: 0.0}
        for start in reversed(range(document["horizon"])):
            worst_from[start] = min(
                (row["mean"] - 4 * row["std"]) * discount**start + worst_from.get(start + row["life"], math.inf)
                for row in rows
            )
        assert document["utility"]["wealth"] + min(worst_from[0], 0) > 0


def test_documents_are_plain_json_that_solves_to_the_studys_answer(documents):
    result = seriatim.solve(seriatim.parse(json.loads(json.dumps(documents[2]))))
    trial = run_trial(draw(CASES[0]), "power")
    assert result.warnings == []
    assert result.plan.certainty_equivalent == pytest.approx(trial.optimum, rel=1e-9)
    for method in ("heuristic", "trad", "ev", "cme", "random"):
        assert result.methods[method].plan.certainty_equivalent == trial.values[method]


def test_a_shorter_study_is_the_start_of_a_longer_one_and_another_seed_differs(documents):
    assert list(generate_problems(1)) == documents[:384]
    rates = {document["discount_rate"] for document in documents}
    assert rates.isdisjoint(document["discount_rate"] for document in generate_problems(1, seed=1))


@pytest.mark.parametrize("arguments", [{"replications": 0}, {"replications": 1.5}, {"seed": -1}, {"seed": None}])
def test_a_bad_argument_is_refused_at_the_call(arguments):
    with pytest.raises(ValueError, match=f"{next(iter(arguments))} is .*; give a whole number"):
        generate_problems(**arguments)


def test_the_documented_seed_still_draws_the_problems_behind_the_documented_tables(documents):
    horizons, types = (sum(map(size, documents[::3])) for size in (lambda d: d["horizon"], lambda d: len(d["assets"])))
    assert (horizons, types, documents[-1]["options"]["seed"]) == (16099, 2863, 1717618665)
