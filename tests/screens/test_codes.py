"""The codes of a hand-off, written and read in Node."""

import json
import os
import random
import textwrap
import zlib
from datetime import UTC, datetime, timedelta

import pytest

from tests.screens.test_preview import differences, plain
from tests.support.api import FIELD, LEAD, MUTUAL_AID, Scene, ago, command, passengers
from tests.support.hand_off import Signer, carry, checked, code_of, frames_of, text_in

COLORS = ["red", "yellow", "green", "black"]
TEN_SECONDS = 50  # Of frames. The browser test holds the screen to that rate.
ROUNDS = int(os.environ.get("MCI_TEST_EXAMPLES", "1"))


def device(scene, user=FIELD):
    signer = Signer(scene, user)
    return {"kit": signer.kit, "device": signer.device, "organization": user, "role": "field"}


def declaration(**fields):
    return command("declare", department=FIELD, estimated_patients=60, **fields)


def triaged(count):
    return [command("triage", tag=f"T{n:04}", category=COLORS[n % 4]) for n in range(count)]


@pytest.fixture
def show(in_node):
    def show(scene, commands, *, board=None):
        entries = [
            {"incident": scene.id, "command": {"at": ago(seconds=3000 - 11 * n), "seen": 0} | one}
            for n, one in enumerate(commands)
        ]
        boards = {scene.id: board} if board else {}
        parcel = {"incident": scene.id, "entries": entries, "boards": boards}
        return in_node("show", [[device(scene), parcel, TEN_SECONDS]])[0]

    return show


@pytest.fixture
def film(in_node, api):
    reader = device(Scene(api), MUTUAL_AID)
    return lambda *films: in_node("film", [[reader, films]])[0]


def signed(entries):
    return [{name: one["carried"][name] for name in ("text", "signature")} for one in entries]


def test_sixty_patients_take_under_ten_seconds_wherever_the_filming_starts(api, show, film):
    scene = Scene(api)
    frames = show(scene, [declaration(), *triaged(60)])["frames"]
    assert max(len(frame.encode()) for frame in frames) <= 1000

    lossy = [
        [frame for n, frame in enumerate(frames[start:]) if n % 5 != start % 5]
        for start in range(15)
    ]
    seen = film(*lossy)
    assert [len(one["parcel"]["board"]["patients"]) for one in seen] == [60] * 15
    assert carry(scene, signed(seen[0]["parcel"]["entries"]), MUTUAL_AID) == ["applied"] * 61


def test_two_versions_of_a_code_never_mix_and_a_bad_frame_is_passed_over(api, show, film):
    scene, commands = Scene(api), [declaration(), *triaged(40)]
    old, new = (show(scene, some)["frames"] for some in (commands[:-1], commands))
    blurred = new[0][:60] + ("B" if new[0][60] == "A" else "A") + new[0][61:]
    lying = checked(blurred[:-8])
    seen = film([*old[:3], *new[3:]], [blurred, *new], [lying, *new], old[:3] + new[:3])
    assert [one and len(one["parcel"]["entries"]) for one in seen] == [41, 41, 41, None]


def test_no_name_is_in_a_code(scene, show, film):
    def typed(name):
        first = command("enroll", tag=f"{name[0]}1", roll="bus", name=name, room=name)
        return [
            first | {"date_of_birth": "2015-03-04"},
            command("identify", tag=first["tag"], description=name, procedures=name),
            command("revise", description=name, callback=name, location={"address": name}),
            command("revise", facility=name, bus_category="C"),
            command("approve_discharge", physician=name),
            command("release_children", tags=[first["tag"]], to="parent", released_to=name),
            command("assign_position", position="triage", holder=name),
            command("request", kind="supplies", detail=name),
            message := command("send_message", text=name),
            command("strike", command=message["id"], reason=name),
            command("send_message", text=name),
        ]

    assert {result["status"] for result in scene.batch(typed("Sentman"))} == {"applied"}
    assert "Sentman" in json.dumps(scene.board)
    commands = [declaration(description="Waitley", callback="Waitley"), *typed("Waitley")]
    code = show(scene, commands, board=scene.snapshot())

    text = text_in(code["file"])
    assert [word for word in ("Sentman", "Waitley", "2015-03") if word in text] == []
    assert code["staying"] == len(commands) - 1
    parcel = film(code["frames"])[0]["parcel"]
    children = {tag: (p["roll"], p["status"]) for tag, p in parcel["board"]["patients"].items()}
    assert children == {"S1": ("bus", "released"), "W1": ("bus", "released")}
    assert parcel["unread"] == 0
    assert [e["command"]["type"] for e in parcel["entries"] if e["state"] != "held"] == ["declare"]


