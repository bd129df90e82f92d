"""Gives stored rows the fields that are new, and files their tags. Nobody is merged or flagged."""

from collections import Counter, defaultdict
from typing import Any

from django.db import migrations

# Today's rule and not a frozen copy: the keys must be those that the code will seek.
from mci.incidents._spelling import filed_under

OF_A_LEG = [
    *("hospital", "other_destination", "unit", "departed_at", "arrived_at"),
    *("mode", "transport", "disposition", "disposition_at"),
]


def _fill_in(apps: Any, schema_editor: Any) -> None:
    Row, Spelling = (apps.get_model("incidents", name) for name in ("Row", "Spelling"))  # noqa: N806
    for incident in apps.get_model("incidents", "Incident").objects.values_list("pk", flat=True):
        tables = ["patients", "aliases", "hospitals", "incident"]
        rows = list(Row.objects.filter(incident=incident, table__in=tables))
        need_no_color: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for patient in (row.data for row in rows if row.table == "patients"):
            why = _upgrade(patient)
            need_no_color["incident", ""][why] += 1
            need_no_color["hospitals", patient["hospital"]][why] += 1
        for row in rows:
            if row.table in ("incident", "hospitals"):
                counts = need_no_color[row.table, row.key]
                row.data["need_no_color"] = {why: counts[why] for why in ("charted", "uninjured")}
        Row.objects.bulk_update(rows, ["data"], batch_size=200)
        Spelling.objects.bulk_create(
            Spelling(incident_id=incident, key=key, tag=row.key)
            for row in rows
            if row.table in ("patients", "aliases")
            for key in filed_under(row.key)
        )


def _upgrade(patient: dict[str, Any]) -> str:
    """Returns why they need no color, if they do not."""
    times = [step["at"] for step in patient["history"] if step["what"].get("disposition")]
    patient |= {"disposition_at": times[-1] if times else None}
    gone = patient["hospital"] or patient["other_destination"]
    patient["legs"] = [{name: patient.get(name) for name in OF_A_LEG}] if gone else []
    patient |= {"possibly_same_as": [], "lowered_from": None}
    for step in patient["history"]:
        step |= {"entered_as": "", "unseen": []} | step
    if patient["category"]:
        return ""
    uninjured = patient.get("injured") is False
    return "charted" if patient.get("chart_level") else "uninjured" if uninjured else ""


class Migration(migrations.Migration):
    dependencies = [("incidents", "0002_one_patient_one_record")]
    operations = [migrations.RunPython(_fill_in, migrations.RunPython.noop)]
