"""The kinds of value that commands take, and how a bad one is reported."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any, TypeVar
from unicodedata import normalize

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    Field,
    StringConstraints,
    ValidationError,
    ValidationInfo,
)

from hospitals.directory import Directory
from mci.incidents.plan import plan
from triage.values import WHOLE

MOST_PATIENTS = 100_000
MOST_IN_ONE_COMMAND = 1000
LONGEST_KEY = 100
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")

ModelT = TypeVar("ModelT", bound=BaseModel)


class Rejected(Exception):
    """Input that is malformed or not allowed. `code` is stable; `detail` names the cause."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail


def invalid(field: str, problem: str) -> Rejected:
    return Rejected("invalid", f"{field}: {problem}")


def parse(
    model: type[ModelT], data: Any, directory: Directory | None = None, *, within: str = ""
) -> ModelT:
    """Validate `data`, or reject it with a message that names each faulty field."""
    try:
        return model.model_validate(data, context=directory)
    except ValidationError as error:
        problems = []
        for problem in error.errors()[:10]:
            field = ".".join(str(part) for part in (within, *problem["loc"]) if part != "")
            text = _PLAINER.get(problem["type"]) or problem["msg"].removeprefix("Value error, ")
            problems.append(f"{field}: {text}" if field else text)
        raise Rejected("invalid", "; ".join(problems)) from None


_PLAINER = {
    "extra_forbidden": "There is no such field",
    "missing": "This field is required",
    "model_type": "Input should be a JSON object",
}


def _no_control_characters(text: str) -> str:
    if _CONTROL.search(text):
        raise ValueError("Control characters are not allowed")
    return text


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError("Use printable characters on one line")
    if len(text.upper()) > LONGEST_KEY:  # Upper-casing can lengthen text.
        raise ValueError(f"Use at most {LONGEST_KEY} characters")
    return text


def _as_tag(text: str) -> str:
    tag = normalize("NFC", text.upper())
    if len(tag) > LONGEST_KEY:  # Normalizing can lengthen text too.
        raise ValueError(f"Use at most {LONGEST_KEY} characters")
    return tag


def _iso_text(value: Any) -> Any:
    # Pydantic would also read numbers, and text that holds one, as Unix times.
    if not isinstance(value, datetime) and not (isinstance(value, str) and ":" in value):
        raise ValueError("Give an ISO 8601 time with an offset")
    return value


def _this_era(time: datetime) -> datetime:
    if not 1900 <= time.year <= 2200:
        raise ValueError(f"The year {time.year} is out of range")
    return time.astimezone(UTC)


def _listed(table: str, noun: str) -> AfterValidator:
    def check(slug: str, info: ValidationInfo) -> str:
        if slug not in getattr(info.context, table):
            raise ValueError(f"There is no {noun} {slug!r} in the directory")
        return slug

    return AfterValidator(check)


def in_plan(section: str) -> AfterValidator:
    """For a key of the region's plan file."""

    def check(key: str) -> str:
        known = getattr(plan(), section)
        if key not in known:
            raise ValueError(f"Expected one of {', '.join(known)}")
        return key

    return AfterValidator(check)


Count = Annotated[int, Field(strict=True, ge=0, le=MOST_PATIENTS), WHOLE]
Seq = Annotated[int, Field(strict=True, ge=0, le=2**31 - 1), WHOLE]
Time = Annotated[AwareDatetime, BeforeValidator(_iso_text), AfterValidator(_this_era)]

# Marks free text, which the retention purge blanks because people type names into it.
FREE_TEXT = AfterValidator(_no_control_characters)
Line = Annotated[str, StringConstraints(strip_whitespace=True, max_length=300), FREE_TEXT]
Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=5000), FREE_TEXT]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_KEY),
    AfterValidator(_printable),
]
Tag = Annotated[Name, AfterValidator(_as_tag)]
Tags = Annotated[
    list[Tag],
    Field(min_length=1, max_length=MOST_IN_ONE_COMMAND),
    AfterValidator(lambda tags: list(dict.fromkeys(tags))),
]

HospitalSlug = Annotated[Name, _listed("hospitals", "hospital")]
OrganizationSlug = Annotated[Name, _listed("organizations", "organization")]
DepartmentSlug = Annotated[Name, _listed("departments", "department")]
