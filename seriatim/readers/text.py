"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re
from typing import NamedTuple

from seriatim.errors import Fault, UnreadableInput

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_ASCII = re.compile(r"[^\W\d_]*[^\x00-\x7f]+[^\W\d_]*")
_SAMPLE = 400


class Doubt(NamedTuple):
    """Text that is not UTF-8 and was taken for Windows-1252: what to say if that will do, and if it will not."""

    warning: str
    error: UnreadableInput


def decode(data: bytes, encoding: str | None = None) -> tuple[str, Doubt | None]:
    """A byte-order mark wins over `encoding`, which wins over what the bytes look like."""
    known = next((name for mark, name in _MARKS if data.startswith(mark)), None) or encoding or _wide_encoding(data)
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff"), None
    except UnicodeDecodeError as error:
        refusal = _undecodable(error, known or "UTF-8")
        first = error.start
    if known or not data.decode("utf-8", "ignore").isascii():  # Part of it is UTF-8, so it is damaged or mixed.
        raise refusal
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _undecodable(error, "UTF-8 or Windows-1252") from None
    word = _NOT_ASCII.search(text, max(first - 20, 0), first + 20)
    warning = (
        f"The file is not UTF-8 and was read as Windows-1252, giving {word and word[0]!r}. "
        "If that is wrong, save it as UTF-8 or give the setting encoding."
    )
    return text, Doubt(warning, refusal)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, told by where the zero bytes of mostly Latin text fall."""
    sample = data[:_SAMPLE]
    if len(sample) < 4 or 0 not in sample:
        return None
    zeros = tuple(2 * sample[offset::4].count(0) > len(sample[offset::4]) for offset in range(4))
    return {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def _undecodable(error: UnicodeDecodeError, encoding: str) -> UnreadableInput:
    line = error.object.count(b"\n", 0, error.start) + 1
    detail = (
        f"line {line}: the byte 0x{error.object[error.start]:02X} is not {encoding} text; save the file as UTF-8, "
        "or name its code page, such as cp1252, with the setting encoding"
    )
    return UnreadableInput([Fault("", detail)])
