import math
from dataclasses import replace
from itertools import pairwise, product

import pytest

from seriatim.study.design import cases
from seriatim.study.generator import draw
from seriatim.study.trial import run_trial

CASES = cases(1, 0)


def plans_of(document, start=0):
    """Every plan, as steps of (asset, mean, deviation)."""
    if start == document["horizon"]:
        yield []
    discount = (1 + document["discount_rate"]) ** -start
    for asset in document["assets"]:
        for row in asset["npv_at_install"][: document["horizon"] - start]:
            step = (asset["name"], row["mean"] * discount, row["std"] * discount)
            yield from ([step, *rest] for rest in plans_of(document, start + row["life"]))


def variance_of(plan, rho):
    return sum(std**2 for *_, std in plan) + sum(2 * rho.get((a[0], b[0]), 0) * a[2] * b[2] for a, b in pairwise(plan))


def browns_variance_bound(document):
    """The recursion of section 3.3, as it is printed."""
    rho = {(rule["from"], rule["to"]): rule["rho"] for rule in document["correlation"]}
    states = {0: [(None, 0.0, 0.0, 0.0)]}
    for end in range(1, document["horizon"] + 1):
        states[end] = []
        for asset in document["assets"]:
            stds = {
                end - row["life"]: row["std"] * (1 + document["discount_rate"]) ** (row["life"] - end)
                for row in asset["npv_at_install"][:end]
            }
            least = min(
                variance + std**2 + 2 * rho.get((before, asset["name"]), 0) * extreme * std
                for start, std in stds.items()
                for before, variance, *extremes in states[start]
                for extreme in extremes
            )
            states[end].append((asset["name"], least, min(stds.values()), max(stds.values())))
    return min(variance for _, variance, *_ in states[document["horizon"]])


def test_the_cost_of_ignoring_correlation_equals_enumeration():
    losses = []
    for case in (case for case in CASES if case.cell % 8 == 6):
        drawn = replace(draw(case), horizon=4)
        document, trial = drawn.document("exponential"), run_trial(drawn, "exponential")
        rho = {(rule["from"], rule["to"]): rule["rho"] for rule in document["correlation"]}

        def value(plan, rho, tolerance=document["utility"]["risk_tolerance"]):
            return sum(mean for _, mean, _ in plan) - variance_of(plan, rho) / 2 / tolerance

        plans = list(plans_of(document))
        optimum, blind = max(value(plan, rho) for plan in plans), max(plans, key=lambda plan: value(plan, {}))
        losses.append(1 - value(blind, rho) / optimum)
        assert trial.optimum == pytest.approx(optimum, rel=1e-9)
        assert trial.loss("ignoring_correlation") == pytest.approx(losses[-1], abs=1e-9)
        assert trial.blind_std_ratio == pytest.approx(math.sqrt(variance_of(blind, rho) / variance_of(blind, {})))
    assert max(losses) > 1e-3


def test_the_variance_bound_is_zero_just_where_browns_recursion_goes_below_it():
    seen = set()
    for case, horizon in product(CASES[60:72], (2, 12)):
        drawn = replace(draw(case), horizon=horizon)
        is_zero = browns_variance_bound(drawn.document("exponential")) < 0
        assert run_trial(drawn, "exponential").variance_bound_is_zero == is_zero
        seen.add((case.correlation, is_zero))
    assert seen == {("positive", False), ("negative", False), ("negative", True)}


def test_a_trial_is_unsound_if_any_check_fails():
    trial = run_trial(draw(CASES[0]), "logarithmic")
    assert trial.is_sound
    assert not replace(trial, proved=False).is_sound
    assert not replace(trial, values=trial.values | {"ev": trial.optimum + 0.01}).is_sound
    assert not replace(trial, values=trial.values | {"independent": trial.optimum - 0.01}).is_sound
