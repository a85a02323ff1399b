"""The figures that Brown reports (1992, section 4.3), to set beside ours."""

from typing import NamedTuple

from seriatim.study.design import NEGATIVE, POSITIVE


class Row(NamedTuple):
    """Percent matching, and the utility performance's average and deviation. Each ranged from 0.00 to 1.00."""

    matching: float
    average: float
    deviation: float


TABLE_NUMBER = {POSITIVE: 2, NEGATIVE: 3}
PERFORMANCE = {
    (POSITIVE, "exponential", "trad"): Row(34.37, 0.5308, 0.46),
    (POSITIVE, "exponential", "ev"): Row(63.75, 0.7720, 0.39),
    (POSITIVE, "exponential", "cme"): Row(84.06, 0.9230, 0.26),
    (POSITIVE, "exponential", "heuristic"): Row(1.56, 0.7428, 0.29),
    (POSITIVE, "logarithmic", "trad"): Row(35.00, 0.5557, 0.46),
    (POSITIVE, "logarithmic", "ev"): Row(66.25, 0.8079, 0.37),
    (POSITIVE, "logarithmic", "cme"): Row(39.06, 0.7079, 0.40),
    (POSITIVE, "logarithmic", "heuristic"): Row(3.43, 0.7740, 0.28),
    (POSITIVE, "power", "trad"): Row(34.68, 0.5593, 0.46),
    (POSITIVE, "power", "ev"): Row(65.00, 0.8058, 0.37),
    (POSITIVE, "power", "cme"): Row(31.87, 0.6073, 0.46),
    (POSITIVE, "power", "heuristic"): Row(3.43, 0.7717, 0.28),
    (NEGATIVE, "exponential", "trad"): Row(35.00, 0.5460, 0.46),
    (NEGATIVE, "exponential", "ev"): Row(66.56, 0.7966, 0.37),
    (NEGATIVE, "exponential", "cme"): Row(79.06, 0.8942, 0.29),
    (NEGATIVE, "exponential", "heuristic"): Row(4.06, 0.6051, 0.35),
    (NEGATIVE, "logarithmic", "trad"): Row(35.93, 0.5670, 0.46),
    (NEGATIVE, "logarithmic", "ev"): Row(70.00, 0.8381, 0.34),
    (NEGATIVE, "logarithmic", "cme"): Row(27.81, 0.6682, 0.39),
    (NEGATIVE, "logarithmic", "heuristic"): Row(4.06, 0.6193, 0.34),
    (NEGATIVE, "power", "trad"): Row(36.25, 0.5666, 0.46),
    (NEGATIVE, "power", "ev"): Row(69.37, 0.8367, 0.35),
    (NEGATIVE, "power", "cme"): Row(21.56, 0.5827, 0.45),
    (NEGATIVE, "power", "heuristic"): Row(4.06, 0.6201, 0.36),
}

PROBLEMS_OF_EACH_SIGN = 320
CLUSTERED = {POSITIVE: 118, NEGATIVE: 141}
PERCENT_INDEPENDENT_TIGHTER = {"exponential": 77.2, "logarithmic": 76.9, "power": 68.8}
PERCENT_VARIANCE_BOUND_ZERO = {"exponential": 18.8, "logarithmic": 15.9, "power": 15.9}

CPU_SECONDS = {"heuristic": 9, "trad": 0.3, "ev": 0.3, "cme": 3, "random": 8}
SIGNIFICANCE_LEVEL = 0.10
SIGNIFICANT_FACTORS = ("horizon", "service_life")
