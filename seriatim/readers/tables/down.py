"""Tables with their headings along the top: a row for each year, option or asset."""

import math
import re
from collections.abc import Iterator

from seriatim.readers import values
from seriatim.readers.numbers import read_numeral, tidy
from seriatim.readers.tables.cells import Cell, Entry, Sourced
from seriatim.readers.tables.columns import body, choose_columns
from seriatim.readers.tables.draft import AssetDraft, Draft
from seriatim.readers.tables.headers import Row, Table, whole_number
from seriatim.readers.tables.headings import STREAM_ROLES, Heading, heading_of, is_figure, period_label
from seriatim.readers.tables.layout import Layout
from seriatim.readers.tables.vocabulary import COMMON_WORDS
from seriatim.readers.values import quoted

FIRST_CALENDAR_YEAR = 1900
_SAID_ONCE = ("detail", "modifier", "setting")


def gather_years(table: Table, layout: Layout, draft: Draft, owner: Cell) -> None:
    axis_column = _axis_column(table)
    columns = _yearly_columns(table, axis_column, draft)
    if axis_column not in columns:
        return
    axis = columns[axis_column]
    streams = {column: entry for column, entry in columns.items() if entry.heading.role in STREAM_ROLES}
    for asset, number, row in _rows_by_asset(table, layout, draft, columns, owner, axis_column):
        _gather_said_once(table, number, columns, asset, draft)
        cell = Cell.at(table.sheet, number, axis_column)
        if cell.blank and not any(column in row for column in streams if streams[column].heading.role != "price"):
            for column in row.keys() & streams.keys():
                draft.say_once(asset.details, Entry(streams[column].heading, Cell.at(table.sheet, number, column)))
            continue
        label = period_label(cell.text) if not is_figure(cell.value) else None
        period = draft.notes.read(Entry(axis.heading, cell._replace(value=label[1]) if label else cell), values.whole)
        if period is None:
            asset.incomplete = True
            continue
        draft.count_under(asset, axis)
        first = asset.periods.setdefault(period.value, cell)
        fresh = [
            draft.put(asset, entry, period.value, Cell.at(table.sheet, number, at)) for at, entry in streams.items()
        ]
        if not all(fresh):
            detail = f"{axis.heading.role} {period.value} of {asset.called} is repeated from {first.place}"
            draft.notes.fault(cell, f"{detail}; keep one row for each, and name the asset where a new one begins")
            asset.incomplete = True


def _axis_column(table: Table) -> int:
    """Of year and age, the year, unless it is the calendar's."""
    year, age = table.column_for("year"), table.column_for("age")
    first_year = whole_number(table.sheet.rows[table.rows[0]].get(year or 0)) if table.rows else None
    return (age if (first_year or 0) >= FIRST_CALENDAR_YEAR else None) or year or age or 0


def _yearly_columns(table: Table, axis_column: int, draft: Draft) -> dict[int, Entry]:
    headings = [heading for cell in table.header.values() if (heading := heading_of(cell.value))]
    axis = heading_of(table.header[axis_column].value) if axis_column else None
    # Beside a column that marks the existing asset, a spare "age" or "market value" describes it.
    marks_existing = any(heading.name == "existing" for heading in headings)
    spare_resale = sum(heading.role == "resale" for heading in headings) > 1

    def meaning(column: int, heading: Heading) -> Heading | None:
        if heading == axis:
            return heading
        if marks_existing and (heading.role == "age" or (heading.role == "resale" and spare_resale)):
            return heading.said_once()
        if heading.name == "depreciation":  # A column of yearly amounts is the planner's own working.
            return None if any(is_figure(table.sheet.rows[row].get(column)) for row in table.rows) else heading
        has_a_use = heading.role in ("asset", *STREAM_ROLES, *_SAID_ONCE) and heading.words not in COMMON_WORDS
        return heading if has_a_use else None

    return choose_columns(table, draft.notes, meaning)


def gather_npv(table: Table, layout: Layout, draft: Draft, owner: Cell) -> None:
    spread = "std" if table.column_for("std") else "variance"
    roles = ("asset", "start", "life", "mean", spread, *_SAID_ONCE)
    columns = choose_columns(table, draft.notes, lambda _, heading: heading if heading.role in roles else None)
    where = {entry.heading.role.replace("variance", "std"): column for column, entry in columns.items()}
    kinds = {"start": values.whole, "life": values.whole, "mean": values.amount}
    kinds["std"] = values.amount if spread == "std" else _root_of_variance
    said_once = {column: entry for column, entry in columns.items() if entry.heading.role in _SAID_ONCE}
    for asset, number, row in _rows_by_asset(table, layout, draft, columns, owner, where["life"]):
        _gather_said_once(table, number, said_once, asset, draft)
        read = {
            key: draft.notes.read(Entry(columns[where[key]].heading, Cell.at(table.sheet, number, where[key])), kind)
            for key, kind in kinds.items()
            if key in ("life", "mean") or where.get(key) in row
        }
        option = {key: found.value for key, found in read.items() if found}
        if len(option) < len(read):
            asset.incomplete = True
            continue
        sourced = Sourced(option, Cell.at(table.sheet, number, where["life"]), where)
        first = asset.npv.setdefault((option.get("start"), option["life"]), sourced)
        if first is not sourced:
            words = " and ".join(f"{key} {option[key]}" for key in ("start", "life") if key in option)
            draft.notes.fault(sourced.cell, f"{words} of {asset.called} is repeated from {first.cell.place}; keep one")


