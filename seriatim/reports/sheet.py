"""One sheet of report.xlsx: tables one below another, with text as text and numbers as numbers."""

from dataclasses import dataclass
from typing import Any

from seriatim.reports import palette
from seriatim.reports.table import Cell, Key, Label, Number, Table
from seriatim.reports.wording import Wording

_NUMBER_WIDTH = 14
_WIDEST_TEXT = 60
_LONGEST_TEXT = 32_767
"""What a cell holds."""
_CHART_ROWS = 19


@dataclass(frozen=True)
class Placed:
    """Where a table's headings were written, for a chart to refer to."""

    sheet: str
    row: int
    table: Table

    def heading(self, column: int) -> list[str | int]:
        return [self.sheet, self.row, column]

    def cell(self, index: int, column: int) -> list[str | int]:
        return [self.sheet, self.row + 1 + index, column]

    def column(self, column: int, only: int | None = None) -> list[str | int]:
        first, last = (0, len(self.table.rows) - 1) if only is None else (only, only)
        return [*self.cell(first, column), self.row + 1 + last, column]


class Sheet:
    def __init__(self, book: Any, name: str, words: Wording) -> None:
        self.book, self.words = book, words
        self.cells = book.add_worksheet(name)
        self.cells.hide_gridlines(2)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        self.cells.set_footer("&L&A&RPage &P of &N")
        self.row = 0
        self._widths: dict[int, float] = {}
        self._formats: dict[str, Any] = {}

    def style(self, **properties: Any) -> Any:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "top", "font_color": palette.INK, **properties})
        return self._formats[key]

    def text(self, column: int, text: str, style: Any) -> None:
        """Never a formula, a link or a number, whatever it looks like."""
        text = text[:_LONGEST_TEXT]
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes such a string for rich-text XML of its own, and would not escape it.
            self.cells.write_rich_string(self.row, column, text[0], text[1], text[2:], style)
        else:
            self.cells.write_string(self.row, column, text, style)

    def paragraph(self, text: str, *, columns: int, size: int = 11, **properties: Any) -> None:
        """Text across `columns`. A merged cell does not grow to fit, so its height is estimated."""
        style = self.style(font_size=size, text_wrap=True, **properties)
        self.cells.merge_range(self.row, 0, self.row, columns - 1, "", style)
        self.text(0, text, style)
        room = sum(self._widths.get(column, 9) for column in range(columns)) * 11 / size * 0.95
        self.cells.set_row(self.row, min(409, (len(text) // room + 1) * size * 1.4 + 3))
        self.row += 1

    def widen(self, column: int, width: float) -> None:
        if width > self._widths.get(column, 0):
            self._widths[column] = width
            self.cells.set_column(column, column, width)

    def title(self, text: str) -> None:
        self.text(0, text, self.style(bold=True, font_size=14))
        self.cells.set_row(self.row, 22)
        self.row += 1

    def leave_room_for_chart(self) -> int:
        """The row at which to put a chart, above the tables that it will be drawn from."""
        self.row += _CHART_ROWS
        return self.row - _CHART_ROWS

    def table(self, table: Table) -> Placed:
        self.title(table.title)
        if table.note:
            self.text(0, table.note, self.style(font_color=palette.MUTED))
            self.row += 1
        placed = Placed(self.cells.name, self.row, table)
        numeric = table.numeric_columns()
        for column, heading in enumerate(table.headings):
            look = {"bold": True, "font_color": "white", "bg_color": palette.BLUE, "text_wrap": True}
            self.text(column, heading, self.style(**look, **_alignment(numeric[column], column)))
            self.widen(column, _NUMBER_WIDTH if numeric[column] else 8)
        for row in table.rows:
            self.row += 1
            for column, cell in enumerate(row):
                self.cell(column, cell, bottom=1, bottom_color=palette.RULE, **_alignment(numeric[column], column))
        self.row += 2
        return placed

    def cell(self, column: int, cell: Cell, **look: Any) -> None:
        if cell is None:
            self.cells.write_blank(self.row, column, None, self.style(**look))
        elif isinstance(cell, Number):
            self.cells.write_number(self.row, column, cell.value, self.style(num_format=self._format(cell), **look))
            self.widen(column, len(self.words.text(cell)) + 4)
        else:
            text = _plain(cell)
            self.text(column, text, self.style(text_wrap=True, **look))
            self.widen(column, min(_WIDEST_TEXT, max(map(len, text.split("\n"))) + 3))

    @property
    def money_format(self) -> str:
        return {0: "#,##0", 2: "#,##0.00", None: "0.000E+00"}[self.words.decimals]

    def _format(self, number: Number) -> str:
        formats = {"count": "0", "percent": "0.0#%", "change": "+0%;-0%;0%", "decimal": "0.00#", "seconds": "0.000"}
        return formats.get(number.style, self.money_format)


def _alignment(numeric: bool, column: int) -> dict[str, Any]:
    """Text is indented, to stand clear of a number on its left."""
    return {"align": "right"} if numeric else {"align": "left", "indent": int(column > 0)}


def _plain(cell: str | Label | Key) -> str:
    if isinstance(cell, Label):
        return f"{cell.name}\n{cell.detail}" if cell.detail else cell.name
    return cell.letter if isinstance(cell, Key) else cell
