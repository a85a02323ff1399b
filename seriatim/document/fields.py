"""The kinds of value that a problem document is made of."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from seriatim.document.flood import first_keys

# With the cap on compounding in `consistency`, this keeps every variance inside a float.
LARGEST_AMOUNT = 1e30
LONGEST_SPAN = 1_000_000

# Neither SQL text nor XML can hold these.
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")


class Part(BaseModel):
    """Any object in the document: no coercion, no unknown keys."""

    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _drop_a_flood_of_keys(cls, value: Any) -> Any:
        """No part has nearly so many, so the object is refused all the same."""
        return first_keys(value, 100)


def whole_if_integral(value: Any) -> Any:
    """JSON does not tell 12.0 from 12."""
    return int(value) if type(value) is float and value.is_integer() else value


def _printable(text: str) -> str:
    if found := _CONTROL_CHARACTER.search(text):
        raise ValueError(f"holds the control character U+{ord(found[0]):04X}; remove it")
    return text


def shape_of(value: Any) -> str:
    """Which branch of a number-list-object union a value takes, so that a fault is reported once."""
    if isinstance(value, dict | BaseModel):
        return "<object>"
    return "<list>" if isinstance(value, list) else "<number>"


WHOLE = BeforeValidator(whole_if_integral)

Name = Annotated[str, Field(min_length=1, max_length=500), AfterValidator(_printable)]
Period = Annotated[int, Field(ge=0, le=LONGEST_SPAN), WHOLE]
Duration = Annotated[int, Field(ge=1, le=LONGEST_SPAN), WHOLE]
Money = Annotated[float, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)]
Amount = Annotated[float, Field(ge=0, le=LARGEST_AMOUNT)]
Positive = Annotated[float, Field(ge=1 / LARGEST_AMOUNT, le=LARGEST_AMOUNT)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(gt=-1, le=1)]
Rho = Annotated[float, Field(ge=-1, le=1)]
