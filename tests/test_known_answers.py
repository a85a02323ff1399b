import json
from pathlib import Path

import pytest

import seriatim
from tests.cases import CASES, case_named, check
from tests.oracle import steps_of
from tests.problems import solved

EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.json"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case_gives_its_known_answer(case):
    check(case, solved(case["problem"]).to_dict())


def test_heuristic_misses_the_optimum_in_browns_example():
    methods = solved(case_named("Brown's two-period example")["problem"]).methods
    assert steps_of(methods["heuristic"].plan) == [("i", 1), ("k", 1)]
    assert steps_of(methods["exact"].plan) == [("j", 1), ("k", 1)]


@pytest.mark.parametrize(("longest", "count"), [(1, 5**20), (2, 1_950_112_558_593_750)])
def test_plan_counts_are_those_of_the_report(longest, count):
    rows = [{"life": life, "mean": -life} for life in range(1, longest + 1)]
    document = {"horizon": 20, "assets": [{"name": name, "npv_at_install": rows} for name in "abcde"]}
    assert solved(document, ["exact"]).to_dict()["plan_count"] == str(count)


def test_a_plan_count_beyond_any_float_is_exact():
    assets = [{"name": str(number), "npv_at_install": [{"life": 1, "mean": 1}]} for number in range(10)]
    assert solved({"horizon": 1_200, "assets": assets}, ["exact"]).plan_count == "1" + "0" * 1_200


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_example_is_proved_without_warnings_and_survives_json(path):
    result = seriatim.solve(seriatim.load(path))
    assert result.optimal
    assert not result.warnings
    assert seriatim.Result.from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result
