"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from seriatim.errors import Fault, UnreadableInput
from seriatim.limits import Limits
from seriatim.readers.sheets.grid import Allowance, Sheet, clean

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS = 50_000
_SAMPLE_ROWS = 200
_MOST_COLUMNS = 16_384


def find_delimiter(text: str, is_heading: Callable[[str], bool]) -> tuple[str, int]:
    """The delimiter that puts the most known headings on one row, and that count.

    Counting delimiters, as `csv.Sniffer` does, is misled by decimal commas and title rows.
    """
    declared = _DECLARED.match(text)
    scores = {}
    for delimiter in declared[1] if declared else _DELIMITERS:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            rows.extend(islice(_rows(text[:_SAMPLE_CHARACTERS], delimiter), _SAMPLE_ROWS))
        split = [row for row in rows if len(row) > 1]
        headings = max((sum(is_heading(clean(field)) for field in row) for row in split), default=0)
        scores[delimiter] = (headings, len(split))
    best = max(scores, key=scores.__getitem__)
    return best, scores[best][0]


def read_delimited(text: str, delimiter: str, limits: Limits) -> Sheet:
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    sheet = Sheet(None, delimiter=delimiter)
    allowance = Allowance(limits)
    # Before parsing, so that a file of bare delimiters or line ends is refused at once; blanks are cheap.
    allowance.spend(cells=text.count(delimiter) // 8, rows=max(text.count("\n"), text.count("\r")) // 8)
    number = 0
    try:
        for number, fields in enumerate(_rows(text, delimiter), start=1):
            if any(fields[_MOST_COLUMNS:]):
                raise csv.Error(f"more than {_MOST_COLUMNS:,} columns")
            filled = {column: value for column, field in enumerate(fields, 1) if field and (value := clean(field))}
            if filled:
                allowance.spend(cells=len(filled), rows=1)
                sheet.rows[number] = {**filled}
                sheet.widths[number] = len(fields)
                if fields[-1].endswith(_END):
                    raise _unclosed(number)
    except csv.Error as error:
        detail = f"cannot be split into cells ({error}); check its quotation marks and line ends"
        raise UnreadableInput([Fault("", detail, row=number + 1)]) from None
    return sheet


# A last line that cleans to nothing. It shows up inside a field only when an open quotation mark has swallowed it.
_END = "\n\x00\x00"


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text + _END, newline=""), delimiter=delimiter, skipinitialspace=True)


def _unclosed(row: int) -> UnreadableInput:
    return UnreadableInput([Fault("", 'a cell opens a quotation mark (") and never closes it; close it', row=row)])
