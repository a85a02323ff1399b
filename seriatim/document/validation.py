"""From parsed JSON to a sound problem document, or to every fault in it."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from pydantic import ValidationError

from seriatim.document.assets import Asset
from seriatim.document.availability import count_options
from seriatim.document.consistency import as_list, as_object, consistency_faults
from seriatim.document.fields import whole_if_integral
from seriatim.document.flood import MOST_FAULTS, Tally
from seriatim.document.messages import fault_from, quote
from seriatim.document.own_plans import own_plan_faults
from seriatim.document.problem import ProblemDocument
from seriatim.document.rule_groups import count_distinct_handovers
from seriatim.errors import Fault, InvalidProblem, TooLarge
from seriatim.limits import DEFAULT_LIMITS, Limits

_MOST_RULES = 250_000
_MOST_DISTINCT_HANDOVERS = 25_000_000


def validate(document: Any, limits: Limits = DEFAULT_LIMITS) -> ProblemDocument:
    """Check `document` without building its options. Raises `InvalidProblem` or `TooLarge`."""
    if not isinstance(document, dict):
        raise InvalidProblem(f'the problem is {quote(document)}; give an object with "horizon" and "assets"')
    if oversize := list(_outline_oversize(document, limits)):
        raise TooLarge(oversize)

    validated, faults = _check_shape(document)
    if len(faults) <= MOST_FAULTS:
        faults += islice(consistency_faults(document), MOST_FAULTS + 1)
    if len(faults) <= MOST_FAULTS and document.get("plans"):
        faults += islice(own_plan_faults(document, _sound_assets(document, validated, faults)), MOST_FAULTS + 1)
    faults += _time_limit_faults(document, limits)
    if faults or validated is None:
        if len(faults) > MOST_FAULTS:
            faults[MOST_FAULTS:] = [Fault("", f"has more than {MOST_FAULTS:,} faults; mend these to see the rest")]
        raise InvalidProblem(faults)

    if oversize := list(_expanded_oversize(validated, limits)):
        raise TooLarge(oversize)
    return validated


def _check_shape(document: dict[str, Any]) -> tuple[ProblemDocument | None, list[Fault]]:
    try:
        return ProblemDocument.model_validate(document, context=Tally()), []
    except ValidationError as error:
        found = error.errors(include_url=False)[: MOST_FAULTS + 1]
        return None, [fault_from(details, document) for details in found]


def _sound_assets(document: dict[str, Any], validated: ProblemDocument | None, faults: list[Fault]) -> list[Asset]:
    faulty = {fault.pointer.split("/")[2] for fault in faults if fault.pointer.startswith("/assets/")}
    return [
        validated.assets[index] if validated else Asset.model_validate(asset)
        for index, asset in enumerate(as_list(document.get("assets")))
        if str(index) not in faulty
    ]


def _time_limit_faults(document: dict[str, Any], limits: Limits) -> Iterator[Fault]:
    asked = as_object(document.get("options")).get("time_limit")
    if limits.time_limit is not None and isinstance(asked, int | float) and asked > limits.time_limit:
        yield Fault("/options/time_limit", f"is {quote(asked)}; ask for at most {limits.time_limit:g} seconds")


def _outline_oversize(document: dict[str, Any], limits: Limits) -> Iterator[Fault]:
    horizon = whole_if_integral(document.get("horizon"))
    if type(horizon) is int and horizon > limits.horizon:
        detail = f"is {quote(horizon)} and the limit is {limits.horizon:,}; plan less far ahead or use longer periods"
        yield Fault("/horizon", detail)
    if (count := len(as_list(document.get("assets")))) > limits.assets:
        yield Fault("/assets", f"has {count:,} assets and the limit is {limits.assets:,}; leave out the weakest")
    if (count := len(as_list(document.get("correlation")))) > _MOST_RULES:
        yield Fault("/correlation", f"has {count:,} rules and the limit is {_MOST_RULES:,}; use broader rules")


def _expanded_oversize(document: ProblemDocument, limits: Limits) -> Iterator[Fault]:
    if (count := count_options(document)) > limits.options:
        yield Fault(
            "/assets",
            f"make {count:,} options (asset x start x life) and the limit is {limits.options:,}; "
            "narrow min_life and max_life, or use longer periods",
        )
    if (count := count_distinct_handovers(document)) > _MOST_DISTINCT_HANDOVERS:
        yield Fault(
            "/correlation",
            f"tells {count:,} kinds of handover apart and the limit is {_MOST_DISTINCT_HANDOVERS:,}; "
            "use fewer rules by life or by period",
        )
