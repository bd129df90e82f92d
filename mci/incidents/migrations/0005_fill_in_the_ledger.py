"""Writes the ledger of beds from each incident's log, and gives stored rows their new fields."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from django.db import migrations

NEW_FIELDS: dict[str, dict[str, Any]] = {
    "hospitals": {"over_at": None, "stale_at": None, "full_at": None, "served_at": None},
    "alerts": {"quiet": False, "spares": ""},
    "messages": {"urgent": False},
    "incident": {"sectors": []},
    "patients": {"sector": "", "tourniquet_at": None, "airway": False}
    | {"needle_decompression": False, "contamination": "none"},
}


def _fill_in(apps: Any, schema_editor: Any) -> None:
    Row, BedChange = (apps.get_model("incidents", name) for name in ("Row", "BedChange"))  # noqa: N806
    for incident in apps.get_model("incidents", "Incident").objects.all():
        rows = list(Row.objects.filter(incident=incident, table__in=NEW_FIELDS))
        for row in rows:
            row.data = NEW_FIELDS[row.table] | row.data
        Row.objects.bulk_update(rows, ["data"], batch_size=200)
        if incident.closed:
            last = incident.events.filter(type__in=["close", "fold_into"]).order_by("seq").last()
            incident.closed_at = last and last.received_at
            incident.save(update_fields=["closed_at"])
        if not incident.folded_into_id:
            changes = (BedChange(incident=incident, **one) for one in _changes(incident))
            BedChange.objects.bulk_create(changes, batch_size=200)


def _changes(incident: Any) -> Iterator[dict[str, Any]]:
    loads: dict[str, dict[str, int]] = {}
    counted: dict[str, Counter[str]] = defaultdict(Counter)
    uncolored = "yellow"
    log = incident.events.order_by("seq").values_list("received_at", "changes")
    for known_at, changes in log.iterator(200):
        if row := changes.get("incident"):
            uncolored = "red" if row.get("mass_violence") else "yellow"
        loads |= {s: row["load"] if row else {} for s, row in changes.get("hospitals", {}).items()}
        for slug, load in loads.items():
            more = Counter(load)
            more[uncolored] += more.pop("untriaged", 0)
            more.subtract(counted[slug])
            if any(more.values()):
                counted[slug].update(more)
                yield {"hospital": slug, "known_at": known_at, **more}


class Migration(migrations.Migration):
    dependencies = [("incidents", "0004_one_set_of_beds")]
    operations = [migrations.RunPython(_fill_in, migrations.RunPython.noop)]
