"""A sheet as its filled cells only, so that a stray cell a million rows down costs no more than any other."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Literal

from seriatim.errors import TooLarge
from seriatim.limits import Limits

_BYTES_PER_CELL = 12
_CELLS_ALWAYS_ALLOWED = 100_000
_CELLS_PER_ROW = 4
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)


class Percentage(float):
    """A fraction that its cell shows as a percentage."""


@dataclass(frozen=True)
class Unusable:
    """A cell that is neither blank nor a value. It is a fault only where a value is needed."""

    shown: str
    detail: str


Value = str | float | Unusable

UNCOMPUTED = Unusable(
    "=...", "holds a formula with no saved result; open the workbook in a spreadsheet program, recalculate and save it"
)
DATE = Unusable("a date", "is formatted as a date or time; format the cell as a number and check its value")


def error_value(code: str) -> Unusable:
    return Unusable(code, f"shows the error {code[:20]}; mend the formula or type the figure")


def number_style(number_format: str) -> Literal["percent", "date", "plain"]:
    """What an Excel number format makes of its number."""
    codes = _FORMAT_LITERALS.sub("", number_format[:255])
    return "percent" if "%" in codes else "date" if re.search("[dmyhs]", codes, re.IGNORECASE) else "plain"


def styled(number: float, style: str) -> Value:
    return DATE if style == "date" else Percentage(number) if style == "percent" else number


def clean(text: str) -> str:
    """Text as it looks: one kind of space, none at the ends, nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(ord("A") + remainder) + letters
    return letters


class Allowance:
    """What a file may still expand to: its size as plain text, and its cells, which each take memory."""

    def __init__(self, limits: Limits) -> None:
        self._bytes = self._most_bytes = limits.body_bytes
        self._cells = max(limits.body_bytes // _BYTES_PER_CELL, _CELLS_ALWAYS_ALLOWED)
        self._rows = self._cells // _CELLS_PER_ROW

    def spend(self, *, size: int = 0, cells: int = 0, rows: int = 0) -> None:
        self._bytes -= size
        self._cells -= cells
        self._rows -= rows
        if self._bytes < 0 or self._cells < 0 or self._rows < 0:
            raise TooLarge(
                f"the file expands to more than the limit of {self._most_bytes:,} bytes; "
                "delete the sheets, rows and columns that the problem does not need"
            )


def size_of(value: Value) -> int:
    return len(value) + 1 if isinstance(value, str) else 8


@dataclass(eq=False)
class Sheet:
    """Rows and columns count from 1."""

    name: str | None
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    merged: set[tuple[int, int]] = field(default_factory=set)
    """Cells that a merged figure covers, besides its own."""
    hidden: bool = False
    delimiter: str | None = None
    widths: dict[int, int] = field(default_factory=dict)
    """In delimited text, each row's count of fields, empty ones included."""
    transposed: bool = False

    def put(self, row: int, column: int, value: Value, allowance: Allowance) -> None:
        if value != "":
            allowance.spend(size=size_of(value), cells=1, rows=row not in self.rows)
            self.rows.setdefault(row, {})[column] = value

    def merge(self, top: int, left: int, bottom: int, right: int, allowance: Allowance) -> None:
        """Merged text needs no record, because a blank name or heading already means "as before"."""
        value = self.rows.get(top, {}).get(left, "")
        if isinstance(value, str) and not re.match(r"\W*\d", value):
            return
        allowance.spend(cells=max(bottom - top + 1, 1) * max(right - left + 1, 1))
        self.merged.update((row, column) for row in range(top, bottom + 1) for column in range(left, right + 1))
        self.merged.discard((top, left))

    def transpose(self) -> "Sheet":
        turned = Sheet(self.name, merged={(c, r) for r, c in self.merged}, delimiter=self.delimiter, transposed=True)
        for row in sorted(self.rows):
            for column, value in self.rows[row].items():
                turned.rows.setdefault(column, {})[row] = value
        return turned
