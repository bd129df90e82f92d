"""From a form's data to a PDF."""

import io
import json
from collections.abc import Iterable
from datetime import date as Day  # noqa: N812
from datetime import datetime
from typing import Any

import typst
import zxingcpp
from django.conf import settings
from django.utils import timezone
from pypdf import PdfWriter

from forms_app.glyphs import unprintable


def print_form(name: str, data: dict[str, Any]) -> bytes:
    # As JSON and never as markup, so that whatever a user typed stays text.
    codes = {ord(letter): f"[U+{ord(letter):04X}]" for letter in unprintable(_json(data))}
    given = _json({**data, "missing": sorted(codes.values())}).translate(codes)
    folder = settings.RESOURCES / "templates" / "forms"
    return typst.compile(str(folder / f"{name}.typ"), root=str(folder), sys_inputs={"data": given})


def _json(data: dict[str, Any]) -> str:
    return json.dumps(data, ensure_ascii=False)


def barcode(text: str) -> str:
    """Code 128, as SVG."""
    return zxingcpp.create_barcode(text, zxingcpp.BarcodeFormat.Code128).to_svg()


def bound(pdfs: Iterable[bytes]) -> bytes:
    packet, file = PdfWriter(), io.BytesIO()
    for pdf in pdfs:
        packet.append(io.BytesIO(pdf))
    packet.write(file)
    return file.getvalue()


def stamp(time: datetime | None) -> str:
    return f"{date(time)} {clock(time)}" if time else ""


def date(time: datetime) -> str:
    return day(timezone.localdate(time))


def day(on: Day) -> str:
    return f"{on:%m/%d/%Y}"


def clock(time: datetime | None) -> str:
    """24-hour, in the region's zone. The zone is named in the hour that comes twice each fall."""
    if time is None:
        return ""
    local = timezone.localtime(time)
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{local:%H:%M %Z}" if repeated else f"{local:%H:%M}"