def test_the_servers_board_travels_whole(scene, show, film):
    scene.batch(triaged(60))
    scene.do("report_capacity", by=LEAD, hospital=LEAD, red=2, yellow=3, green=4)
    scene.depart(LEAD, "T0000", "T0001")
    scene.do("merge_patients", tag="T0002", into="T0006")
    frames = show(scene, [], board=scene.snapshot())["frames"]
    board = film([f for n, f in enumerate(frames) if n % 5])[0]["parcel"]["board"]
    expected = scene.board
    for table in ("incident", "patients", "aliases", "hospitals", "units"):
        assert board[table] == expected[table]


def test_copies_that_differ_both_show_and_the_more_urgent_stands(api, show, film):
    incident, lines, _ = json.loads(text_in(show(Scene(api), [declaration(), *triaged(1)])["file"]))
    false = [lines[1][0].replace("red", "green"), *lines[1][1:]]
    orders = [[lines[0], false, lines[1]], [*lines, false]]
    for seen in film(*(code_of([incident, order, {}]) for order in orders)):
        assert seen["parcel"]["board"]["patients"]["T0000"]["category"] == "red"


def test_what_three_devices_show_is_what_the_server_works_out(api, in_node):
    began = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=15)

    def moves(chance):
        for step in range(16):
            who, tag = chance.randrange(3), chance.choice(["A1", "B2"])
            at = (began + timedelta(seconds=20 * step)).isoformat()
            trip = {"unit": "M1", "hospital": LEAD, "patients": passengers(tag)}
            color = command("triage", tag=tag, category=chance.choice(COLORS), at=at)
            other = chance.choice([n for n in range(3) if n != who])
            yield [
                who,
                chance.choice([color, color, other, other, command("depart", at=at, **trip)]),
            ]
        yield from ([0, 1], [0, 2])

    scenes = [Scene(api).declared(at=ago(hours=1)) for _ in range(12 * ROUNDS)]
    devices = [device(scenes[0], user) for user in (FIELD, FIELD, MUTUAL_AID)]
    cases = [
        [devices, scene.id, scene.snapshot(), list(moves(random.Random(seed)))]
        for seed, scene in enumerate(scenes)
    ]
    conflicts = set()
    for scene, last in zip(scenes, in_node("relay", cases), strict=True):
        for one in last["held"]:
            if "carried" in one:
                assert carry(scene, signed([one]), FIELD) == ["applied"]
            else:
                scene.post([one["command"]], device=devices[0]["device"])
        ours, theirs = (plain(board["patients"]) for board in (last["board"], scene.board))
        assert list(differences(ours, theirs)) == []
        conflicts |= {patient["conflict"] for patient in theirs.values()}
    assert conflicts == {True, False}


def test_a_file_opens_however_it_was_saved(api, show, in_node):
    scene = Scene(api)
    file = show(scene, [declaration(), *triaged(20)])["file"]
    quoted = "".join(f"> {line}\r\n" for line in textwrap.wrap(file, 72))
    whole = [
        file.encode("utf-16"),
        file.encode("utf-8-sig"),
        quoted.encode(),
        file.lower().encode(),
    ]
    files = [*whole, file[:-20].encode(), b""]
    opened = in_node("openFile", [[device(scene), list(one)] for one in files])
    assert [one and len(one["entries"]) for one in opened] == [21] * 4 + [None] * 2


