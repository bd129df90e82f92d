"""The values that the rules take and give, and the limits of what a living body can show."""

from enum import StrEnum
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool


class Category(StrEnum):
    """Triage colors, most urgent first."""

    RED = "red"
    YELLOW = "yellow"
    GREEN = "green"
    BLACK = "black"

    def outranks(self, other: "Category") -> bool:
        return _URGENCY[self] < _URGENCY[other]


_URGENCY = {category: place for place, category in enumerate(Category)}


class Input(BaseModel):
    """What a caller sends. An unknown field is an error, so a misspelled one is never lost."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Output(BaseModel):
    """What a caller gets. Every field is always present."""

    model_config = ConfigDict(extra="forbid", json_schema_serialization_defaults_required=True)


class Contradiction(ValueError):
    """Findings that cannot all be true, or that are too few. The message names them."""


def _whole(value: Any) -> Any:
    # JSON does not tell 12 from 12.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


# Strict, so that `true` and "12" are wrong types and not the numbers 1 and 12.
WHOLE = BeforeValidator(_whole)
Number = Annotated[float, Field(strict=True)]
YesNo = StrictBool

MOST_BREATHS = 150
MOST_SYSTOLIC_BP = 350
RespiratoryRate = Annotated[int, Field(strict=True, ge=0, le=MOST_BREATHS), WHOLE]
SystolicBP = Annotated[int, Field(strict=True, ge=0, le=MOST_SYSTOLIC_BP), WHOLE]
GlasgowTotal = Annotated[int, Field(strict=True, ge=3, le=15), WHOLE]
AgeYears = Annotated[Number, Field(ge=0, le=125)]

INFANT_UNDER_YEARS = 1
CHILD_UNDER_YEARS = 16  # The plan gives no age.
