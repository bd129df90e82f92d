"""From a form's data to a PDF."""

import json
from datetime import datetime
from typing import Any

import typst
from django.conf import settings
from django.utils import timezone


def print_form(name: str, data: dict[str, Any]) -> bytes:
    folder = settings.RESOURCES / "templates" / "forms"
    # As JSON and never as markup, so that whatever a user typed stays text.
    return typst.compile(
        str(folder / f"{name}.typ"), root=str(folder), sys_inputs={"data": json.dumps(data)}
    )


def date(time: datetime) -> str:
    return f"{timezone.localtime(time):%m/%d/%Y}"


def clock(time: datetime | None) -> str:
    """24-hour, in the region's zone. The zone is named in the hour that comes twice each fall."""
    if time is None:
        return ""
    local = timezone.localtime(time)
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{local:%H:%M %Z}" if repeated else f"{local:%H:%M}"
