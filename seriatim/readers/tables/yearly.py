"""An asset's figures by year or by age, to lists by period of service."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from seriatim.readers import values
from seriatim.readers.tables.cells import Cell, Entry, Sourced
from seriatim.readers.tables.down import FIRST_CALENDAR_YEAR
from seriatim.readers.tables.draft import AssetDraft, Series
from seriatim.readers.tables.headings import Heading
from seriatim.readers.tables.notes import Notes
from seriatim.readers.tables.vocabulary import RUNNING_WORDS
from seriatim.readers.values import BadValue, Typed, quoted

_CANNOT_BE_SOLD = ("n/a", "na", "n.a.", "null", "none")


@dataclass
class Yearly:
    streams: dict[Heading, list[Sourced]] = field(default_factory=dict)
    first: int = 0
    """The year or age at whose row the asset's service begins."""
    value_at_first: Sourced | None = None
    price: Sourced | None = None
    price_is_past: bool = False


def positive_amount(typed: Typed) -> float:
    if (amount := values.amount(typed)) < 0:
        raise BadValue(
            f"{quoted(typed.text)} is negative; type prices, costs and revenues as positive amounts, "
            "and put a refund or a saving under revenue"
        )
    return amount


def read_yearly(asset: AssetDraft, notes: Notes, *, existing: bool, age: int | None) -> Yearly:
    if asset.axis is None:
        return Yearly()
    by_age = asset.axis.heading.role == "age"
    earliest = min(asset.periods)
    if not existing:
        first = 0
    elif by_age:
        first = earliest if age is None else age
    else:
        first = age if age and earliest > 1 and earliest - age in (0, 1) else 0
    yearly = Yearly(first=first)
    yearly.price = _price(asset, notes)
    yearly.price_is_past = earliest < first

    in_use = [series for series in asset.series.values() if series.heading.role != "price" and _filled(series)]
    figures = {series.heading: _figures(series, notes) for series in in_use}
    resale = next((series for series in in_use if series.heading.role == "resale"), None)
    if resale:
        yearly.value_at_first = figures[resale.heading].get(first)
        if max(_filled(resale)) <= first:
            in_use.remove(resale)
    last = max((max(_filled(series)) for series in in_use), default=first - 1)
    if not in_use or asset.incomplete or not _is_unbroken(asset, first + (not by_age), last, notes):
        asset.incomplete |= bool(in_use)
        return yearly

    # Under `age`, a row's running figures are for the year that begins there, but its resale is for that moment.
    length = last - first + (by_age and resale not in in_use)
    for series in in_use:
        start = first + (not by_age or series is resale)
        periods = range(start, start + length)
        if series is not resale:
            _check_outside(asset, figures[series.heading].get(last if by_age else first), periods, by_age, last, notes)
        yearly.streams[series.heading] = _complete(asset, series, figures[series.heading], periods, notes)
    if length < 1:
        notes.fault(asset.periods[last], f"{asset.called} has no whole year of service; add the rows that follow")
    _drop_totals(asset, yearly.streams, notes)
    return yearly


def _filled(series: Series) -> list[int]:
    return [period for period, cell in series.cells.items() if not cell.blank]


def _figures(series: Series, notes: Notes) -> dict[int, Sourced | None]:
    kind = values.amount if series.heading.role == "resale" else positive_amount
    return {
        period: notes.read(Entry(series.heading, cell), kind)
        for period, cell in series.cells.items()
        if not cell.blank and not (kind is values.amount and cell.text.lower() in _CANNOT_BE_SOLD)
    }


def _price(asset: AssetDraft, notes: Notes) -> Sourced | None:
    """On the asset's first row; later rows may repeat it or say 0."""
    series = next((series for series in asset.series.values() if series.heading.role == "price"), None)
    prices = {period: price for period, price in _figures(series, notes).items() if price} if series else {}
    if series is None or not prices:
        asset.incomplete |= bool(series and _filled(series))
        return None
    paid = [period for period in sorted(prices) if prices[period].value] or [min(prices)]
    price = prices[paid[0]]
    remedy = "give one price, on the asset's first row, and later outlays as costs"
    if paid[0] > max(min(series.cells), 1) and paid[0] != next(iter(series.cells)):
        notes.fault(price.cell, f"the price of {asset.called} stands on a later row; {remedy}")
    for other in (prices[period] for period in paid if prices[period].value != price.value):
        notes.fault(
            other.cell,
            f"the price of {asset.called} is {other.value} here but {price.value} at {price.cell.place}; {remedy}",
        )
    return price


