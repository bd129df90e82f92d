"""The counts are of the source's own lines, apart from the repair of its codes."""

from collections import Counter, defaultdict

import pytest

from dispatch.catalog import find
from dispatch.engine import respond

# Under each heading. Card 4 has two: assault, and sexual assault.
LINES = [11, 18, 18, 15 + 15, 6, 8, 16, 12, 12, 13, 8, 12, 9, 12, 11, 10, 15]
LINES += [13, 15, 11, 16, 12, 16, 17, 15, 64, 13, 12, 17, 13, 13, 5, 12]
POLICE_AND_FIRE = ["Police", "Fire Rescue"]


def test_no_row_went_missing():
    (codes,) = find("bc-2007").rows
    assert Counter(int(code.card) for code in codes) == dict(enumerate(LINES, start=1))
    assert sum(code.determinant == 0 for code in codes) == 100  # The lines called Override.
    runs = defaultdict(list)
    for code in codes:
        runs[code.card, code.level, code.suffix].append(code.determinant)
    for numbers in runs.values():
        assert numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))


def test_each_column_adds_up():
    plan = find("bc-2007")
    rows = [respond(plan, str(code), 1, {}).model_dump() for code in plan.rows[0]]
    assert Counter(row["mode"] for row in rows) == {"hot": 273, "cold": 151, "referred": 61}
    assert Counter(row["resource"] for row in rows) == {"HLA": 142, "BLS": 282, "NL": 60, "DPIC": 1}
    assert [sum(row[name] for row in rows) for name in ("queue", "first_responder")] == [82, 192]
    assert Counter(extra for row in rows for extra in row["additional"]) == {
        **{"Police": 46, "Fire Rescue": 50, "AIR": 14, "HTA": 21, "Power": 10},
        **{"ALS for 12 Lead": 2, "Animal Control": 1},
    }


@pytest.mark.parametrize(
    ("code", "mode", "queue", "resource", "first_responder", "additional"),
    [
        ("1O1", "referred", False, "NL", False, []),  # Scanned as 0101
        ("1C2", "hot", False, "BLS", False, []),  # 0icz
        ("2E0", "hot", False, "HLA", True, []),  # 02E0Q
        ("6D0", "hot", False, "HLA", True, []),  # 06DO0
        ("19B1", "hot", False, "BLS", True, []),  # 1981
        ("26O10", "referred", False, "NL", False, []),  # 26010
        ("4O2S", "referred", False, "NL", False, []),  # 0402s
        ("1C3", "hot", False, "BLS", False, ["ALS for 12 Lead"]),
        ("3D6", "hot", False, "HLA", True, ["Police", "Animal Control"]),
        ("4A1A", "cold", True, "BLS", False, []),
        ("4A1S", "cold", False, "BLS", False, []),
        ("6C1A", "hot", False, "BLS", True, []),  # The suffix changes no row.
        ("8O1", "cold", True, "BLS", False, ["Fire Rescue"]),
        ("8D3", "cold", False, "BLS", True, ["Fire Rescue", "HTA"]),
        ("22D2", "hot", False, "HLA", False, ["Fire Rescue", "HTA", "AIR"]),
        ("23O1", "referred", False, "DPIC", False, []),
        ("28A1", "hot", False, "BLS", False, []),
        ("29D1", "hot", False, "HLA", True, POLICE_AND_FIRE),
        ("33D0", "hot", False, "HLA", False, []),
    ],
)
def test_rows(look_up, code, mode, queue, resource, first_responder, additional):
    got = look_up("bc-2007", code)
    assert (got["mode"], got["queue"], got["resource"]) == (mode, queue, resource)
    assert (got["first_responder"], got["additional"]) == (first_responder, additional)


def test_five_victims_make_an_incident_under_any_plan(look_up):
    assert look_up("bc-2007", "29D1", victims=4)["declare"] is None
    assert look_up("bc-2007", "29D1", victims=5)["declare"] is not None
