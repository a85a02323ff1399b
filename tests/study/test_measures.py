import math
from decimal import Decimal, localcontext

import pytest

from seriatim.study.measures import exceeds, matches, performance, shortfall

EXPONENTIAL = {"type": "exponential", "risk_tolerance": 1 / math.log(2)}
LOGARITHMIC = {"type": "logarithmic", "wealth": 10}
POWER = {"type": "power", "wealth": 10, "exponent": 0.5}


@pytest.mark.parametrize(
    ("utility", "value", "reference", "random", "expected"),
    [
        (EXPONENTIAL, 1, 2, 0, 2 / 3),  # 1 - 2^-w is 1/2, 3/4 and 0.
        (LOGARITHMIC, 90, 9_990, 0, 1 / 3),  # log10(10 + w) is 2, 4 and 1.
        (POWER, 15, 90, -1, 2 / 7),  # sqrt(10 + w) is 5, 10 and 3.
    ],
)
def test_performance_is_a_ratio_of_utilities_and_not_of_money(utility, value, reference, random, expected):
    assert performance(utility, value, reference, random) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("shift", [-1e6, 1e6])
def test_performance_holds_where_exponential_utility_overflows_or_saturates(shift):
    assert performance(EXPONENTIAL, shift + 1, shift + 2, shift) == pytest.approx(2 / 3, rel=1e-12)


def test_performance_holds_where_wealth_dwarfs_the_stakes():
    with localcontext(prec=60):
        value, reference, random = (Decimal(10**18 + amount).ln() for amount in (1, 4, 0))
        expected = float((value - random) / (reference - random))
    assert performance(LOGARITHMIC | {"wealth": 1e18}, 1, 4, 0) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("utility", [EXPONENTIAL, LOGARITHMIC, POWER])
@pytest.mark.parametrize(
    ("value", "reference", "random", "expected"),
    [
        pytest.param(5, 5, 5, 1, id="the reference equals the random plan"),
        pytest.param(5, 5 + 1e-12, 5 + 2e-12, 1, id="all equal but for rounding"),
        pytest.param(4, 6, 5, 0, id="below the random plan"),
        pytest.param(5, 6, 5, 0, id="equal to the random plan"),
        pytest.param(5 - 1e-12, 6, 5, 0, id="a rounding error below the random plan"),
        pytest.param(4, 5, 5, 0, id="below a random plan that equals the reference"),
        pytest.param(7, 6, 5, 1, id="above the reference"),
        pytest.param(6, 4, 5, 1, id="above a random plan that beats the reference"),
        pytest.param(4, 4, 5, 0, id="equal to a reference that the random plan beats"),
        pytest.param(None, 6, 5, 0, id="skipped or insolvent"),
        pytest.param(None, 6, None, 0, id="as insolvent as the random plan"),
        pytest.param(4, 6, None, 1, id="every random plan is insolvent"),
        pytest.param(6, None, 5, 1, id="the reference was skipped"),
    ],
)
def test_performance_at_its_edges(utility, value, reference, random, expected):
    assert performance(utility, value, reference, random) == expected


def test_matching_allows_for_rounding_and_no_more():
    assert matches(-1e6, -1e6 - 1e-4)
    assert not exceeds(-1e6, -1e6 - 1e-4)
    assert not matches(-1e6, -1e6 - 1e-2)
    assert exceeds(-1e6, -1e6 - 1e-2)
    assert not matches(None, None)


@pytest.mark.parametrize(
    ("value", "optimum", "expected"), [(150, 200, 0.25), (-250, -200, 0.25), (220, 200, -0.1), (200 + 1e-10, 200, 0)]
)
def test_shortfall_is_a_fraction_of_the_optimums_size(value, optimum, expected):
    assert shortfall(value, optimum) == expected
