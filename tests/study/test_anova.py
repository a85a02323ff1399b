from itertools import product

import numpy as np
import pytest
from scipy import stats

from seriatim.study.anova import main_effects

SQUARE = {"a": [False, False, True, True], "b": [False, True, False, True]}


def test_a_worked_two_by_two():
    # Squares: 36 for a, 9 for b, and 1 left over, on one degree of freedom.
    effects = main_effects(SQUARE, [1, 3, 6, 10])
    assert (effects["a"].change, effects["a"].share, effects["a"].f_ratio) == pytest.approx((6, 36 / 46, 36))
    assert (effects["b"].change, effects["b"].share, effects["b"].f_ratio) == pytest.approx((3, 9 / 46, 9))
    assert effects["b"].p_value == pytest.approx(1 - 2 * np.arctan(3) / np.pi)


def test_p_values_equal_those_of_a_regression():
    design = np.array(list(product((0, 1), repeat=6)) * 2)
    responses = design @ [3, 0.4, 0, 0, 0.1, 0] + np.random.default_rng(0).normal(size=len(design))
    terms = np.column_stack([design, np.ones(len(design))])
    fitted, (residual,), *_ = np.linalg.lstsq(terms, responses)
    t = fitted / np.sqrt(np.diag(np.linalg.inv(terms.T @ terms)) * residual / 121)

    effects = main_effects({str(k): (design[:, k] == 1).tolist() for k in range(6)}, responses)
    assert [effect.p_value for effect in effects.values()] == pytest.approx(2 * stats.t.sf(abs(t[:6]), 121))


def test_responses_with_no_error_do_not_divide_by_zero():
    assert [effect.p_value for effect in main_effects(SQUARE, [2, 2, 2, 2]).values()] == [1, 1]
    assert [effect.p_value for effect in main_effects(SQUARE, [2, 2, 3, 3]).values()] == [0, 1]
