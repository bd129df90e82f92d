"""The vital signs among the findings of a triage method or the trauma chart."""

from typing import Any

from mci.incidents.board.patient_facts import Vitals
from triage.sort import GLASGOW


def vitals_in(findings: dict[str, Any] | None) -> Vitals | None:
    """They have been checked by now."""
    found = findings or {}
    parts = [found.get(name) for name in GLASGOW]
    pressure = found.get("systolic_bp")
    vitals = Vitals(
        respiratory_rate=found.get("respiratory_rate"),
        systolic_bp=pressure
        if isinstance(pressure, list)
        else []
        if pressure is None
        else [pressure],
        gcs=found.get("gcs_total") or (sum(filter(None, parts)) if all(parts) else None),
    )
    return vitals if vitals != Vitals() else None
