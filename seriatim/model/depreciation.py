"""How much of an asset's price has been written off at each age."""

import numpy as np

from seriatim.arrays import Floats
from seriatim.document.assets import DecliningBalance, Depreciation, Macrs, StraightLine

# Half-year convention, in percent: IRS Publication 946, table A-1.
# fmt: off
_MACRS = {
    3: (33.33, 44.45, 14.81, 7.41),
    5: (20.00, 32.00, 19.20, 11.52, 11.52, 5.76),
    7: (14.29, 24.49, 17.49, 12.49, 8.93, 8.92, 8.93, 4.46),
    10: (10.00, 18.00, 14.40, 11.52, 9.22, 7.37, 6.55, 6.55, 6.56, 6.55, 3.28),
    15: (5.00, 9.50, 8.55, 7.70, 6.93, 6.23, 5.90, 5.90, 5.91, 5.90, 5.91, 5.90, 5.91, 5.90, 5.91, 2.95),
    20: (3.750, 7.219, 6.677, 6.177, 5.713, 5.285, 4.888, 4.522, 4.462, 4.461, 4.462,
         4.461, 4.462, 4.461, 4.462, 4.461, 4.462, 4.461, 4.462, 4.461, 2.231),
}
# fmt: on


def depreciable(method: Depreciation | None, price: Floats) -> Floats:
    return np.maximum(price - method.residual, 0.0) if isinstance(method, StraightLine) else price


def written_off(method: Depreciation | None, years: Floats) -> Floats:
    """The share of the depreciable amount that is gone at each age. A year's share is spread evenly over it."""
    if method is None:
        return np.zeros(len(years))
    whole = np.floor(years)
    before, after = _by_whole_years(method, whole), _by_whole_years(method, whole + 1)
    share: Floats = before + (after - before) * (years - whole)
    return share


def _by_whole_years(method: Depreciation, years: Floats) -> Floats:
    share: Floats
    if isinstance(method, StraightLine):
        share = np.minimum(years / method.years, 1.0)
    elif isinstance(method, DecliningBalance):
        share = 1 - (1 - method.rate) ** years
    else:
        fractions = np.divide(_MACRS[method.years], 100) if isinstance(method, Macrs) else np.array(method.fractions)
        share = np.interp(years, np.arange(len(fractions) + 1), np.cumsum([0.0, *fractions]))
    return share
