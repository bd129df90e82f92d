"""What a total leaves unsaid: who needs no color, and who may have been counted twice."""

from collections import Counter
from collections.abc import Iterable, Mapping

from mci.incidents.board.rows import PatientRow
from mci.incidents.words import by_number


def without_color(patients: Iterable[PatientRow]) -> dict[str, int]:
    """From the patients, since the events of an earlier release do not tally these."""
    found = Counter(p.needs_no_color or "untriaged" for p in patients if p.category is None)
    return {kind: found[kind] for kind in ("untriaged", "charted", "uninjured")}


def doubt(patients: Mapping[str, PatientRow]) -> str:
    """Empty once every look-alike of these patients is settled."""
    pairs = {
        " and ".join(sorted([tag, other], key=by_number))
        for tag, patient in patients.items()
        for other in patient.possibly_same_as
    }
    listed = "; ".join(sorted(pairs, key=by_number))
    return listed and f"Possibly the same person, so the totals may be too high: {listed}."
