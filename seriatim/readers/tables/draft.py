"""The cells of all tables, sorted by what they describe but not yet read as numbers."""

import re
import unicodedata
from collections.abc import Sized
from dataclasses import dataclass, field

from seriatim.errors import TooLarge
from seriatim.limits import Limits
from seriatim.readers import values
from seriatim.readers.sheets.grid import Allowance
from seriatim.readers.tables.cells import Cell, Entry, Sourced
from seriatim.readers.tables.headings import Heading
from seriatim.readers.tables.notes import Notes
from seriatim.readers.values import quoted

Key = tuple[str, str, tuple[str, str]]

_MOST_OF_A_KIND = 200


def key_of(heading: Heading) -> Key:
    return heading.role, heading.name, heading.target if heading.role == "modifier" else ("", "")


@dataclass
class Series:
    """One stream of one asset, by year or age."""

    heading: Heading
    label: Cell
    cells: dict[int, Cell] = field(default_factory=dict)


@dataclass
class AssetDraft:
    name: Sourced
    axis: Entry | None = None
    """The heading, year or age, that `periods` are counted under."""
    periods: dict[int, Cell] = field(default_factory=dict)
    series: dict[Key, Series] = field(default_factory=dict)
    details: dict[Key, Entry] = field(default_factory=dict)
    npv: dict[tuple[int | None, int], Sourced] = field(default_factory=dict)
    """By start, or None where the row is valued at installation, and life."""
    incomplete: bool = False
    """One of its years was unreadable, so a gap among them is no news."""

    @property
    def called(self) -> str:
        return quoted(self.name.value)


class Draft:
    def __init__(self, notes: Notes, limits: Limits) -> None:
        self.notes = notes
        self.assets: dict[str, AssetDraft] = {}
        self.settings: dict[Key, Entry] = {}
        self.defaults: dict[Key, Entry] = {}
        """Details that hold for every asset that does not say otherwise."""
        self._by_letters: dict[str, Cell] = {}
        self._limits = limits
        self._allowance = Allowance(limits)

    def make_room(self, cells: int) -> None:
        """A table's blanks are free in the file, but each becomes a value of the problem."""
        self._allowance.spend(cells=cells)

    def asset(self, cell: Cell) -> AssetDraft:
        """The asset that `cell` names, in any case."""
        key = cell.text.casefold()
        if key not in self.assets:
            if len(self.assets) >= self._limits.assets:
                detail = f"{quoted(cell.text)} is over the limit of {self._limits.assets:,} assets; leave some out"
                raise TooLarge([cell.fault(detail, "/assets")])
            self.notes.read(Entry(Heading("asset", "asset"), cell), values.text)
            self.assets[key] = AssetDraft(Sourced(cell.text, cell))
            letters = re.sub(r"[\s.,;:_'*-]", "", unicodedata.normalize("NFKC", key))
            if (twin := self._by_letters.setdefault(letters, cell)) is not cell:
                text = f"{quoted(cell.text)} and {quoted(twin.text)} were read as two assets."
                self.notes.warn(cell, f"{text} If they are one, spell them alike.")
        return self.assets[key]

    def name_in(self, cell: Cell) -> Sourced:
        """A reference to an asset, spelled as the asset is. Validation reports one that names none."""
        asset = self.assets.get(cell.text.casefold())
        return Sourced(asset.name.value if asset else cell.text, cell)

    def say_once(self, said: dict[Key, Entry], entry: Entry) -> None:
        """Record a value that may be repeated but not contradicted."""
        if entry.cell.blank:
            return
        _refuse_over(said, entry.cell, "details")
        first = said.setdefault(key_of(entry.heading), entry).cell
        if first.text.casefold() != entry.cell.text.casefold():
            both = f"{quoted(entry.cell.text)} here but {quoted(first.text)} at {first.place}"
            self.notes.fault(entry.cell, f"{entry.heading.words} is {both}; keep one")

    def count_under(self, asset: AssetDraft, axis: Entry) -> None:
        asset.axis = asset.axis or axis
        if asset.axis.heading.role != axis.heading.role:
            detail = f"{asset.called} is listed by {axis.heading.role} here but not at {asset.axis.cell.place}"
            self.notes.fault(axis.cell, f"{detail}; use either year or age for it")

    def put(self, asset: AssetDraft, stream: Entry, period: int, cell: Cell) -> bool:
        """False if that period of the stream already has a cell."""
        key = key_of(stream.heading)
        if key not in asset.series:
            _refuse_over(asset.series, stream.cell, "costs and revenues")
            asset.series[key] = Series(stream.heading, stream.cell)
        return asset.series[key].cells.setdefault(period, cell) is cell


def _refuse_over(held: Sized, cell: Cell, what: str) -> None:
    if len(held) > _MOST_OF_A_KIND:
        raise TooLarge([cell.fault(f"an asset has more than {_MOST_OF_A_KIND} {what}; combine some")])
