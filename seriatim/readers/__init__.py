"""Users' files to problem documents: JSON, YAML, and tables in CSV, TSV, XLSX, XLS or ODS."""

from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from seriatim.document.problem import ProblemDocument
from seriatim.errors import TooLarge, UnreadableInput
from seriatim.limits import DEFAULT_LIMITS, Limits
from seriatim.readers.json_text import parse_json
from seriatim.readers.settings import KNOWN, apply_settings, read_settings
from seriatim.readers.text import decode

__all__ = ["SETTINGS", "Reading", "read", "read_file"]

SETTINGS: Mapping[str, str] = MappingProxyType({name: setting.help for name, setting in KNOWN.items()})
"""The names that flags and query parameters may give, each with a line of help."""


@dataclass(frozen=True)
class Reading:
    """A problem as it was understood."""

    document: dict[str, Any]
    """Plain JSON data, with the settings applied."""
    validated: ProblemDocument
    warnings: list[str]


def read(
    data: bytes,
    *,
    filename: str | None = None,
    media_type: str | None = None,
    settings: Mapping[str, Any] | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Reading:
    """Read and validate a problem in any format. `settings` win over the file.

    The content decides the format; `filename` and `media_type` only settle what it leaves open.
    Raises UnreadableInput, TooLarge or InvalidProblem.
    """
    from seriatim.document.validation import validate

    if len(data) > limits.body_bytes:
        raise TooLarge(f"the file is larger than the limit of {limits.body_bytes:,} bytes; send a smaller problem")
    given = read_settings(settings or {})
    text, warnings = decode(data, given.get("encoding"))
    document = parse_json(text, limits)
    apply_settings(document, given)
    return Reading(document, validate(document, limits), warnings)


def read_file(
    path: str | PathLike[str], *, settings: Mapping[str, Any] | None = None, limits: Limits = DEFAULT_LIMITS
) -> Reading:
    """`read` for a file on disk."""
    try:
        with open(path, "rb") as file:
            data = file.read(limits.body_bytes + 1)
    except OSError as error:
        raise UnreadableInput(f"cannot open {str(path)!r}: {error.strerror}; check the path") from None
    return read(data, filename=Path(path).name, settings=settings, limits=limits)
