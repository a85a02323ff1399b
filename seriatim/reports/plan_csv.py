"""plan.csv: one row per step of the best plan, with the result's own names and signs."""

import csv
import io

from seriatim.document.problem import ProblemDocument
from seriatim.result import Result

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def _as_text(name: str) -> str:
    """A spreadsheet runs a cell that looks like a formula even when it is quoted; an apostrophe stops that."""
    return f"'{name}" if name.lstrip().startswith(_FORMULA_STARTS) or name[0] in "\t\r\n" else name


def write(document: ProblemDocument, result: Result) -> bytes:
    table = io.StringIO()
    table.write("asset,start,life,mean,std\r\n")
    # Every name is quoted, so that a spreadsheet which splits at semicolons finds no formula inside one.
    rows = csv.writer(table, quoting=csv.QUOTE_NONNUMERIC)
    rows.writerows((_as_text(step.asset), step.start, step.life, step.mean, step.std) for step in result.plan.steps)
    text = table.getvalue()
    # Excel reads UTF-8 only after a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
