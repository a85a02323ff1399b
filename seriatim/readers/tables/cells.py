"""A cell with its place, and a value that remembers its cell."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from seriatim.errors import Fault
from seriatim.readers.sheets.grid import Sheet, Unusable, Value, column_letters
from seriatim.readers.tables.headings import Heading


class Cell(NamedTuple):
    sheet: Sheet
    row: int
    column: int
    value: Value | None

    @classmethod
    def at(cls, sheet: Sheet, row: int, column: int) -> "Cell":
        return cls(sheet, row, column, sheet.rows.get(row, {}).get(column))

    @property
    def blank(self) -> bool:
        return self.value is None

    @property
    def text(self) -> str:
        if isinstance(self.value, Unusable):
            return self.value.shown
        return f"{self.value:.15g}" if isinstance(self.value, int | float) else self.value or ""

    def fault(self, detail: str, pointer: str = "") -> Fault:
        row, column = (self.column, self.row) if self.sheet.transposed else (self.row, self.column)
        return Fault(pointer, detail, self.sheet.name, row, column_letters(column))

    @property
    def place(self) -> str:
        return self.fault("").place


class Entry(NamedTuple):
    """A cell under the heading that says what it holds."""

    heading: Heading
    cell: Cell


class Sourced(NamedTuple):
    """A value of the document, with the cell that it came from."""

    value: Any
    cell: Cell
    columns: Mapping[str, int] | None = None
    """Where the value is a whole row: the column of each of its keys."""
