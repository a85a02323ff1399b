"""Numbers as people type and spreadsheets print them: `$1,200.00`, `1.200,00 €`, `(9,347)`, `$-`, `8%`."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

Separator = Literal[".", ","]

_LONGEST = 80
_PLAIN = re.compile(r"-?\d+", re.ASCII)
_PLAIN_DECIMAL = re.compile(r"-?\d+\.(?:\d\d?|\d{4,})", re.ASCII)
_DASHES = str.maketrans(dict.fromkeys("−–—‒‐", "-") | dict.fromkeys("’‘`´", "'"))
_CODES = (
    "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BRL|MXN|ARS|CLP|COP|ZAR|SGD|HKD|KRW|TRY"
    "|AED|SAR|ILS|IDR|MYR|PHP|THB|NGN|KES"
)
CURRENCY = re.compile(
    rf"(?<![a-z])(?:(?:US|CA|AU|NZ|HK|MX|[ACRS])?\$|(?:{_CODES}|kr\.?|zł|Kč|Ft|S?Fr\.?|Rs\.?)(?![a-z]))|[€£¥₹₩₽₺₪₫₱₦฿円元]",
    re.IGNORECASE,
)
_SHAPE = re.compile(
    r"(?P<open>\()? ?(?P<sign>[-+])? ?(?P<digits>[\d.,][\d.,' ]*?)(?P<exponent>[eE][-+]?\d{1,3})?"
    r" ?(?P<percent>%)? ?(?P<trailing>-)? ?(?P<close>\))? ?(?P<last_percent>%)?",
    re.ASCII,
)


def _digits(decimal: str, group: str) -> re.Pattern[str]:
    threes = rf"[1-9]\d{{0,2}}(?P<group>[{group}' ])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"(?=.*\d)(?P<whole>\d*|{threes}|{lakhs})(?:[{decimal}](?P<fraction>\d*))?")


_DIGITS = {".": _digits(".", ","), ",": _digits(",", ".")}


@dataclass(frozen=True, slots=True)
class Numeral:
    """What a text means under each decimal separator; None where it cannot be written so."""

    with_point: float | None
    with_comma: float | None
    percent: bool = False
    currency: str | None = None
    in_brackets: bool = False

    def under(self, separator: Separator | None) -> float | None:
        if separator is None:
            if self.ambiguous:
                return None
            return self.with_comma if self.with_point is None else self.with_point
        return self.with_point if separator == "." else self.with_comma

    @property
    def ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def proves(self) -> Separator | None:
        """The separator without which this would be no number."""
        return "." if self.with_comma is None else "," if self.with_point is None else None


def read_numeral(text: str) -> Numeral | None:
    """None if `text` is no number under either separator."""
    if len(text) > _LONGEST:
        return None
    if _PLAIN.fullmatch(text):
        return Numeral(int(text), int(text))
    if _PLAIN_DECIMAL.fullmatch(text):
        return Numeral(float(text), None)
    if any(unicodedata.category(char) == "No" for char in text):  # A footnote's ² would turn into a digit.
        return None
    text = unicodedata.normalize("NFKC", text.translate(_DASHES))
    currency = CURRENCY.search(text)
    text = " ".join(CURRENCY.sub("", text, count=1).split())
    if text in ("-", "--"):  # The accounting format's zero.
        return Numeral(0, 0)
    shape = _SHAPE.fullmatch(re.sub(r"(?<=\d[.,])--?$", "00", text))  # "1.200,-" is a round amount.
    if not shape or bool(shape["open"]) != bool(shape["close"]):
        return None
    minuses = [shape["open"], shape["sign"] == "-", shape["trailing"]]
    percents = [shape["percent"], shape["last_percent"]]
    if sum(map(bool, minuses)) > 1 or sum(map(bool, [*percents, currency])) > 1:
        return None
    exponent = int((shape["exponent"] or "e0")[1:]) - 2 * any(percents)
    with_point, with_comma = (_value(shape["digits"], mark, any(minuses), exponent) for mark in ".,")
    if any(percents) or shape["exponent"]:
        # Neither 7.125% nor 1.234E+05 groups thousands.
        if re.fullmatch(r"\d+\.\d+", shape["digits"]):
            with_comma = None
        elif re.fullmatch(r"\d+,\d+", shape["digits"]):
            with_point = None
    if with_point is None and with_comma is None:
        return None
    return Numeral(with_point, with_comma, any(percents), currency[0] if currency else None, bool(shape["open"]))


def _value(digits: str, decimal: str, negative: bool, exponent: int) -> float | None:
    parts = _DIGITS[decimal].fullmatch(digits)
    if not parts:
        return None
    whole = re.sub(r"\D", "", parts["whole"])
    # Shifting the exponent in the text makes 8.2% exactly the float 0.082.
    return tidy(float(f"{'-' * negative}{whole or 0}.{parts['fraction'] or 0}e{exponent}"))


def tidy(number: float) -> float:
    """A whole number as an int, so that a document reads the same from every format."""
    return int(number) if isinstance(number, float) and number.is_integer() and abs(number) < 1e15 else number
