"""Tables with the years along the top and a row for each stream."""

from seriatim.readers.tables.cells import Cell, Entry
from seriatim.readers.tables.columns import ignore, is_total, note_scale
from seriatim.readers.tables.draft import AssetDraft, Draft
from seriatim.readers.tables.headers import Row, Table, whole_number
from seriatim.readers.tables.headings import STREAM_ROLES, Heading, heading_of, is_figure, period_label
from seriatim.readers.tables.layout import Layout
from seriatim.readers.values import quoted

_YEAR = Heading("year", "year", "year")


def gather_across(table: Table, layout: Layout, draft: Draft, owner: Cell) -> None:
    _Across(table, layout, draft, owner).gather()


def stream_named_by(table: Table) -> Entry | None:
    """For a table of assets by years: the stream that its title or its sheet says it holds."""
    corner = table.header[min(table.header)]
    for label in (table.title, corner._replace(value=table.sheet.name)):
        if label and (heading := heading_of(label.value)) and heading.role in STREAM_ROLES:
            return Entry(heading, label)
    return None


class _Across:
    def __init__(self, table: Table, layout: Layout, draft: Draft, owner: Cell) -> None:
        self._table, self._layout, self._draft, self._name = table, layout, draft, owner
        self._periods: dict[int, tuple[int, Heading | None]] = {}
        self._said_once: dict[int, Heading] = {}
        self._axis = Entry(_YEAR, table.header[min(table.header)])
        self._read_header()
        self._streams_in_header = any(stream for _, stream in self._periods.values())

    def _read_header(self) -> None:
        table, notes = self._table, self._draft.notes
        if table.title and (heading := heading_of(table.title.value)) and heading.role in ("year", "age"):
            self._axis = Entry(heading, table.title)
        others = []
        seen: dict[tuple[int, Heading | None], Cell] = {}
        for column, cell in table.header.items():
            if label := period_label(cell.text):
                self._axis, self._periods[column] = Entry(label[0], cell), label[1:]
            elif (number := whole_number(cell.value)) is not None:
                self._periods[column] = number, None
            else:
                others.append(cell)
                continue
            if (first := seen.setdefault(self._periods[column], cell)) is not cell:
                notes.fault(
                    cell,
                    f"year {self._periods.pop(column)[0]} is repeated from {first.place}; keep one column for each",
                )
        self._first_period = min(self._periods)
        for cell in others:
            heading = heading_of(cell.value)
            if heading and heading.role in ("year", "age") and cell.column < self._first_period:
                self._axis = Entry(heading, cell)
            elif heading and heading.said_once().role in (*STREAM_ROLES, "detail", "modifier"):
                self._said_once[cell.column] = heading.said_once()
                note_scale(Entry(heading, cell), notes)
            elif cell.column > self._first_period:
                ignore(cell, notes, "column")
            elif heading is None and len(others) == 1:
                self._name = cell

    def gather(self) -> None:
        for number in self._table.rows:
            row = {
                column: value
                for column, value in self._table.sheet.rows[number].items()
                if (number, column) not in self._layout.paired
            }
            labels = [
                Cell.at(self._table.sheet, number, column)
                for column in sorted(row)
                if column < self._first_period and column not in self._said_once
            ]
            if not is_total({cell.column: cell.text for cell in labels[-1:]}, None):
                self._gather_row(number, row, labels)

    def _gather_row(self, number: int, row: Row, labels: list[Cell]) -> None:
        name, item = self._name_and_item(labels)
        if name is None and item is None and len(labels) == len(row) == 1 and not is_figure(labels[0].value):
            name = labels.pop()
        self._name = name or self._name
        filled = [Cell.at(self._table.sheet, number, column) for column in sorted(row) if column in self._periods]
        unknown = [cell for cell in labels if cell is not name]
        if item is None and not unknown and name:
            item = stream_named_by(self._table)
        if filled and item is None and not self._streams_in_header:
            if unknown:
                return ignore(unknown[-1], self._draft.notes, "row")
            return self._draft.notes.fault(
                filled[0], "the row does not say what it holds; label it costs, revenue or resale"
            )
        if not filled and not row.keys() & self._said_once.keys():
            return None
        asset = self._draft.asset(self._name)
        for column, heading in self._said_once.items():
            self._draft.say_once(asset.details, Entry(heading, Cell.at(self._table.sheet, number, column)))
        if item and (item.heading.role not in STREAM_ROLES):
            self._gather_detail(asset, item, filled)
        elif filled:
            self._gather_stream(asset, item, number)
        return None

    def _name_and_item(self, labels: list[Cell]) -> tuple[Cell | None, Entry | None]:
        asset_column = self._table.column_for("asset")
        name = next((cell for cell in labels if cell.column == asset_column), None)
        only_label = asset_column is not None and asset_column == self._first_period - 1 == min(self._table.header)
        for cell in labels:
            heading = heading_of(cell.value)
            if cell is name and (not only_label or self._streams_in_header or stream_named_by(self._table)):
                continue
            if heading and heading.said_once().role in (*STREAM_ROLES, "detail", "modifier"):
                item = Entry(heading if heading.role in STREAM_ROLES else heading.said_once(), cell)
                if asset_column is None and cell is labels[0] and len(labels) > 1 and heading_of(labels[1].value):
                    continue  # "Lease | costs": the first is the asset.
                left = labels[0] if asset_column is None and cell is not labels[0] else None
                return (None if cell is name else name or left), item
        return name or (labels[0] if asset_column is None and len(labels) > 1 else None), None

    def _gather_detail(self, asset: AssetDraft, item: Entry, filled: list[Cell]) -> None:
        if item.heading.name == "depreciation" and any(is_figure(cell.value) for cell in filled):
            ignore(item.cell, self._draft.notes, "row")
        else:
            for cell in filled:
                self._draft.say_once(asset.details, Entry(item.heading, cell))

    def _gather_stream(self, asset: AssetDraft, item: Entry | None, number: int) -> None:
        self._draft.count_under(asset, self._axis)
        for column, (period, stream) in self._periods.items():
            label = Entry(stream, self._table.header[column]) if stream else item
            if label is None:
                ignore(self._table.header[column], self._draft.notes, "column")
                continue
            note_scale(label, self._draft.notes)
            asset.periods.setdefault(period, self._table.header[column])
            cell = Cell.at(self._table.sheet, number, column)
            if not self._draft.put(asset, label, period, cell):
                remedy = "keep one row, or name the asset where a new one begins"
                detail = f"{asset.called} has {quoted(label.heading.name)} twice; {remedy}"
                self._draft.notes.fault(cell._replace(column=label.cell.column), detail)
                return
