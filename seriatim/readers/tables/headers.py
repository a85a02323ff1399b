"""Whether a row is the header of a table, and of which kind."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from seriatim.readers.sheets.grid import Sheet, Value
from seriatim.readers.tables.cells import Cell, Entry
from seriatim.readers.tables.headings import STREAM_ROLES, Heading, heading_of, is_figure, period_label

TableKind = Literal["years", "across", "npv", "details", "settings", "matrix", "rules", "plans"]
Row = Mapping[int, Value]

_WHOLE = re.compile(r"\d{1,4}(?:[.,]0{1,2})?", re.ASCII)


@dataclass(eq=False)
class Table:
    kind: TableKind
    sheet: Sheet
    header: dict[int, Cell]
    """By column. A header of two rows is joined into one."""
    rows: list[int] = field(default_factory=list)
    title: Cell | None = None
    pairs: list[Entry] = field(default_factory=list)
    """What rows such as `Price | 48000` above it say."""

    def column_for(self, *roles: str) -> int | None:
        """The column with the best heading for one of `roles`."""
        headings = ((heading_of(cell.value), column) for column, cell in self.header.items())
        ranked = [(heading.rank, column) for heading, column in headings if heading and heading.role in roles]
        return min(ranked)[1] if ranked else None


def whole_number(value: Value | None) -> int | None:
    if isinstance(value, str):
        return int(re.split("[.,]", value)[0]) if _WHOLE.fullmatch(value) else None
    return int(value) if isinstance(value, int | float) and 0 <= value < 10_000 and value == int(value) else None


def header_kind(row: Row, below: Row, within: Table | None) -> TableKind | None:
    """`below` is the next filled row, and `within` the table that `row` would otherwise belong to."""
    words = [value for value in row.values() if not is_figure(value)]
    if len(row) < 2 or (len(words) < 2 and within and within.kind != "across" and not _names_periods(words)):
        return None
    headings = [heading for value in words if (heading := heading_of(value))]
    if _has_years_across(row, below, headings, within):
        return "across"
    if within and len(words) < len(row) and all(heading.role != "setting" for heading in headings):
        return None
    return _kind_by_headings(row, below, headings)


def _names_periods(words: list[Value]) -> bool:
    return any((heading := heading_of(word)) and heading.role in ("year", "age") for word in words)


def _first_heading(row: Row) -> Heading | None:
    return heading_of(row[min(row)]) if row else None


def _kind_by_headings(row: Row, below: Row, headings: list[Heading]) -> TableKind | None:
    roles = {heading.role for heading in headings}
    if {"from", "to"} <= roles and any(heading.name == "correlation" for heading in headings):
        return "rules"
    if {"plan", "asset", "life"} <= roles and "mean" not in roles:
        return "plans"
    if "year" in roles and roles & set(STREAM_ROLES):
        return "years"
    if {"life", "mean"} <= roles:
        return "npv"
    if "age" in roles and roles & set(STREAM_ROLES) and not _describes_assets(row, below, headings):
        return "years"
    if "asset" in roles and roles & {*STREAM_ROLES, "detail", "modifier", "age"} and not roles & {"start", "std"}:
        following = _first_heading(below)
        # "Asset | Defender" above "Price | 9000" names an asset.
        is_a_pair = len(row) == 2 and following and following.role not in ("cost", "revenue")
        return None if is_a_pair else "details"
    if len(headings) == len(row) and roles <= {"setting", "asset"} and "setting" in roles:
        return "settings" if any(map(is_figure, below.values())) and not _first_heading(below) else None
    return None


def _describes_assets(row: Row, below: Row, headings: list[Heading]) -> bool:
    """Whether `age` is how old an asset is now, as in `asset, existing, age, market value`."""
    roles = {heading.said_once().role for heading in headings}
    ages = [below.get(column) for column, value in row.items() if (found := heading_of(value)) and found.role == "age"]
    says_more = any(heading.role in ("detail", "modifier") for heading in headings)
    return "asset" in roles and not roles & {"cost", "revenue", "resale"} and (says_more or whole_number(ages[0]) != 0)


def _has_years_across(row: Row, below: Row, headings: list[Heading], within: Table | None) -> bool:
    roles = {heading.role for heading in headings}
    if any(map(period_label, row.values())):
        labelled = [value for value in row.values() if period_label(value)]
        return len(labelled) > 1 or (bool(roles & {"asset", "item"}) and not any(map(is_figure, row.values())))
    numbers = [whole_number(row[column]) for column in sorted(row) if is_figure(row[column])]
    if len(numbers) < 2 or None in numbers or roles & {"cost", "revenue", "resale"}:
        return False
    if roles & {"year", "age"}:
        return True
    if within and within.kind != "across":
        return False
    first = numbers[0] or 0
    counts_up = numbers[1] == first + 1
    if roles & {"asset", "item"}:
        return counts_up or (first <= 1 and within is None)
    following = [heading_of(value) for value in below.values()]
    return not within and counts_up and any(heading and heading.role in STREAM_ROLES for heading in following)


def is_matrix_header(sheet: Sheet, row: Row, below: Row) -> bool:
    """Asset names along the top, and one of them again at the head of the next row."""
    if len(below) < 2 or any(map(is_figure, row.values())):
        return False
    label, *rest = (below[column] for column in sorted(below))
    names = [str(value).casefold() for column, value in row.items() if column > min(below)]
    if is_figure(label) or not names or not any(map(is_figure, rest)):
        return False
    named_so = "correl" in f"{sheet.name} {row.get(min(below))}".lower()
    return str(label).casefold() in names or (named_so and "value" not in names)
