"""All of a file's sheets into one draft."""

import re
from collections.abc import Sequence

from seriatim.errors import InvalidProblem, UnreadableInput
from seriatim.readers.tables import vocabulary
from seriatim.readers.tables.across import gather_across
from seriatim.readers.tables.cells import Cell, Entry
from seriatim.readers.tables.down import gather_details, gather_npv, gather_settings, gather_years
from seriatim.readers.tables.draft import Draft
from seriatim.readers.tables.headers import Table
from seriatim.readers.tables.headings import STREAM_ROLES, Heading, heading_of, is_figure
from seriatim.readers.tables.layout import Layout
from seriatim.readers.tables.notes import nearest
from seriatim.readers.values import quoted

_GATHERERS = {"years": gather_years, "across": gather_across, "npv": gather_npv}
_FOR_PEOPLE = re.compile(r"read ?me|notes?|instructions?|about|help|guide|cover|start here", re.IGNORECASE)
_FOR_SETTINGS = re.compile(r"settings?|parameters?|assumptions?", re.IGNORECASE)
_COST_OF_A_RULE = 10
_SETTING_PHRASES = [name.replace("_", " ") for name in vocabulary.SETTINGS]
_SHAPES = "head the columns asset, year, price, costs, revenue, resale, or asset, start, life, mean, std"


def is_for_people(layout: Layout) -> bool:
    """A sheet of notes may explain `Horizon | how many years...` without setting it."""
    return not layout.tables and bool(_FOR_PEOPLE.fullmatch(layout.sheet.name or ""))


def gather(layouts: Sequence[Layout], draft: Draft) -> None:
    read = [layout for layout in layouts if not is_for_people(layout)]
    for table in (table for layout in read for table in layout.tables):
        draft.make_room(len(table.rows) * len(table.header) * (_COST_OF_A_RULE if table.kind == "matrix" else 1))
    for layout in read:
        _gather_figures(layout, draft)
    # Afterwards, so that assets keep the order and the spelling of their figures.
    for layout in read:
        for table in layout.tables:
            if table.kind == "details":
                gather_details(table, layout, draft)
            elif table.kind == "settings":
                gather_settings(table, layout, draft)
        _report_strays(layout, draft)
    if not draft.assets and not draft.notes.faults:
        raise _no_figures(layouts)


def _gather_figures(layout: Layout, draft: Draft) -> None:
    tables = [table for table in layout.tables if table.kind in _GATHERERS]
    nameless = [table for table in tables if table.column_for("asset") is None]
    loose = [pair for table in layout.tables if table not in nameless for pair in table.pairs]
    owner = None
    for table in tables:
        pairs = [*table.pairs, *(layout.pairs if table is nameless[-1] else ())] if table in nameless else []
        owner = _owner(table, pairs, owner, by_title=len(nameless) > 1)
        _GATHERERS[table.kind](table, layout, draft, owner)
        for pair in pairs:
            if pair.heading.role not in ("asset", "setting"):
                _give(pair, owner, draft)
    for pair in (*loose, *(pair for pair in layout.pairs if pair.heading.role == "setting" or not nameless)):
        _gather_loose(pair, draft)


def _owner(table: Table, pairs: list[Entry], previous: Cell | None, *, by_title: bool) -> Cell:
    """The asset of a table that has no column for it: as named above it, else the sheet."""
    named = [pair for pair in pairs if pair.heading.role == "asset"]
    if named:
        return min(named, key=lambda pair: pair.heading.rank).cell
    if by_title and table.title:
        return table.title
    return previous or table.header[min(table.header)]._replace(value=table.sheet.name or "asset")


def _give(pair: Entry, owner: Cell, draft: Draft) -> None:
    if owner.text.casefold() in draft.assets:
        draft.say_once(draft.asset(owner).details, pair)
    else:  # The table named its assets row by row after all.
        _gather_loose(pair, draft)


def _gather_loose(pair: Entry, draft: Draft) -> None:
    heading = pair.heading
    if heading.role == "setting":
        draft.say_once(draft.settings, pair)
    elif heading.name == "existing" or heading.words == "name":
        name = "existing" if heading.name == "existing" else "name"
        draft.say_once(draft.settings, Entry(Heading("setting", name, name), pair.cell))
    elif heading.role == "modifier" or heading.name.startswith("depreciation"):
        draft.say_once(draft.defaults, pair)
    elif heading.role != "asset":
        text = f"the {heading.words} {quoted(pair.cell.text)} was ignored, because nothing says which asset it is for."
        draft.notes.warn(pair.cell, text)


def _report_strays(layout: Layout, draft: Draft) -> None:
    sheet, notes = layout.sheet, draft.notes
    for_settings = bool(_FOR_SETTINGS.fullmatch(sheet.name or ""))
    if not (layout.tables or layout.pairs or for_settings):
        if sheet.rows:
            notes.warn(None, f"The sheet {quoted(sheet.name or '')} was ignored: no known headings were found on it.")
        return
    if layout.abandoned_at:
        notes.warn(
            Cell.at(sheet, layout.abandoned_at, 1), "too many rows up to here are in no table, so the rest was ignored."
        )
    for number in layout.strays:
        label, *rest = (Cell.at(sheet, number, column) for column in sorted(sheet.rows[number]))
        if notes.out_of_warnings or not rest or not (for_settings or any(is_figure(cell.value) for cell in rest)):
            continue
        if near := nearest(label.text, _SETTING_PHRASES) if rest[0].text.lower() != "value" else None:
            notes.fault(label, f"{quoted(label.text)} is not a setting; did you mean {near!r}?")
        elif rest[0].text.lower() != "value":
            notes.warn(
                label, f"the row {quoted(label.text)} is neither a setting nor part of a table, and was ignored."
            )


def _no_figures(layouts: Sequence[Layout]) -> InvalidProblem | UnreadableInput:
    for table in (table for layout in layouts for table in layout.tables if table.kind in (*_GATHERERS, "details")):
        return InvalidProblem([table.header[min(table.header)].fault("the table has no rows of figures; add them")])
    rows = [(layout.sheet, number) for layout in layouts for number in sorted(layout.sheet.rows)[:50]]
    found = {
        (sheet, number): [h for value in sheet.rows[number].values() if (h := heading_of(value))]
        for sheet, number in rows
    }
    best = max(found, key=lambda row: len(found[row]), default=None)
    if best is None or not {heading.role for heading in found[best]} - {"setting"}:
        return UnreadableInput(f"no table of assets was found; {_SHAPES}")
    roles = {heading.role for heading in found[best]}
    if roles & {"start", "mean", "std"} or ("life" in roles and not roles & set(STREAM_ROLES)):
        lacking = " or ".join(role for role in ("life", "mean") if role not in roles)
    else:
        lacking = "price, costs, revenue or resale" if roles & {"year", "age"} else "year"
    sheet, number = best
    cell = Cell.at(sheet, number, min(sheet.rows[number]))
    return InvalidProblem([cell.fault(f"this looks like the header, but no column is headed {lacking}; {_SHAPES}")])
