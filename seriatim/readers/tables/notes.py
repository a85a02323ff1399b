"""One pass over a file's cells: reads their values, and keeps the faults and warnings that it meets."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from seriatim.errors import Fault, InvalidProblem
from seriatim.readers import values
from seriatim.readers.numbers import read_numeral
from seriatim.readers.sheets.grid import Percentage, Unusable, error_value
from seriatim.readers.tables.cells import Cell, Entry, Sourced
from seriatim.readers.tables.headings import Heading, time_unit_in
from seriatim.readers.tables.separator import Evidence, Verdict
from seriatim.readers.values import BadValue, Kind, quoted

_MOST_FAULTS = 200
_MOST_WARNINGS = 100
_ERROR_CODE = re.compile(r"#[A-Z][A-Z/0 ]*[!?]?|Err:\d+")
_SPAN = re.compile(r"(\d+) ?(?:year|yr|quarter|month|period)s?", re.IGNORECASE)
_CURRENCY_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}


class Notes:
    """Without a verdict on the decimal separator, it gathers evidence for one and reads doubtful numbers as it can."""

    def __init__(self, verdict: Verdict | None) -> None:
        self.faults: list[Fault] = []
        self.evidence = Evidence()
        self.time_units: dict[str, Cell] = {}
        """For each unit that a count of periods was given in, the first such cell."""
        self._verdict = verdict
        self._warnings: dict[str, None] = {}
        self._currencies: dict[str, Cell] = {}
        if verdict and verdict.warning:
            self.warn(*verdict.warning)

    def fault(self, cell: Cell, detail: str, pointer: str = "") -> None:
        if (fault := cell.fault(detail, pointer)) not in self.faults:
            self.faults.append(fault)
        if len(self.faults) >= _MOST_FAULTS:
            raise InvalidProblem([*self.faults, Fault("", "there may be more faults; mend these to see the rest")])

    def warn(self, cell: Cell | None, text: str) -> None:
        if len(self._warnings) < _MOST_WARNINGS:
            self._warnings[f"{cell.place[0].upper()}{cell.place[1:]}: {text}" if cell else text] = None
        else:
            self._warnings["There are more warnings; mend these to see the rest."] = None

    @property
    def out_of_warnings(self) -> bool:
        return len(self._warnings) > _MOST_WARNINGS

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    def read(self, entry: Entry, kind: Kind, pointer: str = "") -> Sourced | None:
        """The cell's value, or None after noting its fault."""
        heading, cell = entry
        try:
            if isinstance(cell.value, Unusable):
                raise BadValue(f"the cell {cell.value.detail}")
            if cell.value is None:
                raise BadValue(f"the {heading.words or heading.name} is blank; fill it in")
            if isinstance(cell.value, str) and _ERROR_CODE.fullmatch(cell.value):
                raise BadValue(f"the cell {error_value(cell.value).detail}")
            if kind is values.whole and (heading.time_unit or not cell.text.isdecimal()):
                cell = self._without_time_unit(entry)
            return Sourced(kind(_Typed(self, heading, cell)), cell)
        except BadValue as error:
            self.fault(cell, str(error), pointer)
            return None

    def _without_time_unit(self, entry: Entry) -> Cell:
        heading, cell = entry
        span = _SPAN.fullmatch(cell.value) if isinstance(cell.value, str) else None
        unit = time_unit_in(re.sub(r"\d", " ", cell.text)) if span else heading.time_unit
        if unit and heading.role != "year" and heading.name not in ("periods_per_year", "depreciation_years"):
            self.time_units.setdefault(unit, cell)
        return cell._replace(value=span[1]) if span else cell

    def number_in(self, cell: Cell) -> tuple[float, bool]:
        if isinstance(cell.value, int | float):
            return cell.value + 0, isinstance(cell.value, Percentage)
        numeral = read_numeral(cell.text)
        if numeral is None:
            return values.number_from(cell.text, None)
        if numeral.currency:
            self._see_currency(numeral.currency, cell)
        if self._verdict:
            return values.number_from(cell.text, self._verdict.separator_for(cell.text, numeral), self._verdict.source)
        self.evidence.see(cell, numeral)
        return numeral.under(numeral.proves or ".") or 0, numeral.percent

    def _see_currency(self, symbol: str, cell: Cell) -> None:
        code = _CURRENCY_CODES.get(symbol, symbol.upper())
        if code not in self._currencies:
            for other in list(self._currencies.values())[:1]:
                self.warn(
                    cell,
                    f"{quoted(cell.text)} is in another currency than {quoted(other.text)}. Nothing was converted.",
                )
            self._currencies[code] = cell


class _Typed:
    """A cell as its heading has it read: in thousands, or in percent."""

    def __init__(self, notes: Notes, heading: Heading, cell: Cell) -> None:
        self.text = cell.text
        self._notes, self._heading, self._cell = notes, heading, cell
        self._number: tuple[float, bool] | None = None

    def number(self) -> tuple[float, bool]:
        if self._number is None:
            value, percent = self._notes.number_in(self._cell)
            if self._heading.percent and not percent:
                if 0 < abs(value) < 1:
                    raise BadValue(
                        f"{value:g} under a heading in % may mean {value:g}% or {value * 100:g}%; add the % sign"
                    )
                value, percent = float(f"{value / 100:.15g}"), True
            if self._heading.scale != 1:
                value = float(f"{value * self._heading.scale:.15g}")
            self._number = value, percent
        return self._number


def nearest(text: str, choices: Iterable[str]) -> str | None:
    return next(iter(get_close_matches(text[:60].lower(), list(choices), n=1, cutoff=0.8)), None)
