"""A result as text for a planner: the decision first, then the questions that a budget meeting asks."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

import click
from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from seriatim.document.problem import ProblemDocument
from seriatim.phrases import duration, money, one_line, period_name
from seriatim.result import Plan, Result, Saving

_METHOD_NAMES = {
    "exact": "exact",
    "heuristic": "Brown's heuristic",
    "ev": "expected value (EV)",
    "cme": "own certainty equivalents (CME)",
    "trad": "repeat the best life (TRAD)",
    "random": "best of 100 random",
}
_CASH_FLOW_NAMES = {
    "purchases": "Purchases",
    "running_costs": "Running",
    "revenue": "Revenue",
    "tax": "Tax",
    "resale": "Resale",
    "horizon_sale": "Final sale",
    "unitemised": "Unitemised",
    "net": "Net",
}
_MOST_RUNS_SHOWN = 6
_WIDTH_WHEN_PIPED = 120

_Section = Iterator[RenderableType]


def print_summary(document: ProblemDocument, result: Result) -> None:
    console = Console(width=None if sys.stdout.isatty() else _WIDTH_WHEN_PIPED, highlight=False)
    summary = _Summary(document, result)
    with console.capture() as captured:
        console.print(*summary.headline(), sep="\n")
        for title, section in summary.sections():
            if parts := list(section):
                console.print(Text(f"\n{title}", style="bold"))
                for part in parts:
                    console.print(Padding(part, (0, 0, 0, 2), expand=False))
    text = "\n".join(line.rstrip() for line in captured.get().splitlines())
    click.echo(text.encode(console.encoding, "backslashreplace").decode(console.encoding))


def _text(words: str, style: str = "") -> Text:
    """Never markup: names are the user's."""
    return Text(one_line(words), style=style)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]], words: Sequence[int] = (0,)) -> _Section:
    """Columns other than `words` hold figures."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="", collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(heading, justify="left" if index in words else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(_text, row))
    if table.row_count:
        yield table


def _value(certainty_equivalent: float | None) -> str:
    return "insolvent" if certainty_equivalent is None else money(certainty_equivalent)


def _outline(plan: Plan) -> str:
    """Assets and lives, with repeats folded: "old van 3, lease 3 (x3)"."""
    runs = [(step, len(list(run))) for step, run in groupby(f"{step.asset} {step.life}" for step in plan.steps)]
    parts = [step if count == 1 else f"{step} (x{count})" for step, count in runs]
    return ", ".join(parts if len(parts) <= _MOST_RUNS_SHOWN else [*parts[:3], "...", *parts[-2:]])


class _Summary:
    def __init__(self, document: ProblemDocument, result: Result) -> None:
        self._result, self._year = result, document.periods_per_year
        self._plan_heading = f"Plan (lives in {period_name(self._year)}s)"

    def headline(self) -> Iterator[Text]:
        result, plan = self._result, self._result.plan
        if result.name:
            yield _text(result.name)
        if result.decision:
            yield _text(result.decision.summary, "bold")
        count = Decimal(result.plan_count)
        plans = f"{count:,} plan{'s' * (count != 1)}" if count < 10**16 else f"about {count:.1e} plans"
        if result.optimal:
            yield _text(f"Proved the best of {plans}.")
        else:
            yield _text(f"Not proved optimal: the best of {plans} may be better by up to {money(result.gap)}.")
        yield _text("")
        yield _text(f"Expected NPV {money(plan.mean)}, or {money(plan.annual_equivalent)} a year (costs are negative).")
        if plan.std:
            low, high = money(plan.percentiles.p5), money(plan.percentiles.p95)
            yield _text(f"Nine times in ten it lies between {low} and {high}; its deviation is {money(plan.std)}.")
            yield _text(f"Certainty equivalent, the sure amount that is as good: {_value(plan.certainty_equivalent)}.")

    def sections(self) -> list[tuple[str, _Section]]:
        return [
            ("The plan", self._steps()),
            ("Doing otherwise today", self._alternatives()),
            ("Expected cash flows", self._cash_flows()),
            ("What it saves", self._savings()),
            ("Runners-up", self._runners_up()),
            ("Economic lives", self._economic_lives()),
            ("Sensitivity", self._sensitivity()),
            ("Methods and your own plans", self._methods()),
            ("Warnings", map(_text, self._result.warnings)),
        ]

    def _steps(self) -> _Section:
        rows = (
            (step.asset, str(step.start), duration(step.life, self._year), money(step.mean), money(step.std))
            for step in self._result.plan.steps
        )
        return _table(("Asset", f"From {period_name(self._year)}", "Keep for", "NPV", "Deviation"), rows)

    def _alternatives(self) -> _Section:
        alternatives = self._result.decision.alternatives if self._result.decision else []
        # The best plan that keeps the asset may also be the best that waits a year.
        rows = {other.description: money(other.cost) + " (not proved)" * (not other.optimal) for other in alternatives}
        return _table(("Best plan that starts another way", "Worse by"), rows.items())

    def _cash_flows(self) -> _Section:
        years = self._result.cash_flows.years if self._result.cash_flows else []
        items = [item for item in _CASH_FLOW_NAMES if any(getattr(year, item) for year in years)]
        rows = ((str(year.year or "now"), *(money(getattr(year, item)) for item in items)) for year in years)
        return _table(("Year", *map(_CASH_FLOW_NAMES.__getitem__, items)), rows)

    def _savings(self) -> _Section:
        if not (savings := self._result.savings):
            return
        against: list[tuple[str, Saving | None]] = [*savings.plans.items(), (_METHOD_NAMES["trad"], savings.trad)]
        rows = (
            (name, _value(saving.certainty_equivalent), money(saving.mean), money(saving.annual_equivalent))
            for name, saving in against
            if saving
        )
        yield from _table(("Against", "Certainty equivalent", "Expected NPV", "A year"), rows)
        if savings.risk.expected_value_given_up > 0 and savings.risk.std_reduction > 0:
            given_up, less_risk = money(savings.risk.expected_value_given_up), money(savings.risk.std_reduction)
            yield _text(f"It gives up {given_up} of expected value to cut the deviation by {less_risk}.")

    def _runners_up(self) -> _Section:
        rows = (
            (_outline(other.plan), "tied" if other.tied else money(other.cost))
            for other in self._result.runners_up or []
        )
        return _table((self._plan_heading, "Worse by"), rows)

    def _economic_lives(self) -> _Section:
        rows = (
            (asset, duration(best.life, self._year), money(best.annual_equivalent))
            for asset, best in (self._result.economic_lives or {}).items()
        )
        return _table(("Asset", "Best life", "A year"), rows)

    def _sensitivity(self) -> _Section:
        rows = ((entry.label, entry.summary) for entry in self._result.sensitivity or [])
        return _table(("Input", "Today's decision"), rows, words=(0, 1))

    def _methods(self) -> _Section:
        def row(name: str, plan: Plan) -> Sequence[str]:
            return name, _value(plan.certainty_equivalent), money(plan.mean), money(plan.std), _outline(plan)

        result = self._result
        rows = [
            row(_METHOD_NAMES.get(name, name), method.plan)
            if method.plan
            else (_METHOD_NAMES.get(name, name), "", "", "", f"skipped: {method.skipped}")
            for name, method in result.methods.items()
        ]
        rows += [row(name, plan) for name, plan in result.plans.items()]
        if bounds := result.bounds:
            rows += [
                (f"{name} bound", money(bound.certainty_equivalent), money(bound.mean), money(bound.std), "")
                for name, bound in (("minimum-variance", bounds.min_variance), ("independent", bounds.independent))
                if bound
            ]
        return _table(("", "Cert. equiv.", "Expected", "Deviation", self._plan_heading), rows, words=(0, 4))
