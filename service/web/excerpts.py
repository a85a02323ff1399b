"""The part of each sheet that a planner needs to see in order to correct its faults."""

from typing import Any

from seriatim.errors import Fault
from seriatim.readers.sheets.grid import Percentage, Sheet, Unusable, Value, column_letters

_MOST_FAULTS = 40
_TOP_ROWS = 4
"""Enough for a title and the headings."""
_FIRST_COLUMNS = 10


def excerpts(sheets: list[Sheet], faults: list[Fault]) -> list[dict[str, Any]]:
    in_cells = [fault for fault in faults if fault.row][:_MOST_FAULTS]
    by_sheet = ((sheet, [fault for fault in in_cells if fault.sheet == sheet.name]) for sheet in sheets)
    return [_excerpt(sheet, found) for sheet, found in by_sheet if found]


def _excerpt(sheet: Sheet, faults: list[Fault]) -> dict[str, Any]:
    faulty = {fault.row for fault in faults if fault.row}
    beside = {row + step for row in faulty for step in (-1, 1)} & sheet.rows.keys()
    rows = sorted({*sorted(sheet.rows)[:_TOP_ROWS], *beside, *faulty})
    filled = sorted({column for row in rows for column in sheet.rows.get(row, {})})
    columns = sorted({*filled[:_FIRST_COLUMNS], *(_number(fault.column) for fault in faults if fault.column)})
    return {
        "name": sheet.name,
        "columns": [{"number": column, "letter": column_letters(column)} for column in columns],
        "rows": [
            {"row": row, "cells": [_shown(sheet.rows.get(row, {}).get(column, "")) for column in columns]}
            for row in rows
        ],
    }


def _number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _shown(value: Value) -> str:
    if isinstance(value, Unusable):
        return value.shown[:100]
    if isinstance(value, Percentage):
        return f"{value * 100:.12g}%"
    return value[:500] if isinstance(value, str) else f"{value:.15g}"
