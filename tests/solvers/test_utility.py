import math

import numpy as np
import pytest

from seriatim.solvers import kernels
from seriatim.solvers.fence import tangent_planes
from seriatim.solvers.graph import Path
from seriatim.solvers.kernels.labels import bound_between
from seriatim.solvers.utility import WealthUtility
from tests import oracle
from tests.problems import solved


def one_gamble(mean, std, utility):
    asset = {"name": "a", "npv_at_install": [{"life": 1, "mean": mean, "std": std}]}
    return solved({"horizon": 1, "utility": utility, "assets": [asset]}).plan


@pytest.mark.parametrize("exponent", [0, 0.01, 0.5, 0.99])
@pytest.mark.parametrize("truncation", [0.5, 2, 4, 8, 30])
@pytest.mark.parametrize("closeness", [1e-6, 0.3, 0.9, 0.999, 1 - 1e-9])
def test_certainty_equivalent_equals_adaptive_quadrature(exponent, truncation, closeness):
    variance = (closeness * 1_000 / truncation) ** 2
    spec = {"type": "power", "wealth": 700, "truncation": truncation, "exponent": exponent}
    found = WealthUtility(700, exponent, truncation).value(Path((), 300, variance))
    assert found == pytest.approx(oracle.certainty_equivalent(spec, 300, variance), rel=1e-10)


def test_vast_wealth_does_not_swallow_the_risk_premium():
    plan = one_gamble(0, 1_000, {"type": "logarithmic", "wealth": 1e15, "truncation": 9})
    assert plan.certainty_equivalent == pytest.approx(-1e6 / 2e15, rel=1e-9)


@pytest.mark.parametrize(
    ("utility", "expected"),
    [
        ({"type": "linear"}, 44),
        ({"type": "exponential", "risk_aversion": 0.01}, 100 * (1 - math.exp(-0.44))),
        ({"type": "logarithmic", "wealth": 100}, math.log(144)),
        ({"type": "power", "wealth": 100, "exponent": 0.5}, 12),
    ],
)
def test_expected_utility_of_a_sure_amount(utility, expected):
    assert one_gamble(44, 0, utility).expected_utility == pytest.approx(expected)


def test_expected_utility_that_overflows_is_null_and_the_plan_is_still_ranked():
    plan = one_gamble(-1e6, 10, {"type": "exponential", "risk_tolerance": 1})
    assert (plan.expected_utility, plan.certainty_equivalent) == (None, -1e6 - 50)


def test_the_even_chance_stake_is_a_gamble_worth_nothing():
    plan = one_gamble(0, 1, {"type": "exponential", "even_chance_stake": 5_000})
    aversion = -2 * plan.certainty_equivalent
    assert (math.exp(-aversion * 5_000) + math.exp(aversion * 2_500)) / 2 == pytest.approx(1, rel=1e-12)


def test_percentiles_are_the_normals():
    percentiles = one_gamble(10, 2, {"type": "linear"}).percentiles
    assert (percentiles.p5, percentiles.p50, percentiles.p95) == pytest.approx((6.7103, 10, 13.2897), abs=1e-4)


@pytest.mark.parametrize("exponent", [0, 0.7])
def test_the_bound_on_a_polygon_is_above_every_point_of_it_and_close(exponent):
    generator, solvent = np.random.default_rng(1), 0
    for _ in range(150):
        utility = WealthUtility(generator.uniform(-50, 300), exponent, 4.0)
        prices = np.r_[np.sort(10 ** generator.uniform(-2.5, 0, 3))[::-1], 0.0]
        touching = np.sort(generator.uniform(0, 3_000, 4))
        means = generator.uniform(0, 100) + np.r_[0, np.cumsum(np.diff(touching) * (prices[:-1] + prices[1:]) / 2)]
        heights, variance = means - prices * touching, np.linspace(touching[0], 4_000, 2_000)
        best = utility.certainty_equivalents((heights + np.outer(variance, prices)).min(axis=1), variance).max()
        planes = tangent_planes(utility, [Path((), 100.0, 100.0)])
        span = np.array([touching[0], np.inf])
        bound = kernels.ready(bound_between, 1)(-heights, prices, span, planes, utility.wealth)[0]
        assert bound >= best
        if best > -np.inf:
            solvent += 1
            assert bound <= best + 2
    assert 50 < solvent < 150
