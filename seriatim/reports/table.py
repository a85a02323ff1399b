"""A table that the page prints as text and the workbook writes as numbers."""

from dataclasses import dataclass
from typing import Literal

Style = Literal["money", "count", "percent", "decimal", "seconds"]


@dataclass(frozen=True)
class Number:
    value: float
    style: Style = "money"


@dataclass(frozen=True)
class Key:
    """The lettered ring that ties a row to its mark on a chart."""

    letter: str
    colour: str


@dataclass(frozen=True)
class Label:
    """A name with a quieter line below it."""

    name: str
    detail: str


class Verdict(str):
    """A word that stands where a number would, such as "tied"."""


INSOLVENT, TIED = Verdict("insolvent"), Verdict("tied")

Cell = str | Label | Number | Key | None


@dataclass(frozen=True)
class Table:
    title: str
    headings: list[str]
    rows: list[list[Cell]]
    note: str = ""

    def numeric_columns(self) -> list[bool]:
        return [
            any(isinstance(row[column], Number | Verdict) for row in self.rows) for column in range(len(self.headings))
        ]

    def without_empty_columns(self) -> "Table":
        kept = [column for column in range(len(self.headings)) if any(row[column] is not None for row in self.rows)]
        rows = [[row[column] for column in kept] for row in self.rows]
        return Table(self.title, [self.headings[column] for column in kept], rows, self.note)


def optional(value: float | None, style: Style = "money") -> Number | None:
    return None if value is None else Number(value, style)
