"""Pydantic's findings, reworded to give the place, the value and the remedy."""

import difflib
import json
from collections.abc import Iterable, Sequence
from typing import Any

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from seriatim.document import assets, problem
from seriatim.errors import Fault, json_pointer

_LONGEST_QUOTE = 60
_RATE_KEYS = {"discount_rate", "tax_rate", "growth", "vintage", "uncertainty", "rate", "persistence"}

# The kind of object at each place, by the key that leads to it or the tag that chose it.
_OBJECT_AT: dict[str, Any] = {
    "assets": assets.Asset,
    "existing": assets.Existing,
    "cash_flows": assets.CashFlows,
    "npv": assets.NpvRow,
    "npv_at_install": assets.InstallRow,
    "<object>": assets.Stream,
    "macrs": assets.Macrs,
    "straight_line": assets.StraightLine,
    "declining_balance": assets.DecliningBalance,
    "table": assets.DepreciationTable,
    "linear": problem.LinearUtility,
    "exponential": problem.ExponentialUtility,
    "logarithmic": problem.LogarithmicUtility,
    "power": problem.PowerUtility,
    "<list>": problem.CorrelationRule,
    "options": problem.SolveOptions,
}

_REMEDY_BY_TYPE = {
    "bool_type": "give true or false",
    "dict_type": "give an object",
    "finite_number": "give a finite number",
    "float_type": "give a number",
    "greater_than": "give a number above {gt:g}",
    "greater_than_equal": "give a number of at least {ge:g}",
    "int_type": "give a whole number",
    "less_than": "give a number below {lt:g}",
    "less_than_equal": "give a number of at most {le:g}",
    "list_type": "give a list",
    "literal_error": "give one of {expected}",
    "model_attributes_type": "give an object",
    "model_type": "give an object",
    "string_too_long": "use at most {max_length} characters",
    "string_too_short": "give a name",
    "string_type": "give text",
    "string_unicode": "give valid Unicode text",
    "too_long": "give at most {max_length:,} entries",
    "too_short": "give at least one entry",
}

_REMEDY_FOR_MISSING = {
    "horizon": "give the number of periods that the plan must cover",
    "assets": "list the assets to choose among",
    "wealth": "give what the owner has before this plan's money",
}


def quote(value: Any) -> str:
    """A value as the user wrote it, kept short."""
    if isinstance(value, list):
        return f"a list of {len(value)}" if value else "an empty list"
    if isinstance(value, dict):
        return "an object"
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge number"
    if isinstance(value, str):
        shortened = value if len(value) <= _LONGEST_QUOTE else value[:_LONGEST_QUOTE] + "..."
        return _encodable(json.dumps(shortened, ensure_ascii=False))
    return json.dumps(value) if value is None or isinstance(value, int | float) else f"a {type(value).__name__}"


def suggestion(word: str, known: Iterable[str]) -> str:
    """The nearest known word, or all of them where none is near."""
    choices = list(known)
    word = word[:_LONGEST_QUOTE].lower()
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word, by_lower, n=1) or [key for key in by_lower if word in key.split("_")]
    if nearest:
        return f"did you mean {quote(by_lower[nearest[0]])}?"
    return "use one of " + ", ".join(map(quote, choices[:12])) + ", ..." * (len(choices) > 12)


def pointer_to(*path: str | int) -> str:
    return _encodable(json_pointer(*(part[:600] if isinstance(part, str) else part for part in path)))


def fault_from(error: ErrorDetails, document: Any) -> Fault:
    path, kind, value = _path_in(document, error), error["type"], error["input"]
    context = error.get("ctx", {})
    key = path[-1] if path else ""
    if kind.startswith("union_tag"):
        return _tag_fault(path, value, context)
    if kind == "missing":
        detail = f"is missing; {_REMEDY_FOR_MISSING.get(str(key), 'add it')}"
    elif kind == "extra_forbidden":
        detail = f"{quote(key)} is not a known key; {suggestion(str(key), _known_keys(error['loc'][:-1]))}"
    elif kind == "value_error":
        detail = str(context["error"])
    elif kind == "literal_error" and isinstance(value, str):
        detail = f"is {quote(value)}; {suggestion(value, context['expected'].split(chr(39))[1::2] or ['a number'])}"
    else:
        remedy = _REMEDY_BY_TYPE[kind].format(**context) if kind in _REMEDY_BY_TYPE else None
        detail = f"is {quote(value)}; {_better_remedy(kind, path, value) or remedy or error['msg'].lower()}"
    return Fault(pointer_to(*path), detail)


def _encodable(text: str) -> str:
    """JSON can carry half a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="backslashreplace").decode()


def _path_in(document: Any, error: ErrorDetails) -> list[str | int]:
    """The error's location without the tags that pydantic adds for the branches of a union."""
    path: list[str | int] = []
    node, location = document, error["loc"]
    for depth, part in enumerate(location, 1):
        if (isinstance(node, dict) and part in node) or (isinstance(node, list) and isinstance(part, int)):
            path.append(part)
            node = node[part]  # type: ignore[index]
        elif depth == len(location) and error["type"] in ("missing", "extra_forbidden"):
            path.append(part)
    return path


def _known_keys(location: Sequence[str | int]) -> list[str]:
    words = [part for part in location if isinstance(part, str)]
    if not words:
        model = problem.ProblemDocument
    else:
        model = problem.PlannedStep if words[0] == "plans" else _OBJECT_AT[words[-1]]  # type: ignore[assignment]
    if issubclass(model, BaseModel):
        return [field.alias or name for name, field in model.model_fields.items()]
    return list(model.__annotations__)


def _tag_fault(path: list[str | int], value: Any, context: dict[str, Any]) -> Fault:
    tag, choices = (
        ("type", ["linear", "exponential", "logarithmic", "power"])
        if path[-1] == "utility"
        else ("method", ["macrs", "straight_line", "declining_balance", "table"])
    )
    if not isinstance(value, dict):
        return Fault(pointer_to(*path), f'is {quote(value)}; give an object with a "{tag}"')
    found = quote(value[tag]) if tag in value else "missing"
    return Fault(pointer_to(*path, tag), f"is {found}; {suggestion(context.get('tag', ''), choices)}")


def _better_remedy(kind: str, path: list[str | int], value: Any) -> str | None:
    """The remedies for the commonest slips."""
    if kind == "less_than_equal" and path[-1] in _RATE_KEYS and value <= 100:
        return f"give a fraction, such as {value / 100:g} for {value:g}%"
    is_amount = path[2:3] == ["cash_flows"] and path[3:4] != ["depreciation"] and path[-1] not in _RATE_KEYS
    if kind == "greater_than_equal" and is_amount and path[3:4] != ["resale"]:
        return "type prices, costs and revenues as positive amounts"
    if kind == "greater_than_equal" and path[0] == "utility" and path[-1] != "wealth" and value <= 0:
        return "give a number above 0"
    if kind in ("float_type", "int_type") and isinstance(value, str):
        return "give a number, without quotes or units"
    return None
