"""Depreciation as a planner writes it: `MACRS 5`, `straight line 8`, `declining balance 25%`, `table 50% 30% 20%`."""

import re
from collections.abc import Mapping
from typing import Any

from seriatim.readers import values
from seriatim.readers.tables.cells import Entry, Sourced
from seriatim.readers.tables.notes import Notes
from seriatim.readers.values import quoted

_METHODS = {
    "macrs": r"macrs",
    "straight_line": r"straight[ _-]?line|\bsl\b|linear",
    "declining_balance": r"(?:declining|reducing|diminishing)(?:[ _-]?balance)?|\bdb\b",
    "table": r"table",
}
_PARAMETERS = {
    "macrs": {"years": values.amount},
    "straight_line": {"years": values.amount, "residual": values.amount},
    "declining_balance": {"rate": values.rate},
}
_FILLER = re.compile(
    r"\b(?:years?|yrs?|over|at|of|a|per|residual|to|property|class)\b|(?<=\d)(?:years?|yrs?|y)\b|[-();:]|,(?!\d)"
)
_EXAMPLES = "write MACRS 5, straight line 8, declining balance 25%, table 50% 30% 20% or none"


def read_depreciation(details: Mapping[str, Entry], notes: Notes) -> dict[str, Any] | None:
    apart = {name.partition("_")[2]: entry for name, entry in details.items() if name.startswith("depreciation_")}
    if "depreciation" not in details:
        for entry in apart.values():
            notes.fault(entry.cell, f"no depreciation method goes with this; under depreciation, {_EXAMPLES}")
        return None
    heading, cell = details["depreciation"]
    if not notes.read(details["depreciation"], values.text) or cell.text.lower() in ("none", "no", "-", "n/a"):
        return None
    text = cell.text.lower().replace(" %", "%")
    method = next((method for method, pattern in _METHODS.items() if re.search(pattern, text)), "")
    figures = _FILLER.sub(" ", re.sub(_METHODS[method], " ", text)).split() if method else []
    inline = [Entry(heading, cell._replace(value=figure)) for figure in figures]
    if method == "table":
        return {"method": Sourced(method, cell), "fractions": [notes.read(entry, values.share) for entry in inline]}
    kinds = _PARAMETERS.get(method, {})
    given = dict(zip(kinds, inline, strict=False))
    understood = method and len(inline) <= len(kinds) and all(re.search(r"\d", figure) for figure in figures)
    if not understood or next(iter(kinds)) not in given | apart:
        notes.fault(cell, f"{quoted(cell.text)} is not a depreciation that is understood; {_EXAMPLES}")
        return None
    for name, entry in apart.items():
        if name in given or name not in kinds:
            notes.warn(
                entry.cell, f"the depreciation {name} was ignored, because {quoted(cell.text)} does not need it."
            )
    given = apart | given
    return {"method": Sourced(method, cell)} | {
        name: notes.read(given[name], kind) for name, kind in kinds.items() if name in given
    }
