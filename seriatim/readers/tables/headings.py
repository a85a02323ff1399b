"""What a heading means, whatever its case, spacing, punctuation and unit."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from seriatim.readers.numbers import CURRENCY
from seriatim.readers.sheets.grid import Value
from seriatim.readers.tables import vocabulary

STREAM_ROLES = ("price", "cost", "revenue", "resale")

_LONGEST = 120
_PLAIN_NAMES = {"cost": "costs", "revenue": "revenue"}
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]+(?:[eE][-+]?\d+)?")
_LETTER = re.compile(r"[^\W\d_]")
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")
_PER_YEAR = re.compile(r"(?:/|\bper |\ba )\s*(?:year|yr|annum|period|y|a)\b|\bp\.a\b\.?")
_SCALES = (
    (
        re.compile(
            r"(?:\bin )?(?:\bthousands?\b(?: of)?|(?<![\d.,])'?000'?s?\b|\bk ?¤|¤ ?k\b|\(k\)|\b[kt]eur\b|\bkusd\b)"
        ),
        1e3,
    ),
    (re.compile(r"(?:\bin )?(?:\bmillions?\b(?: of)?|\bm ?¤|¤ ?mm?\b|\bmeur\b|\bmusd\b)"), 1e6),
)
_MONEY = re.compile(r"(?:\bin )?(?:¤|\b(?:dollar|euro|pound)s?\b)")
_NOT_YEARLY_MONEY = re.compile(
    r"%|/ ?(?:km|mi|mile|h|hr|hour|day|week|mo|month|l|litre|liter|gal|kwh|ton|t)\b|monthly|weekly"
)
_TIME_UNIT = re.compile(r"\b(year|yr|quarter|month)s?\b")
_PERIOD_LABEL = re.compile(
    r"(?<![^\W\d_])(year|yr|y|age|period|month|quarter)[ _.#]*(\d{1,4})(?![^\W_])", re.IGNORECASE
)
_UNIT_ALONE = re.compile(r"(?: in)? (?:year|yr|quarter|month|period|second)$")

_EXACT = {
    phrase.replace(" ", ""): (role, name, rank)
    for role, name, phrases in (
        *((role, role, phrases) for role, phrases in vocabulary.ROLES.items()),
        *(("detail", name, phrases) for name, phrases in vocabulary.DETAILS.items()),
        *(("setting", name, phrases) for name, phrases in vocabulary.SETTINGS.items()),
    )
    for rank, phrase in enumerate(phrases)
}


@dataclass(frozen=True)
class Heading:
    role: str
    """A key of `vocabulary.ROLES`, or cost, revenue, modifier, detail or setting."""
    name: str
    """Which stream, modifier, detail or setting it is."""
    words: str = ""
    rank: int = 0
    target: tuple[str, str] = ("", "")
    """A stream's role and distinctive words; for a modifier, those of the streams that it applies to."""
    scale: float = 1
    percent: bool = False
    time_unit: str | None = None

    def said_once(self) -> "Heading":
        """The meaning where it has one value for an asset, not one a year."""
        detail = {"age": "age", "life": "max_life"}.get(self.role) or vocabulary.DETAIL_WHEN_SAID_ONCE.get(self.words)
        return replace(self, role="detail", name=detail) if detail else self


def heading_of(value: Value | None) -> Heading | None:
    return _heading(value) if isinstance(value, str) and len(value) <= _LONGEST and not is_figure(value) else None


def is_figure(value: Value | None) -> bool:
    """Whether it is meant as a number, readable or not."""
    if not isinstance(value, str):
        return value is not None
    if value.isdecimal() or _PLAIN_NUMBER.fullmatch(value):
        return True
    return len(value) <= _LONGEST and not _LETTER.search(CURRENCY.sub("", value))


def time_unit_in(text: str) -> str | None:
    found = _TIME_UNIT.search(text.lower().replace("_", " "))
    return found[1].replace("yr", "year") if found else None


def period_label(value: Value) -> tuple[Heading, int, Heading | None] | None:
    """For "Year 3" or "Fuel year 3": the kind of period, its number, and the stream if it names one."""
    found = _PERIOD_LABEL.search(value) if isinstance(value, str) and len(value) <= _LONGEST else None
    if not found:
        return None
    rest = found.string[: found.start()] + " " + found.string[found.end() :]
    stream = _heading(rest)
    if _words(_BRACKETS.sub(" ", rest)) and not (stream and stream.role in STREAM_ROLES):
        return None
    return _heading(found[1]) or Heading("year", "year", time_unit="year"), int(found[2]), stream