def test_a_code_is_bounded(api, show, film):
    scene = Scene(api)
    incident, (_, line), _ = json.loads(text_in(show(scene, [declaration(), *triaged(1)])["file"]))
    said = json.loads(line[0])
    tags = {"type": "triage_group", "tags": [str(n) for n in range(1000)]}
    group = [json.dumps(said | {"command": said["command"] | tags}), *line[1:]]
    spaces = f'["{incident}", [], {{}}{" " * 50_000_000}]'.encode()
    seen = film(
        frames_of(zlib.compress(spaces, wbits=-15)),
        code_of([incident, [line] * 2001, {}]),
        code_of([incident, [group] * 6, {}]),
        frames_of(random.Random(0).randbytes(123_000)),
    )
    assert [one and one["parcel"] for one in seen] == [None] * 4
    assert seen[-1] is None
    assert show(scene, [declaration(), *({**one, "at": ago()} for one in triaged(2001))]) is None


JUNK = [None, True, -1, 1e99, 0.5, "", "constructor", "__proto__", "x" * 999, "nowhere", [], [[]]]
JUNK += [{}, {"__proto__": {"red": 1}}, [None], "2026-13-45T99:99:99Z", "red", "strike", "\ud800"]


def spoiled(value, chance):
    """With one part, at any depth, replaced or gone."""
    if isinstance(value, str) and value.startswith("{") and chance.random() < 0.9:
        return json.dumps(spoiled(json.loads(value), chance))
    if not (isinstance(value, dict | list) and value) or chance.random() < 0.04:
        return chance.choice(JUNK)
    copy = value.copy()
    keys = list(copy) if isinstance(copy, dict) else range(len(copy))
    (key,) = chance.choices(keys, [len(str(copy[key])) ** 0.5 for key in keys])
    copy[key] = spoiled(copy[key], chance)
    if chance.random() < 0.05:
        del copy[key]
    return copy


def test_nothing_that_is_filmed_breaks_the_reader_or_the_preview(scene, show, film):
    scene.batch(triaged(2))
    scene.depart(LEAD, "T0000")
    commands = [
        declaration(location={"lat": 42.3, "lon": -87.9}),
        first := command("triage", tag="A1", method="start", findings={"can_walk": True}),
        command("describe_patient", tag="A1", chart={"kind": "trauma", "gcs_total": 9}),
        command("depart", unit="M2", hospital=LEAD, patients=passengers("A1", category="red")),
        command("merge_patients", tag="A1", into="T0001"),
        command("report_capacity", hospital=LEAD, red=1, yellow=2, green=3),
        command("set_scale", scale="large"),
        command("strike", command=first["id"], reason=""),
    ]
    content = json.loads(text_in(show(scene, commands, board=scene.snapshot())["file"]))
    chance, payload = random.Random(1), zlib.compress(json.dumps(content).encode(), wbits=-15)
    films = []
    for _ in range(300 * ROUNDS):
        base = content if chance.random() < 0.7 else [*content[:2], {}]
        films.append(code_of(spoiled(base, chance)))
    for _ in range(100 * ROUNDS):
        place = chance.randrange(len(payload))
        films.append(frames_of(payload[:place] + chance.randbytes(2) + payload[place + 2 :]))

    parcels = [seen["parcel"] for seen in film(*films)]
    assert {parcel and parcel["unread"] > 0 for parcel in parcels} == {None, True, False}
    for board in filter(None, (parcel and parcel["board"] for parcel in parcels)):
        assert sum(board["incident"]["counts"].values()) == len(board["patients"])
        assert {p["category"] for p in board["patients"].values()} <= {*COLORS, None}