def _root_of_variance(typed: values.Typed) -> float:
    if (variance := values.amount(typed)) < 0:
        raise values.BadValue(f"the variance is {variance:g}; give one of at least 0")
    return tidy(math.sqrt(variance))


def gather_details(table: Table, layout: Layout, draft: Draft) -> None:
    def meaning(_: int, heading: Heading) -> Heading | None:
        heading = heading.said_once()
        return heading if heading.role in ("asset", *STREAM_ROLES, *_SAID_ONCE) else None

    columns = choose_columns(table, draft.notes, meaning)
    asset_column = table.column_for("asset") or 0
    named: set[str] = set()
    has_streams = any(entry.heading.role in ("cost", "revenue", "resale") for entry in columns.values())
    for number, row in body(table, layout, draft.notes, None):
        name = Cell.at(table.sheet, number, asset_column)
        if has_streams and (name.blank or name.text.casefold() in named):
            detail = "the table has several rows for one asset and no column for the year; add one headed year or age"
            draft.notes.fault(name, detail)
            break
        if name.blank:
            draft.notes.fault(name, "the asset is blank; name the one that this row describes")
        elif len(row) > 1:
            named.add(name.text.casefold())
            _gather_said_once(table, number, columns, draft.asset(name), draft, also=STREAM_ROLES)


def gather_settings(table: Table, layout: Layout, draft: Draft) -> None:
    def meaning(_: int, heading: Heading) -> Heading | None:
        return Heading("setting", "name", "name") if heading.role == "asset" else heading

    columns = choose_columns(table, draft.notes, meaning)
    for number, _ in body(table, layout, draft.notes, None):
        for column, entry in columns.items():
            draft.say_once(draft.settings, Entry(entry.heading, Cell.at(table.sheet, number, column)))


def _gather_said_once(
    table: Table, number: int, columns: dict[int, Entry], asset: AssetDraft, draft: Draft, also: tuple[str, ...] = ()
) -> None:
    for column, (heading, _) in columns.items():
        if heading.role in _SAID_ONCE or heading.role in also:
            said = draft.settings if heading.role == "setting" else asset.details
            draft.say_once(said, Entry(heading, Cell.at(table.sheet, number, column)))


def _rows_by_asset(
    table: Table, layout: Layout, draft: Draft, columns: dict[int, Entry], owner: Cell, counted_in: int
) -> Iterator[tuple[AssetDraft, int, Row]]:
    """A row without a name belongs to the asset above it, and a lone text names the asset below it."""
    asset_column = table.column_for("asset") or 0
    name = None if asset_column else owner
    unused: Cell | None = None
    sums: dict[int, float] = {}
    overall: dict[int, float] = {}
    for number, row in body(table, layout, draft.notes, counted_in):
        lone = Cell.at(table.sheet, number, min(row))
        in_name_column = lone.column in (asset_column, min(table.header))
        # A footnote may spill into the next column, at a comma.
        is_alone = len(row) == 1 or (
            row.keys() == {asset_column, counted_in} and lone.text.casefold() not in draft.assets
        )
        if is_alone and in_name_column and not (is_figure(lone.value) or period_label(lone.text)):
            _report_unused(unused, draft)
            name, unused, sums = lone, lone, {}
            continue
        if not row.keys() & columns.keys() or (
            counted_in not in row and (_adds_up(row, sums) or _adds_up(row, overall))
        ):
            continue
        if asset_column in row and (name is None or row[asset_column] != name.value):
            name, sums = Cell.at(table.sheet, number, asset_column), {}
            _report_unused(unused, draft)
        unused = None
        if name is None:
            draft.notes.fault(
                Cell.at(table.sheet, number, asset_column), "the asset is blank; name it on its first row"
            )
            name = owner
        if table.kind == "years":
            for column in row.keys() & columns.keys():
                sums[column] = sums.get(column, 0) + _size(row[column])
                overall[column] = overall.get(column, 0) + _size(row[column])
        yield draft.asset(name), number, row
    _report_unused(unused, draft)


def _report_unused(text: Cell | None, draft: Draft) -> None:
    if text:
        draft.notes.warn(text, f"{quoted(text.text)} has no figures and was ignored.")


def _size(value: object) -> float:
    """Enough of a reading to recognise a sum; `1,200` and `1.200` both count as thousands."""
    if isinstance(value, int | float):
        return value
    numeral = read_numeral(value) if isinstance(value, str) and re.search(r"\d", value) else None
    return max(numeral.with_point or 0, numeral.with_comma or 0, key=abs) if numeral else 0


def _adds_up(row: Row, sums: dict[int, float]) -> bool:
    """A totals row without a label: each of its figures is the sum of those above."""
    figures = [column for column in row if column in sums and is_figure(row[column])]
    return len(figures) == len(row) and all(math.isclose(_size(row[column]), sums[column]) for column in figures)
