"""The problem document as tables: what a result rests on."""

from collections.abc import Iterator
from itertools import islice

from seriatim.document.assets import (
    Asset,
    DecliningBalance,
    Depreciation,
    Macrs,
    StraightLine,
    as_stream,
)
from seriatim.document.availability import named_streams
from seriatim.document.problem import ProblemDocument
from seriatim.phrases import money
from seriatim.reports.table import Cell, Label, Number, Table, optional
from seriatim.reports.wording import Wording

# A document may hold millions of amounts: more than a sheet takes, and more than a request should spend time on.
_MOST_ROWS = 20_000

_STREAM_KINDS = {"price": "Price", "costs": "Cost", "revenues": "Revenue", "resale": "Resale"}
_UTILITIES = {
    "linear": "Neutral: only the average counts",
    "exponential": "Cautious (exponential utility)",
    "logarithmic": "Limited by wealth (logarithmic utility)",
    "power": "Limited by wealth (power utility)",
}
_UTILITY_KEYS = {
    "risk_tolerance": "Risk tolerance",
    "even_chance_stake": "Largest stake at an even chance to win it or lose half",
    "wealth": "Wealth",
}


def _capped(title: str, headings: list[str], rows: Iterator[list[Cell]], note: str = "") -> Table:
    kept = list(islice(rows, _MOST_ROWS))
    if next(rows, None):
        note += f" Only the first {_MOST_ROWS:,} rows are here; the problem document has them all."
    return Table(title, headings, kept, note.strip()).without_empty_columns()


def settings(document: ProblemDocument, words: Wording) -> Table:
    utility = document.utility.model_dump(exclude_none=True)
    if "risk_aversion" in utility:
        utility["risk_tolerance"] = 1 / utility["risk_aversion"]
    rho = document.correlation or 0.0
    rows: list[list[Cell]] = [
        [f"Horizon ({words.period}s)", Number(document.horizon, "count")],
        ["Periods in a year", Number(document.periods_per_year, "count")],
        ["Discount rate, yearly", Number(document.discount_rate, "percent")],
        ["Tax rate", Number(document.tax_rate, "percent")],
        ["Attitude to risk", _UTILITIES[document.utility.type]],
    ]
    rows += [[label, Number(utility[key])] for key, label in _UTILITY_KEYS.items() if key in utility]
    rows += [
        [key.capitalize(), Number(utility[key], "decimal")] for key in ("exponent", "truncation") if key in utility
    ]
    rows += [
        [
            "Correlation from one asset to the next",
            "By rule" if isinstance(rho, list) else Number(rho, "decimal"),
        ],
        ["Running costs fall at the", f"{document.cost_timing} of each {words.period}"],
        ["Last asset sold at the end", "yes" if document.sell_at_horizon else "no"],
    ]
    if any(asset.existing for asset in document.assets):
        counted = "cash if sold" if document.existing_value == "cash" else "a cost of keeping it"
        rows.append(["The existing asset’s value counts as", counted])
    return Table("Settings", ["Setting", "Value"], rows)


def _depreciation(method: Depreciation) -> str:
    if isinstance(method, Macrs):
        return f"{method.years}-year MACRS"
    if isinstance(method, StraightLine):
        return f"straight line over {method.years:g} years to {money(method.residual)}"
    if isinstance(method, DecliningBalance):
        return f"declining balance at {method.rate * 100:g}%"
    return "yearly " + ", ".join(f"{fraction * 100:g}%" for fraction in method.fractions[:100])


def _terms(asset: Asset, words: Wording) -> Iterator[str]:
    if asset.existing:
        yield f"in service now, {words.span(asset.existing.age)} old"
    if asset.available_from:
        yield f"available after {words.span(asset.available_from)}"
    if asset.available_until == 0:
        yield "available only now"
    elif asset.available_until:
        yield f"last available after {words.span(asset.available_until)}"
    if asset.min_life > 1:
        yield f"kept at least {words.span(asset.min_life)}"
    if asset.max_life is not None:
        yield f"kept at most {words.span(asset.max_life)}"
    if not asset.cash_flows:
        yield "given as present values"
    elif asset.cash_flows.depreciation:
        yield f"depreciation: {_depreciation(asset.cash_flows.depreciation)}"


