"""The loops of Brown's methods, whose state is the period rather than the last option."""

import numpy as np

from seriatim.arrays import Floats, Integers


def longest_paths(weight: Floats, end: Integers, first_starting: Integers) -> Integers:
    """For each period, the first option of the heaviest way to the horizon; -1 where there is no way."""
    horizon = len(first_starting) - 2
    best, choice = np.full(horizon + 1, -np.inf), np.full(horizon + 1, -1, np.int64)
    best[horizon] = 0.0
    for period in range(horizon - 1, -1, -1):
        for option in range(first_starting[period], first_starting[period + 1]):
            if weight[option] + best[end[option]] > best[period]:
                best[period], choice[period] = weight[option] + best[end[option]], option
    return choice


def undominated_extensions(
    options: Integers,
    start: Integers,
    mean: Floats,
    std: Floats,
    to_group: Integers,
    rho: Floats,
    table_at: Integers,
    first_label: Integers,
    labels: Floats,
    label_links: Integers,
    known: Floats,
    enough: int,
    found: Floats,
    found_links: Integers,
) -> tuple[int, int]:
    """Append each of `options` to the labels at its start, and keep what the efficient set `known` does not dominate.

    A label is (mean, variance, last deviation) with links (parent, last option, its group). `known` and `found` are
    (mean, variance), the first ascending in both. Stops once `enough` are found, so that the caller can merge them
    into `known`. Returns how many options were done and how many extensions found.
    """
    count = 0
    for done in range(len(options)):
        if count >= enough:
            return done, count
        option = options[done]
        period, deviation = start[option], std[option]
        table, group = rho[table_at[period]], to_group[option]
        rival = 0
        for label in range(first_label[period], first_label[period + 1]):
            new_mean = labels[label, 0] + mean[option]
            covariance = table[label_links[label, 2], group] * labels[label, 2] * deviation
            new_variance = labels[label, 1] + 2.0 * covariance + deviation * deviation
            # Labels ascend in mean, so the least risky rival with as high a mean only moves right.
            while rival < len(known) and known[rival, 0] < new_mean:
                rival += 1
            if rival == len(known) or known[rival, 1] > new_variance:
                found[count, 0], found[count, 1] = new_mean, new_variance
                found_links[count, 0], found_links[count, 1] = label, option
                count += 1
    return len(options), count


def steepest_rises(mean: Floats, std: Floats) -> Floats:
    """For each point of an ascending efficient set, the most mean per deviation that a riskier point gains over it."""
    rise, hull = np.full(len(mean), -np.inf), np.empty(len(mean), np.int64)
    size = 0
    for point in range(len(mean) - 1, -1, -1):
        while size:
            other = hull[size - 1]
            run = std[other] - std[point]
            rise[point] = (mean[other] - mean[point]) / run if run > 0 else np.inf
            if rise[point] > rise[other]:
                break
            size -= 1
        hull[size] = point
        size += 1
    return rise
