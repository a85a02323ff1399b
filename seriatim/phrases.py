"""Amounts, spans of time and users' names, as a planner reads them."""

import unicodedata

_PERIOD_NAMES = {1: "year", 4: "quarter", 12: "month", 52: "week", 365: "day"}


def period_name(periods_per_year: int) -> str:
    return _PERIOD_NAMES.get(periods_per_year, "period")


def duration(periods: int, periods_per_year: int, *, more: bool = False) -> str:
    """For example "3 years", "18 months" or "1 more year"."""
    years, remainder = divmod(periods, periods_per_year)
    count, unit = (periods, period_name(periods_per_year)) if remainder else (years, "year")
    return f"{count} {'more ' * more}{unit}{'s' * (count != 1)}"


def money(amount: float) -> str:
    """Whole units from 1,000 up, and as many decimals as a smaller amount needs."""
    size = abs(amount)
    if size >= 1e15 or 0 < size < 0.01:
        return f"{amount:.3g}"
    return f"{amount:,.0f}" if size >= 1_000 else f"{amount + 0.0:.2f}".removesuffix(".00")


def one_line(text: str) -> str:
    """`text` with its control characters spelled out, so that it cannot steer a terminal or forge a line."""
    return "".join(repr(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)
