"""The examples that the page offers: every file in examples/ that is a whole problem by itself."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from seriatim.errors import InputError
from seriatim.phrases import duration
from seriatim.readers import read_file

_SERVICE = Path(__file__).parent.parent
# A wheel carries the folder inside the package; a checkout has it at the top.
_FOLDERS = (_SERVICE / "_examples", _SERVICE.parent / "examples")
_FIRST = "delivery-van.json"


@dataclass(frozen=True)
class Example:
    title: str
    outline: str
    document: dict[str, Any]


@cache
def examples() -> dict[str, Example]:
    """By file name."""
    found = {}
    folder = next(folder for folder in _FOLDERS if folder.is_dir())
    for path in sorted(folder.iterdir(), key=lambda path: (path.name != _FIRST, path.name)):
        try:
            reading = read_file(path)
        except InputError:
            continue  # A bare cost table needs its settings from elsewhere.
        problem = reading.validated
        count = len(problem.assets)
        outline = f"{count} asset{'s' * (count > 1)} over {duration(problem.horizon, problem.periods_per_year)}"
        title, _, remark = (problem.name or path.stem).partition(" (")
        found[path.name] = Example(title, f"{outline} ({remark}" if remark else outline, reading.document)
    return found
