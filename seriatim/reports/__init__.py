"""A result as a file for people: a printable page, a workbook, or the plan as a table."""

import pkgutil
from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal

from seriatim.document.problem import ProblemDocument
from seriatim.result import Result

__all__ = ["MEDIA_TYPES", "render"]

MEDIA_TYPES: Mapping[str, str] = MappingProxyType(
    {
        "html": "text/html; charset=utf-8",
        "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "csv": "text/csv; charset=utf-8",
    }
)

# Imported on first use: the plotting library alone takes longer to load than most problems take to solve.
_WRITERS = {"html": "html_report", "xlsx": "workbook", "csv": "plan_csv"}


def render(kind: Literal["html", "xlsx", "csv"], document: ProblemDocument, result: Result) -> bytes:
    """The report on `result`, which solved `document`. Nothing is solved here, and any thread may call it."""
    if kind not in _WRITERS:
        raise ValueError(f"there is no report of kind {kind!r}; choose one of {', '.join(_WRITERS)}")
    report: bytes = pkgutil.resolve_name(f"{__name__}.{_WRITERS[kind]}:write")(document, result)
    return report