def _words(text: str) -> list[str]:
    text = re.sub(r"\bo ?(?:&|and|\+|/) ?m\b", "o&m", text.replace("_", " "))
    return [re.sub(r"(?<=..[^su])s$", "", word) for word in re.findall(r"o&m|&|[^\W_]+", text)]


@lru_cache(maxsize=4096)
def _heading(written: str) -> Heading | None:
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", written))
    text = CURRENCY.sub("¤", text).lower().replace("_", " ")
    if text.strip(" :") == "methods":
        return Heading("setting", "methods", "methods")
    scale = next((factor for pattern, factor in _SCALES if pattern.search(text)), 1)
    bare = text
    if "".join(_words(text)) not in _EXACT:
        for pattern in (*(pattern for pattern, _ in _SCALES), _MONEY, _PER_YEAR):
            bare = pattern.sub(" ", bare)
    heading = _classify(bare)
    if heading is None or (heading.role in ("cost", "revenue") and _NOT_YEARLY_MONEY.search(bare)):
        return None
    return replace(heading, scale=scale, percent="%" in text, time_unit=time_unit_in(bare))


def _classify(text: str) -> Heading | None:
    words = _words(text)
    outside = _words(_BRACKETS.sub(" ", text))
    plain = [word for word in outside if word not in vocabulary.FILLER]
    for candidate in (words, outside, plain, _UNIT_ALONE.sub("", " ".join(plain)).split()):
        if exact := _EXACT.get("".join(candidate)):
            role, name, rank = exact
            return Heading(role, name, " ".join(candidate), rank, (role, ""))
    return (
        _modifier(plain)
        or _qualified(plain, text)
        or _stream([word for word in words if word not in vocabulary.FILLER], text)
    )


def _modifier(words: list[str]) -> Heading | None:
    phrase = " ".join(words)
    for ending, name in vocabulary.MODIFIERS.items():
        found = re.fullmatch(rf"(?:(.+) )?{ending}(?: rate)?|{ending} (?:(?:of|in) )?(.+)", phrase)
        if found:
            subject = found[1] or found[2] or ""
            stream = _classify(subject) if subject else None
            known = stream is not None and stream.role in STREAM_ROLES
            return Heading("modifier", name, phrase, target=stream.target if stream and known else ("", subject))
    return None


def _qualified(words: list[str], text: str) -> Heading | None:
    """An age, price or resale with more words around it, such as "Salvage value at end of year"."""
    phrase = " ".join(words)
    if re.fullmatch(r"age (?:of \w+|at (?:start|beginning)(?: of year)?)", phrase):
        return Heading("age", "age", phrase, len(vocabulary.ROLES["age"]))
    for role, marks in vocabulary.MARKS_WITHIN_A_HEADING.items():
        rest, count = re.subn(rf"\b(?:{'|'.join(marks)})\b", " ", phrase)
        if count and "%" not in text and not set(rest.split()) & (vocabulary.NOT_AN_AMOUNT | vocabulary.COST_MARKS):
            return Heading(role, role, phrase, len(vocabulary.ROLES[role]), (role, ""))
    return None


def _stream(words: list[str], text: str) -> Heading | None:
    present = set(words) - vocabulary.JOINING_WORDS
    if not present or present & vocabulary.NOT_AN_AMOUNT:
        return None
    if present & vocabulary.REVENUE_MARKS or present <= vocabulary.REVENUE_WORDS:
        role = "revenue"
    elif present & vocabulary.COST_MARKS or present <= vocabulary.COST_WORDS:
        role = "cost"
    else:
        return None
    if present & {"tax", "resale", "salvage"} and role == "revenue":
        return None
    distinctive = " ".join(word for word in words if word not in {*vocabulary.COST_MARKS, "revenue"})
    name = " ".join(re.sub(r"[(\[]\W*[)\]]", " ", text).split()).strip(" ,:*/-").replace("o&m", "O&M")
    return Heading(role, name if distinctive else _PLAIN_NAMES[role], " ".join(words), 0, (role, distinctive))
