"""Keeps the refusal of a document with millions of faults quick and small. Pydantic would record every one."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from pydantic import BeforeValidator, ValidationError, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

MOST_FAULTS = 1_000
_CHUNK = 1_000


@dataclass
class Tally:
    """The validation context: how many faults have been found in lists so far."""

    faults: int = 0


def _until_flooded(value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    tally = info.context
    if not isinstance(tally, Tally) or not isinstance(value, list) or not value:
        return handler(value)
    if tally.faults > MOST_FAULTS:
        raise ValueError("was not checked")
    checked, faults_before = [], tally.faults
    for first in range(0, len(value), _CHUNK):
        try:
            checked += handler(value[first : first + _CHUNK])
        except ValidationError as error:
            tally.faults += error.error_count()
            if tally.faults > MOST_FAULTS:
                value = value[: first + _CHUNK]
                break
    # Once more in one piece, so that the faults carry their true positions.
    return checked if tally.faults == faults_before else handler(value)


UNTIL_FLOODED = WrapValidator(_until_flooded)


def first_keys(value: Any, most: int) -> Any:
    return dict(islice(value.items(), most)) if isinstance(value, dict) and len(value) > most else value


def at_most_entries(most: int) -> BeforeValidator:
    """Pydantic's own limit on an object's size applies only after every entry is checked."""

    def check(value: Any) -> Any:
        if isinstance(value, dict) and len(value) > most:
            raise ValueError(f"has {len(value):,} entries; give at most {most:,}")
        return value

    return BeforeValidator(check)
