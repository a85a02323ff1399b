"""Users' files to problem documents: JSON, YAML, and tables in CSV, TSV, XLSX, XLS or ODS."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import Any

from seriatim.errors import UnreadableInput
from seriatim.limits import DEFAULT_LIMITS, Limits
from seriatim.readers.formats import unpack
from seriatim.readers.reading import Reading, understand
from seriatim.readers.settings import KNOWN, read_settings

__all__ = ["SETTINGS", "Reading", "read", "read_file"]

SETTINGS: Mapping[str, str] = MappingProxyType({name: setting.help for name, setting in KNOWN.items()})
"""The names that flags and query parameters may give, each with a line of help."""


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
    given = read_settings(settings or {})
    contents = unpack(data, filename=filename, media_type=media_type, encoding=given.get("encoding"), limits=limits)
    return understand(contents, given, limits)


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
