"""What never travels between devices: private fields, and the free text that may hold a name."""

from collections.abc import Iterator
from typing import Any, get_args
from uuid import uuid5

from pydantic import BaseModel

from mci.incidents.commands.base import Command
from mci.incidents.commands.declaring import Declare, Revise
from mci.incidents.inputs import FREE_TEXT
from mci.incidents.models import Event


def free_text_fields(model: type[BaseModel]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        for part in [*field.metadata, *_parts(field.annotation)]:
            if part is FREE_TEXT:
                yield name
            elif isinstance(part, type) and issubclass(part, BaseModel):
                yield from free_text_fields(part)


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def withheld_fields(model: type[Command]) -> set[str]:
    return {*model.private, *free_text_fields(model)}


def _without(values: dict[str, Any], fields: set[str]) -> dict[str, Any]:
    """Also without what is blank, or is left so."""
    kept = {
        name: _without(value, fields) if isinstance(value, dict) else value
        for name, value in values.items()
        if name not in fields
    }
    return {name: value for name, value in kept.items() if value not in (None, "", {})}


def holds_any(command: Command) -> bool:
    values = command.model_dump()
    return _without(values, withheld_fields(type(command))) != _without(values, set())


def is_same_declaration(known: Event, command: Command) -> bool:
    """A declaration travels without its free text, since nothing else can land before it."""
    fields = withheld_fields(Declare)
    declarations = known.type == command.type == "declare"
    return declarations and _without(known.payload, fields) == _without(command.content(), fields)


def rest_of(declaration: Command) -> Revise:
    """The text that a carried declaration lacked, as a revision made at the same moment."""
    content, fields = declaration.content(), withheld_fields(Declare)
    bare = _without(content, fields)
    texts = {name: value for name, value in content.items() if value and bare.get(name) != value}
    stamp = declaration.model_dump(include={"at", "time_uncertain"})
    return Revise(id=uuid5(declaration.id, "text"), type="revise", **stamp, **texts)
