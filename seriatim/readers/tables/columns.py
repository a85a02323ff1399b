"""Which column of a table holds what, which are ignored, and which rows are totals."""

import re
from collections.abc import Callable, Iterator

from seriatim.readers.sheets.grid import Unusable
from seriatim.readers.tables import vocabulary
from seriatim.readers.tables.cells import Cell, Entry
from seriatim.readers.tables.draft import Key, key_of
from seriatim.readers.tables.headers import Row, Table, whole_number
from seriatim.readers.tables.headings import Heading, heading_of, is_figure
from seriatim.readers.tables.layout import Layout
from seriatim.readers.tables.notes import Notes, nearest
from seriatim.readers.values import quoted

_TOTAL = re.compile(r"\W*(?:(?:grand |sub[- ]?)?totals?|sum|summe|gesamt|average)\W*", re.IGNORECASE)
_TOTAL_OF = re.compile(r"(?:grand |sub[- ]?)?totals?\b.*|.*\b(?:sub)?totals?\W*|npv|eu?ac|present value", re.IGNORECASE)
_SPLIT_NUMBER = re.compile(r"\W{0,3}\d{1,3},\d+(?:\.\d+)?\W{0,2}")
KNOWN_PHRASES = (
    *(phrases[0] for phrases in (*vocabulary.ROLES.values(), *vocabulary.DETAILS.values())),
    *("costs", "revenue", "salvage", "maintenance", "repairs", "insurance", "cost uncertainty", "cost growth"),
)


def choose_columns(table: Table, notes: Notes, meaning: Callable[[int, Heading], Heading | None]) -> dict[int, Entry]:
    """The header cells that `meaning` has a use for. Every other is named in a warning."""
    chosen: dict[int, Entry] = {}
    seen: dict[Key, Cell] = {}
    asset_column = table.column_for("asset")
    for column, cell in table.header.items():
        written = heading_of(cell.value)
        spare = (
            written
            and written.role == "asset"
            and column != asset_column
            and cell.text != table.header[asset_column or 0].text
        )
        heading = meaning(column, written) if written and not spare else None
        if heading is None:
            if not table.sheet.transposed or any(column in table.sheet.rows[row] for row in table.rows):
                ignore(cell, notes, "row" if table.sheet.transposed else "column")
        elif (first := seen.setdefault(key_of(heading), cell)) is not cell:
            detail = (
                f"{quoted(cell.text)} means the same as {quoted(first.text)} at {first.place}; rename or delete one"
            )
            notes.fault(cell, detail)
        else:
            chosen[column] = Entry(heading, cell)
            note_scale(chosen[column], notes)
    return chosen


def note_scale(label: Entry, notes: Notes) -> None:
    if label.heading.scale != 1:
        notes.warn(
            label.cell, f"the figures of {quoted(label.cell.text)} were multiplied by {label.heading.scale:,.0f}."
        )


def ignore(label: Cell, notes: Notes, what: str) -> None:
    if isinstance(label.value, Unusable) and label.text.startswith(("#", "=")):
        notes.fault(label, f"the heading {label.value.detail}")
    if notes.out_of_warnings:
        return
    advice = ""
    if not heading_of(label.value):
        near = nearest(label.text, KNOWN_PHRASES)
        advice = (
            f" Did you mean {near!r}?" if near else " If it is a yearly cost or revenue, put that word in its name."
        )
    notes.warn(label, f"the {what} {quoted(label.text)} was ignored.{advice}")


def body(table: Table, layout: Layout, notes: Notes, counted_in: int | None) -> Iterator[tuple[int, Row]]:
    """The table's rows without totals and without cells that have no heading.

    `counted_in` is the column that holds a number on every true row; it tells "Total Oil van" from "Van total".
    """
    sheet, header = table.sheet, table.header
    unheaded: set[int] = set()
    width = sheet.widths.get(min(cell.row for cell in header.values()), 0) if sheet.delimiter == "," else 0
    usual_width = min((sheet.widths[number] for number in table.rows), default=0) if width else 0
    for number in table.rows:
        row: Row = sheet.rows[number]
        if is_total(row, counted_in):
            if whole_number(row.get(counted_in or 0)) in (0, 1):
                notes.warn(
                    Cell.at(sheet, number, min(row)), "the row was taken for totals. If it is an asset, rename it."
                )
            continue
        if width and sheet.widths[number] > width:
            _check_for_split_number(table, number, width, usual_width, layout, notes)
        if not row.keys() <= header.keys():
            for column in row.keys() - header.keys() - unheaded:
                if (number, column) not in layout.paired:
                    unheaded.add(column)
                    cell = Cell.at(sheet, number, column)
                    notes.warn(cell, f"this column has no heading and was ignored, with {quoted(cell.text)} in it.")
            row = {column: value for column, value in row.items() if column in header}
        if row:
            yield number, row


def is_total(row: Row, counted_in: int | None) -> bool:
    pattern = _TOTAL if counted_in is None or is_figure(row.get(counted_in)) else _TOTAL_OF
    labels = [value for value in row.values() if isinstance(value, str) and len(value) < 200 and not is_figure(value)]
    return any(_TOTAL.fullmatch(label) or pattern.fullmatch(label) for label in labels[:1]) or bool(
        counted_in and _TOTAL.fullmatch(str(row.get(counted_in, "")))
    )


def _check_for_split_number(table: Table, number: int, width: int, usual: int, layout: Layout, notes: Notes) -> None:
    """`van,1,48,000` has more fields than its header, and every figure after the split is in the wrong column."""
    sheet = table.sheet
    row = sheet.rows[number]
    overflows = any(
        column > width and is_figure(row[column]) and (number, column) not in layout.paired for column in row
    )
    counter = table.column_for("year", "age", "life") or 0
    joins = {column: f"{row[column]},{row[column + 1]}" for column in row if column + 1 in row and column > counter}
    suspects = [column for column, joined in joins.items() if _SPLIT_NUMBER.fullmatch(joined)]
    grouped = [column for column in suspects if re.search(r",\d{3}\b", joins[column])]
    if (overflows and suspects) or (grouped and sheet.widths[number] > usual):
        column = (grouped or suspects)[0]
        detail = (
            f"the row has {sheet.widths[number]} cells and the header {width}, so {joins[column]} may be one number "
            "cut at its comma; put such numbers in double quotes, or give every column a heading"
        )
        notes.fault(Cell.at(sheet, number, column), detail)