def assets(document: ProblemDocument, words: Wording) -> Table:
    rows: list[list[Cell]] = []
    for asset in document.assets:
        price = as_stream(asset.cash_flows.price).amounts if asset.cash_flows and asset.cash_flows.price else None
        existing = asset.existing
        owned = (existing.market_value, existing.original_price, existing.overhaul) if existing else (0, 0, 0)
        rows.append(
            [
                Label(asset.name, "; ".join(_terms(asset, words))),
                optional(price[0] if isinstance(price, list) else price),
                *(optional(amount or None) for amount in owned),
            ]
        )
    headings = ["Asset", "Price", "Worth now", "Original price", "Overhaul"]
    return Table("Assets", headings, rows).without_empty_columns()


def streams(document: ProblemDocument, words: Wording) -> Table:
    def rows() -> Iterator[list[Cell]]:
        for asset in document.assets:
            for path, stream in named_streams(asset.cash_flows) if asset.cash_flows else ():
                kind, name = _STREAM_KINDS[path[0]], path[-1]
                shape = [
                    *(
                        optional(rate or None, "percent")
                        for rate in (stream.growth, stream.vintage, stream.uncertainty)
                    ),
                    optional(None if stream.persistence == 1 else stream.persistence, "decimal"),
                ]
                if not isinstance(stream.amounts, list):
                    yield [asset.name, name, kind, "every", Number(stream.amounts), *shape]
                    continue
                for period, amount in enumerate(stream.amounts, start=0 if kind == "Price" else 1):
                    yield [asset.name, name, kind, Number(period, "count"), optional(amount), *shape]

    headings = ["Asset", "Item", "Kind", words.period.capitalize(), "Amount"]
    headings += ["Growth", "Change by model year", "Uncertainty", "Persistence"]
    note = f"Before tax and discounting, by {words.period} of service; a price is by {words.period} of purchase."
    return _capped("Prices, costs, revenues and resale values", headings, rows(), note)


def present_values(document: ProblemDocument, words: Wording) -> Table:
    def rows() -> Iterator[list[Cell]]:
        for asset in document.assets:
            for row in (*(asset.npv or ()), *(asset.npv_at_install or ())):
                start = row.get("start")
                starts: Cell = Number(start, "count") if isinstance(start, int) else "any"
                yield [asset.name, starts, Number(row["life"], "count"), Number(row["mean"]), Number(row.get("std", 0))]

    headings = ["Asset", f"Start ({words.period})", f"Life ({words.period}s)", "Mean", "Standard deviation"]
    note = "Costs are negative. A row for any start is valued at installation, and the others now."
    return _capped("Assets given as present values", headings, rows(), note)


def correlation_rules(document: ProblemDocument, words: Wording) -> Table:
    rows: Iterator[list[Cell]] = (
        [
            rule.from_asset or "any",
            rule.to_asset or "any",
            *(optional(periods, "count") for periods in (rule.from_life, rule.to_life, rule.at)),
            Number(rule.rho, "decimal"),
        ]
        for rule in (document.correlation if isinstance(document.correlation, list) else [])
    )
    headings = ["From", "To", "After a life of", "Before a life of", f"At {words.period}", "Correlation"]
    return _capped("Correlation rules", headings, rows, "The last rule that matches a replacement applies.")


def own_plans(document: ProblemDocument, words: Wording) -> Table:
    rows: Iterator[list[Cell]] = (
        [name, step.asset, Number(step.life, "count")] for name, steps in document.plans.items() for step in steps
    )
    return _capped("Your own plans", ["Plan", "Asset", f"Kept for ({words.period}s)"], rows)
