"""A planner's words for a result's figures. A plan that costs money is told in costs, as positive numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from seriatim.document.problem import ProblemDocument
from seriatim.phrases import duration, money, period_name
from seriatim.reports.table import INSOLVENT, Cell, Number, Style
from seriatim.result import Plan, Result, Sensitivity, Step

METHOD_NAMES = {
    "exact": "Exact search",
    "heuristic": "Brown’s heuristic",
    "ev": "Best on average, ignoring risk (EV)",
    "cme": "Each purchase weighed alone (CME)",
    "trad": "Repeat today’s best buy (TRAD)",
    "random": "Best of 100 random plans",
}

_RUNS_DESCRIBED = 5
_SENSITIVITY_STYLES: dict[str, Style] = {"money": "money", "rate": "percent", "factor": "percent"}


@dataclass(frozen=True)
class Wording:
    in_costs: bool
    weighs_risk: bool
    periods_per_year: int
    scale: float
    """The size of the plan's amounts, which settles how many decimals all of them get."""

    @classmethod
    def of(cls, document: ProblemDocument, result: Result) -> "Wording":
        plan = result.plan
        return cls(
            in_costs=plan.mean <= 0,
            weighs_risk=document.utility.type != "linear",
            periods_per_year=document.periods_per_year,
            scale=max(abs(plan.mean), plan.std, *(abs(step.mean) for step in plan.steps)),
        )

    @property
    def noun(self) -> str:
        return "cost" if self.in_costs else "value"

    @property
    def expected(self) -> str:
        return f"Expected {self.noun}"

    @property
    def adjusted(self) -> str:
        return f"Risk-adjusted {self.noun}"

    @property
    def yearly(self) -> str:
        return f"{self.noun.capitalize()} per year"

    @property
    def period(self) -> str:
        return period_name(self.periods_per_year)

    @property
    def decimals(self) -> int | None:
        """None where amounts are so small or so large that only significant digits make sense."""
        if self.scale >= 1e15 or 0 < self.scale < 1:
            return None
        return 0 if self.scale >= 1_000 else 2

    def shown(self, amount: float) -> float:
        """A signed amount as the report shows it."""
        return 0.0 - amount if self.in_costs else amount + 0.0

    def cell(self, amount: float) -> Number:
        return Number(self.shown(amount))

    def adjusted_cell(self, plan: Plan) -> Cell:
        return INSOLVENT if plan.certainty_equivalent is None else self.cell(plan.certainty_equivalent)

    def amount(self, value: float) -> str:
        if abs(value) <= self.scale * 1e-12:
            value = 0.0
        decimals = self.decimals
        if decimals is None or abs(value) >= 1e15 or 0 < abs(value) < 10**-decimals:
            text = f"{value:.4g}" if decimals is None else money(value)
        else:
            text = f"{value:,.{decimals}f}"
        return text.replace("-", "−", value < 0)

    def text(self, number: Number) -> str:
        value = number.value
        match number.style:
            case "money":
                return self.amount(value)
            case "count":
                return f"{value:,.0f}"
            case "percent":
                text = f"{round(value * 100, 3) + 0.0:g}%"
            case "seconds":
                text = f"{value:.3f}" if value >= 0.001 else "< 0.001"
            case "decimal":
                text = f"{round(value, 3) + 0.0:g}"
        return text.replace("-", "−")

    def span(self, periods: int) -> str:
        return duration(periods, self.periods_per_year)

    def steps(self, steps: Sequence[Step]) -> str:
        """For example "old van for 2 years, then lease for 3 years (3 times)"."""
        runs = [(run, len(list(same))) for run, same in groupby((step.asset, step.life) for step in steps)]
        told, previous = [], None
        for (asset, life), count in runs[:_RUNS_DESCRIBED]:
            times = {1: "", 2: " (twice)"}.get(count, f" ({count} times)")
            told.append(f"{'another' if asset == previous else asset} for {self.span(life)}{times}")
            previous = asset
        if untold := sum(count for _, count in runs[_RUNS_DESCRIBED:]):
            told.append(f"{untold} more step{'s' * (untold > 1)}")
        return ", then ".join(told)

    def departure(self, plan: Plan, chosen: Plan) -> str:
        """`plan` from where it leaves `chosen`: two long plans that differ late would otherwise read alike."""
        shared = 0
        for ours, theirs in zip(plan.steps, chosen.steps, strict=False):
            if (ours.asset, ours.life) != (theirs.asset, theirs.life):
                break
            shared += 1
        if shared == len(plan.steps):
            return "The recommended plan"
        if shared < 2:
            return self.steps(plan.steps)
        return f"As recommended for {self.span(plan.steps[shared].start)}, then {self.steps(plan.steps[shared:])}"


def input_value(sensitivity: Sensitivity, value: float) -> Number:
    """One value of a varied input."""
    return Number(value, _SENSITIVITY_STYLES.get(sensitivity.unit, "decimal"))
