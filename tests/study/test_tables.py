import math
from dataclasses import replace

import pytest

from seriatim.study.design import cases
from seriatim.study.generator import draw
from seriatim.study.tables import tables
from seriatim.study.timing import heuristic_effects
from seriatim.study.trial import Trial

UTILITIES = [
    {"type": "exponential", "risk_tolerance": 1 / math.log(2)},
    {"type": "logarithmic", "wealth": 1},
    {"type": "power", "wealth": 1, "exponent": 0.5},
]
# Under the exponential utility, 96 to 100 are worth 0, 8, 12, 14 and 15 sixteenths.
OPTIMAL = {"heuristic": 100, "trad": 95, "ev": 97, "cme": 100, "random": 96, "ignoring_correlation": 100}
MISSED = {"heuristic": 98, "trad": None, "ev": 97, "cme": 99, "random": 96, "ignoring_correlation": 99}


def made_up(case, utility, values, **changes):
    trial = Trial(draw(case), utility, True, 100.0, values, False, 10, False, 1.0, {})
    return replace(trial, **changes)


@pytest.fixture(scope="module")
def lines():
    every, trials = cases(1, 0), []
    for utility in UTILITIES:
        for first, second in (every[:2], every[64:66]):
            loose = {"min_variance": 104, "independent": None, "tighter": 104}
            if first.correlation == "positive":
                loose |= {"independent": 101, "tighter": 101}
            trials += [
                made_up(first, utility, OPTIMAL | loose | {"min_variance": 100, "tighter": 100}),
                made_up(second, utility, MISSED | loose, clustered=True, largest_set=200, blind_std_ratio=1.5),
            ]
    return [" ".join(line.split()) for line in tables(trials).splitlines()]


@pytest.mark.parametrize(
    "row",
    [
        "| Run | 12 |",
        "| With a skipped or insolvent method | 6 |",
        # 8/15 and 8/12.
        "| Exponential | EV | 0.00 (63.75) | 0.6000 (0.7720) | 0.53 (0.00) | 0.67 (1.00) | 0.09 (0.39) |",
        "| Exponential | TRAD | 0.00 (35.00) | 0.0000 (0.5460) | 0.00 (0.00) | 0.00 (1.00) | 0.00 (0.46) |",
        "| Exponential | CME | 50.00 (84.06) | 1.0000 (0.9230) | 1.00 (0.00) | 1.00 (1.00) | 0.00 (0.26) |",
        # 1, and 12/15.5 against the independent bound.
        "| Exponential | UTIL | 50.00 (1.56) | 0.8871 (0.7428) | 0.77 (0.00) | 1.00 (1.00) | 0.16 (0.29) |",
        "| Clustering was needed | negative correlation | 1 of 2 | 141 of 320 |",
        "| Largest set: median, maximum | positive correlation | 105, 200 | - |",
        "| TRAD, EV or CME beat UTIL | positive correlation | 50.0% | - |",
        "| The independent bound was tighter | positive, power | 50.0% | 68.8% |",
        "| The variance bound was zero | negative, exponential | 0.0% | 18.8% |",
        "| Positive | TRAD | 0.0 | 0.0000 | 5.0000 | 5.0000 | 5.0000 |",
        "| Negative | Power | 50.0 | 0.5000 | 0.5000 | 1.0000 | 1.25 (1.00 to 1.50) |",
    ],
)
def test_a_row_worked_by_hand(lines, row):
    assert row in lines


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("| Positive | UTIL | 50.0 |", "| 1.0000 | 1.0000 | 2.0000 |"),
        ("| Positive | The tighter | 50.0 |", "| 0.5000 | 0.5000 | 1.0000 |"),
        ("| Negative | Minimum variance | 50.0 |", "| 2.0000 | 2.0000 | 4.0000 |"),
    ],
)
def test_losses_and_slack_are_measured_from_the_optimum(lines, start, end):
    assert next(line for line in lines if line.startswith(start)).endswith(end)


def test_the_analysis_of_variance_finds_a_planted_factor_with_one_observation_for_each_problem():
    trials = [
        made_up(case, utility, {}, cpu_seconds={"heuristic": 4.0 * (case.levels["horizon"] == "high") + noise})
        for case in cases(1, 0)[:64]
        for noise in [float(case.levels["difference"] == case.levels["service_life"])]
        for utility in UTILITIES
    ]
    ratios = {factor: effect.f_ratio for factor, effect in heuristic_effects(trials).items() if effect.p_value < 0.1}
    assert ratios == {"horizon": pytest.approx(256 / (16 / 57))}
