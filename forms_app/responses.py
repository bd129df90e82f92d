"""Files as responses. Their names hold nothing that anyone typed."""

from uuid import UUID

from django.http import HttpResponse

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(
    content: bytes, kind: str, name: str, incident: UUID | None, *, inline: bool = False
) -> HttpResponse:
    stem, _, extension = name.rpartition(".")
    suffix = f"-{str(incident)[:8]}" if incident else ""
    disposition = f'{"inline" if inline else "attachment"}; filename="{stem}{suffix}.{extension}"'
    return HttpResponse(
        content, kind, headers={"Content-Disposition": disposition, "Cache-Control": "no-store"}
    )


def pdf(content: bytes, name: str, incident: UUID | None = None) -> HttpResponse:
    return download(content, "application/pdf", f"{name}.pdf", incident, inline=True)
