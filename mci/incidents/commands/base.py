import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, TypeVar, get_args, get_type_hints
from uuid import UUID

from pydantic import Field, model_validator

from mci.incidents.entry import Entry
from mci.incidents.inputs import MOST_IN_ONE_COMMAND, Seq, Time
from mci.incidents.permissions import Party
from triage.values import Input, YesNo


class Command(Input):
    # Fields that say who someone is. They are kept apart, and never enter the log.
    private: ClassVar[frozenset[str]] = frozenset()

    id: UUID
    type: str
    at: Time | None = None  # By the device's clock.
    time_uncertain: YesNo = False
    seen: Seq | None = None
    # Entries that its author had seen, though perhaps only in another device's code.
    seen_also: Annotated[list[UUID], Field(max_length=MOST_IN_ONE_COMMAND)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        return {name: value for name, value in data.items() if value is not None}

    def content(self) -> dict[str, Any]:
        # Without defaults, so that a field added in a later release changes no old digest.
        return self.model_dump(
            mode="json", exclude={*Command.model_fields, *self.private}, exclude_defaults=True
        )

    def digest(self) -> str:
        text = json.dumps([self.type, self.content()], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class Handler:
    input: type[Command]
    handle: Callable[[Any, Entry], str]
    who: Party
    late_after_all_clear: bool
    of_this_record: bool  # About the incident's record itself, so it ends with a folded duplicate.


HANDLERS: dict[str, Handler] = {}
HandleT = TypeVar("HandleT", bound=Callable[[Any, Entry], str])


def handler(
    who: Party, *, late_after_all_clear: bool = False, of_this_record: bool = False
) -> Callable[[HandleT], HandleT]:
    """Register a function as the handler of the command that its `command` argument takes."""

    def register(handle: HandleT) -> HandleT:
        input = get_type_hints(handle)["command"]
        (name,) = get_args(input.model_fields["type"].annotation)
        HANDLERS[name] = Handler(input, handle, who, late_after_all_clear, of_this_record)
        return handle

    return register


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
