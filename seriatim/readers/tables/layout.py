"""Where the tables and the loose `label | value` pairs are on a sheet, among titles, notes and blank rows."""

import re
from bisect import bisect
from dataclasses import dataclass, field

from seriatim.readers.sheets.grid import Sheet, Unusable
from seriatim.readers.tables.cells import Cell, Entry
from seriatim.readers.tables.headers import Row, Table, header_kind, is_matrix_header
from seriatim.readers.tables.headings import STREAM_ROLES, Heading, heading_of, is_figure, period_label
from seriatim.readers.tables.vocabulary import COMMON_WORDS

_PAIR_ROLES = ("setting", "asset", "price", "detail", "modifier")
_PAIR_IN_ONE_CELL = re.compile(r"#? ?([^:=]{2,60})[:=] ?(.+)")
_KIND_OF_DATA = re.compile(r"\W*(?:text|name|string|units?|id)?\W*|\(.*\)|\[.*\]", re.IGNORECASE)
# Past either of these, the sheet holds other data.
_MOST_STRAYS = 2_000
_MOST_PAIRED_CELLS = 20_000
_MOST_TABLES = 2_000


@dataclass
class Layout:
    sheet: Sheet
    tables: list[Table] = field(default_factory=list)
    pairs: list[Entry] = field(default_factory=list)
    """Settings, and whatever else follows the last table."""
    strays: list[int] = field(default_factory=list)
    """Rows outside any table in which nothing was understood."""
    paired: set[tuple[int, int]] = field(default_factory=set)
    """Cells beside a table that belong to a pair."""
    abandoned_at: int | None = None


def find_layout(sheet: Sheet) -> Layout:
    if _has_assets_across(sheet):
        turned = _Scanner(sheet.transpose()).scan()
        if turned.tables:
            return turned
    return _Scanner(sheet).scan()


def _has_assets_across(sheet: Sheet) -> bool:
    """Whether the headings run down the first column, with `asset | van | van | truck` among them."""
    for number in sorted(sheet.rows)[:50]:
        row = sheet.rows[number]
        label, *names = (row[column] for column in sorted(row))
        if (heading := heading_of(label)) and heading.role == "asset" and len(names) > 1:
            roles = [found.role for name in names if (found := heading_of(name))]
            is_header = set(roles) - {"asset", "cost", "revenue", "setting"} or len(roles) == len(names)
            return not is_header and not any(is_figure(name) or period_label(name) for name in names)
    return False


