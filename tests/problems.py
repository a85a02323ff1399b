"""Seeded problems for property tests."""

import copy
import random

import seriatim
from tests import oracle
from tests.cases import case_named

UTILITIES = ("linear", "exponential", "logarithmic", "power")


def van(**changes):
    return copy.deepcopy(case_named("delivery van")["problem"]) | changes


def solved(document, methods=None, **limits):
    return seriatim.solve(seriatim.parse(document), methods, **limits)


def small_problem(seed, kind, lowest_rho=-0.5):
    """Up to a few thousand plans, with gaps in availability, zero variances, ties and every kind of rule."""
    draw = random.Random(f"{kind} {seed}")
    horizon, sign, coarse = draw.randint(1, 6), draw.choice([1, -1]), draw.random() < 0.3

    def figures(life):
        if coarse:
            return {"life": life, "mean": sign * 100 * life + draw.choice([0, 0, 20]), "std": draw.choice([0, 30, 60])}
        std = life * draw.uniform(10, 120) * (draw.random() < 0.9)
        return {"life": life, "mean": sign * life * draw.uniform(90, 110) + std / 3, "std": std}

    def asset(name):
        lives = draw.sample([1, 2, 3], draw.randint(1, 3))
        if draw.random() < 0.5:
            rows = [{"start": t, **figures(life)} for t in range(horizon) for life in lives if draw.random() < 0.85]
            return {"name": name, "npv": rows or [{"start": 0, **figures(1)}]}
        limit = draw.choice([{}, {}, {"available_from": 1}, {"available_until": 2}, {"min_life": 2}, {"max_life": 2}])
        return {"name": name, "npv_at_install": [figures(life) for life in lives], **limit}

    names = ["a", "b", "c"][: draw.randint(2, 3)]
    choices = {"from": names, "to": names, "from_life": [1, 2], "to_life": [1, 2, 3], "at": [1, 2, 3]}
    rules = [
        {"rho": draw.choice([lowest_rho, 1, draw.uniform(lowest_rho, 1), draw.uniform(lowest_rho, 1)])}
        | {key: draw.choice(values) for key, values in choices.items() if draw.random() < 0.35}
        for _ in range(draw.randint(0, 7))
    ]
    document = {
        "horizon": horizon,
        "discount_rate": 0 if coarse else draw.choice([0, 0.1, 0.3]),
        "assets": [asset(name) for name in names],
        "correlation": draw.choice([rules, rules, rules, draw.uniform(lowest_rho, 1)]),
        "options": {"seed": seed},
    }
    return document | {"utility": _utility(draw, kind, document)}


def _utility(draw, kind, document):
    if kind == "linear":
        return {"type": kind}
    if kind == "exponential":
        return {"type": kind, "risk_tolerance": draw.choice([20, 200, 2_000])}
    # Wealth near what some plan needs is what pushes the optimum off the convex hull.
    truncation = draw.choice([4, 4, 2, 6])
    needs = [truncation * max(plan.variance, 0) ** 0.5 - plan.mean for plan in oracle.all_plans(document)]
    wealth = draw.choice(needs or [0]) + draw.choice([-0.01, 0.01, 1, 50, 1e3, 1e9])
    exponent = {"exponent": draw.choice([0.05, 0.5, 0.9])} if kind == "power" else {}
    return {"type": kind, "wealth": wealth, "truncation": truncation, **exponent}


def solvable_problems(kind, count, lowest_rho=-0.5):
    """(document, all of its plans) for `count` problems that have a solvent plan."""
    seed = 0
    while count:
        document = small_problem(seed := seed + 1, kind, lowest_rho)
        plans = oracle.all_plans(document)
        if plans and oracle.optimum(plans) > -float("inf"):
            count -= 1
            yield document, plans


def subset_sum_problem(items, seed=0):
    """Each period offers nothing or a gamble whose variance equals its mean, and wealth bears about half of them.

    Every plan is efficient, and the best is the subset that comes nearest to the limit of solvency.
    """
    draw = random.Random(seed)
    sizes = [draw.uniform(0.01, 0.02) for _ in range(items)]
    half = sum(sizes) / 2
    return {
        "horizon": items,
        "utility": {"type": "power", "exponent": 0.9, "wealth": 4 * half**0.5 - half},
        "assets": [
            {"name": "pass", "npv_at_install": [{"life": 1, "mean": 0}]},
            {"name": "take", "npv": [{"start": t, "life": 1, "mean": x, "std": x**0.5} for t, x in enumerate(sizes)]},
        ],
    }


def near_ties_problem(horizon, types, lives, seed=0):
    """Heavy discounting, with annual equivalents within 0.2% of each other."""
    draw = random.Random(seed)

    def row(life):
        mean = draw.uniform(1_000, 1_002) * (1 - 1.3**-life) / 0.3
        return {"life": life, "mean": mean, "std": mean * draw.uniform(0.6, 1.2)}

    names = [f"type {number}" for number in range(types)]
    return {
        "horizon": horizon,
        "discount_rate": 0.3,
        "utility": {"type": "logarithmic", "wealth": 4_000},
        "assets": [{"name": name, "npv_at_install": [row(life + 1) for life in range(lives)]} for name in names],
        "correlation": [{"from": a, "to": b, "rho": draw.uniform(-0.5, 0.9)} for a in names for b in names],
    }


def cash_flow_problem(seed):
    """An existing and a new asset, with a random choice of every cash-flow feature."""
    draw = random.Random(seed)

    def stream(typical, length, **extra):
        amounts = draw.choice([typical, [typical * draw.uniform(0.5, 1.5) for _ in range(length)]])
        trends = {"growth": draw.uniform(-0.1, 0.1), "vintage": draw.uniform(-0.1, 0.1)}
        return draw.choice(
            [amounts, *[{"amounts": amounts, "uncertainty": draw.uniform(0, 0.4), **trends, **extra}] * 3]
        )

    def flows(length):
        depreciation = [
            None,
            {"method": "macrs", "years": draw.choice([3, 5])},
            {"method": "straight_line", "years": draw.randint(1, 4)},
            {"method": "declining_balance", "rate": 0.3},
            {"method": "table", "fractions": [0.5, 0.2]},
        ]
        return {
            "costs": {name: stream(900, length, persistence=draw.choice([0, 0.6, 1])) for name in ("fuel", "repairs")},
            "revenues": {"output": stream(500, length, persistence=draw.random())},
            "resale": stream(draw.choice([4_000, -300]), length),
            "depreciation": draw.choice(depreciation),
        }

    existing = {"market_value": 5_000, "age": draw.randint(0, 5), "original_price": 9_000, "overhaul": 700}
    return {
        "horizon": 9,
        "periods_per_year": draw.choice([1, 2, 4]),
        "discount_rate": draw.choice([0, 0.07, 0.2]),
        "tax_rate": draw.choice([0, 0.21, 0.4]),
        "cost_timing": draw.choice(["start", "middle", "end"]),
        "sell_at_horizon": draw.random() < 0.5,
        "existing_value": draw.choice(["cash", "opportunity_cost"]),
        "assets": [
            {"name": "old", "existing": existing, "max_life": 3, "cash_flows": flows(3)},
            {"name": "new", "max_life": 6, "cash_flows": {"price": stream(10_000, 9), **flows(6)}},
        ],
        "plans": {
            "keep": [{"asset": "old", "life": 3}, {"asset": "new", "life": 2}, {"asset": "new", "life": 4}],
            "replace": [{"asset": "new", "life": 6}, {"asset": "new", "life": 3}],
        },
    }