def _is_unbroken(asset: AssetDraft, start: int, last: int, notes: Notes) -> bool:
    assert asset.axis
    word = asset.axis.heading.role
    filled = {period for series in asset.series.values() for period in _filled(series)}
    has_running = any(
        series.heading.role in ("cost", "revenue") and _filled(series) for series in asset.series.values()
    )
    present = sorted(period for period in (filled if has_running else asset.periods) if start <= period <= last)
    lowest = min(asset.periods)
    if lowest < 0 or lowest >= FIRST_CALENDAR_YEAR:
        counted = "ages from 0" if word == "age" else "years of service from 1, not by the calendar"
        notes.fault(asset.periods[lowest], f"{asset.called} begins at {word} {lowest}; count {counted}")
        return False
    if last < start:
        notes.fault(asset.periods[last], f"{asset.called} has no figures from {word} {start} on; add them")
        return False
    gaps = [(before, after) for before, after in pairwise([start - 1, *present]) if after > before + 1]
    for before, after in gaps:
        missing = (
            f"{word} {before + 1} of {asset.called} is"
            if after == before + 2
            else f"{word}s {before + 1} to {after - 1} of {asset.called} are"
        )
        remedy = f"give every {word} in turn under the same name"
        if before < start:
            remedy += ", or mark the asset as existing" + (
                ", or head the column year if it counts from 1" if word == "age" else " and give its age now"
            )
        notes.fault(asset.periods[after], f"{missing} missing; {remedy}")
    return not gaps


def _check_outside(
    asset: AssetDraft, figure: Sourced | None, used: range, by_age: bool, last: int, notes: Notes
) -> None:
    """A running figure on the one row that has no year of service to go with it."""
    if figure is None or not figure.value:
        return
    if not by_age:
        detail = (
            f"{figure.value} falls before the first year of service; count years from 1, "
            "or head the column age if each row is the year that begins at that age"
        )
        notes.fault(figure.cell, detail)
    elif last not in used:
        text = f"the running figures of {asset.called} at age {last} were not used"
        notes.warn(asset.periods[last], f"{text}, because no resale is given for age {last + 1}.")


def _complete(
    asset: AssetDraft, series: Series, figures: dict[int, Sourced | None], periods: range, notes: Notes
) -> list[Sourced]:
    """A blank cost or revenue is 0, and a blank resale forbids that life. Neither passes without a warning."""
    is_resale = series.heading.role == "resale"
    cells = {period: series.cells.get(period) or asset.periods[period]._replace(value=None) for period in periods}
    blanks = [cell for cell in cells.values() if cell.blank]
    for cell in blanks:
        if _is_merged(cell):
            notes.fault(cell, "the cell is merged with another, so one figure covers several; give each its own")
    if blanks:
        count = f"{len(blanks)} blank cell{'s' * (len(blanks) > 1)}"
        meaning = '"cannot be sold then". Type 0 if it is worth nothing' if is_resale else "0"
        notes.warn(blanks[0], f"{count} in {quoted(series.label.text)} of {asset.called} read as {meaning}.")
    return [figures.get(period) or Sourced(None if is_resale else 0, cell) for period, cell in cells.items()]


def _is_merged(cell: Cell) -> bool:
    return (cell.row, cell.column) in cell.sheet.merged


def _drop_totals(asset: AssetDraft, streams: dict[Heading, list[Sourced]], notes: Notes) -> None:
    """A total beside its parts would count them twice."""
    for series in asset.series.values():
        heading = series.heading
        parts = [figures for other, figures in streams.items() if other.role == heading.role and other != heading]
        if heading not in streams or not parts or not (is_general(heading) or "total" in heading.words.split()):
            continue
        sums = [sum(figure.value for figure in year) for year in zip(*parts, strict=True)]
        is_sum = all(
            math.isclose(figure.value, total, abs_tol=0.011)
            for figure, total in zip(streams[heading], sums, strict=True)
        )
        if "total" in heading.words.split() or (is_sum and len(parts) > 1):
            del streams[heading]
            caution = f" For {asset.called} it is {'' if is_sum else 'not '}their sum."
            caution = "" if is_sum and "total" in heading.words.split() else caution
            notes.warn(
                series.label,
                f"{quoted(series.label.text)} was ignored as a total of the other {heading.role}s.{caution}",
            )


def is_general(heading: Heading) -> bool:
    """Whether it speaks of all costs, or all revenues, rather than of one."""
    return set(heading.target[1].split()) <= RUNNING_WORDS