class _Scanner:
    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._layout = Layout(sheet)
        self._table: Table | None = None
        self._edges = (0, 0)
        self._has_asset_column = False
        self._title: Cell | None = None
        self._waiting: list[Entry] = []

    def scan(self) -> Layout:
        numbers = sorted(self._sheet.rows)
        for previous, number, following in zip([0, *numbers], numbers, [*numbers[1:], 0], strict=False):
            self._take(number, self._sheet.rows.get(following, {}), after_gap=number > previous + 1)
            if len(self._layout.strays) > _MOST_STRAYS or len(self._layout.paired) > _MOST_PAIRED_CELLS:
                self._layout.abandoned_at = number
                break
        self._layout.pairs += self._waiting
        return self._layout

    def _take(self, number: int, below: Row, after_gap: bool) -> None:
        row: Row = self._sheet.rows[number]
        table = self._table
        kind = header_kind(row, below, None if after_gap and table and table.kind == "across" else table)
        if not kind and (not table or after_gap) and is_matrix_header(self._sheet, row, below):
            kind = "matrix"
        if kind and len(self._layout.tables) < _MOST_TABLES:
            row = self._without_pairs(number, row, headers=True)
            self._open(
                Table(kind, self._sheet, {column: Cell.at(self._sheet, number, column) for column in sorted(row)})
            )
        elif table is None or self._ends_table(number, row, after_gap):
            self._table = None if after_gap else table
            self._take_loose(number, row)
        elif self._continues_header(table, number, row):
            _join_header(table, number, row)
        else:
            left, right = self._edges
            if min(row) < left or max(row) > right:
                beside = {column: value for column, value in row.items() if not left <= column <= right}
                taken = beside.keys() - self._without_pairs(number, beside).keys()
                row = {column: value for column, value in row.items() if column not in taken}
            if row:
                table.rows.append(number)
                self._title = self._lone_text(number, row)

    def _open(self, table: Table) -> None:
        earlier = self._layout.tables[-1].rows if self._layout.tables else []
        if self._title and earlier[-1:] == [self._title.row]:
            earlier.pop()
        table.title, table.pairs = self._title, self._waiting
        self._title, self._waiting = None, []
        self._layout.tables.append(table)
        self._table = table
        self._edges = (1 if table.kind in ("across", "matrix") else min(table.header), max(table.header))
        self._has_asset_column = table.column_for("asset") is not None

    def _take_loose(self, number: int, row: Row) -> None:
        if len(self._without_pairs(number, row)) == len(row):
            self._title = self._lone_text(number, row) or self._title
            self._layout.strays.append(number)

    def _lone_text(self, number: int, row: Row) -> Cell | None:
        cell = Cell.at(self._sheet, number, min(row))
        return cell if len(row) == 1 and not is_figure(cell.value) else None

    def _ends_table(self, number: int, row: Row, after_gap: bool) -> bool:
        """Whether a row under a table is a pair rather than one of its rows."""
        assert self._table
        pair = self._pair_at(number, row, min(row)) if len(row) <= 3 else None
        if pair is None:
            return False
        heading = pair.heading
        if heading.role == "setting":
            return heading.words not in COMMON_WORDS or not self._has_asset_column
        if self._has_asset_column or self._table.kind not in ("years", "npv", "across"):
            return False
        if self._table.kind == "across":
            return heading.role == "asset" and after_gap and not is_figure(pair.cell.value)
        return True

    def _continues_header(self, table: Table, number: int, row: Row) -> bool:
        """A row of units or sub-headings: straight under the header, and without a number."""
        first = min(table.header)
        if table.rows or table.kind not in ("years", "npv") or table.header[first].row != number - 1:
            return False
        name = row.get(table.column_for("asset") or 0, "")
        if row.keys() == {first} or not _KIND_OF_DATA.fullmatch(str(name)[:60]):
            return False
        return all(isinstance(value, str) and not re.search(r"[1-9]|^0|^#[A-Z]", value) for value in row.values())

    def _pair_at(self, number: int, row: Row, column: int) -> Entry | None:
        label = row[column]
        if isinstance(label, str) and (both := _PAIR_IN_ONE_CELL.fullmatch(label)):
            heading, cell = _pair_heading(heading_of(both[1])), Cell(self._sheet, number, column, both[2])
            return Entry(heading, _unless_continued(cell, row)) if heading else None
        heading = _pair_heading(heading_of(label))
        if heading is None or str(row.get(column + 1)).lower() == "value":  # "Name | Value" heads a list of settings.
            return None
        skips_one = column + 1 not in row and is_figure(row.get(column + 2))  # The label is merged over two columns.
        return Entry(heading, _unless_continued(Cell.at(self._sheet, number, column + 1 + skips_one), row))

    def _without_pairs(self, number: int, row: Row, *, headers: bool = False) -> Row:
        rest = dict(row)
        for column in sorted(row):
            pair = self._pair_at(number, row, column) if column in rest else None
            if pair is None or (pair.cell.blank and (pair.heading.role != "setting" or headers)):
                continue
            if headers and not (pair.heading.role == "setting" and is_figure(pair.cell.value)):
                continue
            for taken in {column, pair.cell.column}:
                rest.pop(taken, None)
                self._layout.paired.add((number, taken))
            if not pair.cell.blank:
                (self._layout.pairs if pair.heading.role == "setting" else self._waiting).append(pair)
        return rest


def _unless_continued(cell: Cell, row: Row) -> Cell:
    """`Risk tolerance,20,000` must not be read as 20."""
    following = cell._replace(value=row.get(cell.column + 1))
    if not (is_figure(cell.value) and is_figure(following.value) and re.search(r"\d", following.text)):
        return cell
    detail = (
        f"has {cell.text[:20]} and the next has {following.text[:20]}; keep one figure, "
        "and if they are one number cut at its comma, put it in double quotes"
    )
    return cell._replace(value=Unusable(cell.text, detail))


def _pair_heading(heading: Heading | None) -> Heading | None:
    heading = heading and heading.said_once()
    return heading if heading and heading.role in _PAIR_ROLES else None


def _join_header(table: Table, number: int, row: Row) -> None:
    """`Costs` over `Fuel | Parts` gives two cost columns; `Price` over `$000` gives the unit."""
    upper = dict(table.header)
    starts = sorted(upper)
    for column in row:
        lower = Cell.at(table.sheet, number, column)
        group = upper[starts[bisect(starts, column) - 1]] if column >= starts[0] else None
        above, own = heading_of(group and group.value), heading_of(lower.value)
        if group is None or (own and (above is None or column not in upper) and own.role not in ("cost", "revenue")):
            table.header[column] = lower
        elif above is None:
            table.header[column] = lower if own or column not in upper else group
        elif above.role in ("cost", "revenue") and (
            own or column not in upper or (column + 1 in row and column + 1 not in upper)
        ):
            joined = lower._replace(value=f"{lower.text} {group.text}")
            table.header[column] = lower if own and own.role == above.role else joined
        elif column not in upper:
            table.header[column] = lower
        elif above.role in (*STREAM_ROLES, "mean", "std"):
            with_unit = group._replace(value=f"{group.text} ({lower.text.strip('()[]')})")
            table.header[column] = with_unit if heading_of(with_unit.value) else group
