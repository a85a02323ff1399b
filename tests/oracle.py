"""The model worked out the slow, obvious way from the document alone. It shares no code with the library."""

import math
from dataclasses import dataclass
from functools import cached_property

from scipy import integrate


@dataclass(frozen=True)
class Option:
    asset: str
    start: int
    life: int
    mean: float
    std: float


def options_of(document):
    """For assets given by `npv` or `npv_at_install`."""
    horizon = document["horizon"]
    factor = (1 + document.get("discount_rate", 0)) ** (-1 / document.get("periods_per_year", 1))
    for asset in document["assets"]:
        rows = asset.get("npv") or [
            {**row, "start": t, "mean": row["mean"] * factor**t, "std": row.get("std", 0) * factor**t}
            for t in range(horizon)
            for row in asset["npv_at_install"]
        ]
        for row in rows:
            if (
                asset.get("available_from", 0) <= row["start"] <= asset.get("available_until", horizon)
                and asset.get("min_life", 1) <= row["life"] <= asset.get("max_life", horizon)
                and row["start"] + row["life"] <= horizon
            ):
                yield Option(asset["name"], row["start"], row["life"], row["mean"], row.get("std", 0))


def rho_between(document, before, after):
    rules = document.get("correlation", 0)
    if not isinstance(rules, list):
        return rules
    facts = {
        "from": before.asset,
        "to": after.asset,
        "from_life": before.life,
        "to_life": after.life,
        "at": after.start,
    }
    matching = [rule["rho"] for rule in rules if all(rule.get(key, fact) == fact for key, fact in facts.items())]
    return matching[-1] if matching else 0


def certainty_equivalent(utility, mean, variance):
    """Minus infinity if insolvent."""
    if utility["type"] == "linear":
        return mean
    if utility["type"] == "exponential":
        return mean - variance / (2 * utility["risk_tolerance"])
    cut, std, total = utility.get("truncation", 4), math.sqrt(variance), utility["wealth"] + mean
    if total - cut * std <= 0:
        return -math.inf
    exponent = utility.get("exponent")

    def weighted(z):
        growth = math.log1p(std * z / total)
        return (math.expm1(exponent * growth) if exponent else growth) * math.exp(-z * z / 2)

    mass = math.sqrt(2 * math.pi) * math.erf(cut / math.sqrt(2))
    # Break points near the cut, where a barely solvent plan's utility plunges.
    points = [cut * (10.0**-digits - 1) for digits in range(1, 12) if cut * std > total * (1 - 10.0**-digits)] or None
    tolerances = {"epsabs": 1e-14, "epsrel": 1e-12, "limit": 200, "full_output": 1}
    expected = integrate.quad(weighted, -cut, cut, points=points, **tolerances)[0] / mass
    return mean + total * math.expm1(math.log1p(expected) / exponent if exponent else expected)


@dataclass(frozen=True)
class EnumeratedPlan:
    options: tuple
    mean: float
    variance: float
    utility: dict

    @property
    def steps(self):
        return [(option.asset, option.life) for option in self.options]

    @cached_property
    def value(self):
        return certainty_equivalent(self.utility, self.mean, max(self.variance, 0))


def extended(document, plan, option):
    covariance = rho_between(document, plan.options[-1], option) * plan.options[-1].std if plan.options else 0
    variance = plan.variance + option.std**2 + 2 * covariance * option.std
    return EnumeratedPlan((*plan.options, option), plan.mean + option.mean, variance, plan.utility)


def plans_by_end(document, keep=lambda plans: plans):
    """The partial plans that end at each period, thinned by `keep` before they are extended."""
    ending = [[] for _ in range(document["horizon"] + 1)]
    ending[0] = [EnumeratedPlan((), 0, 0, document.get("utility", {"type": "linear"}))]
    options = list(options_of(document))
    for period in range(len(ending)):
        ending[period] = keep(ending[period])
        for option in options:
            if option.start == period:
                ending[period + option.life] += [extended(document, plan, option) for plan in ending[period]]
    return ending


def all_plans(document):
    return plans_by_end(document)[-1]


def efficient(plans):
    kept = []
    for plan in sorted(plans, key=lambda plan: (plan.variance, -plan.mean)):
        if not kept or plan.mean > kept[-1].mean:
            kept.append(plan)
    return kept


def optimum(plans):
    return max(plan.value for plan in efficient(plans))


def steps_of(plan):
    """A result's plan in the form of `EnumeratedPlan.steps`."""
    return [(step.asset, step.life) for step in plan.steps]
