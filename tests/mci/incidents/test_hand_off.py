"""Entries that one device made and another delivers."""

import json
from datetime import datetime, timedelta

import pytest

from mci.accounts.models import Account
from mci.incidents.models import PrivateFact
from tests.support.api import FIELD, LEAD, MUTUAL_AID, Scene, ago, command, passengers
from tests.support.guests import cut_off, invite
from tests.support.hand_off import Signer, carry, command_in
from tests.support.pdf import pdf_text

DECLARE = {"department": FIELD, "estimated_patients": 12}


@pytest.fixture
def author(scene):
    return Signer(scene, FIELD)


def test_an_entry_keeps_its_author_and_time_and_the_log_says_who_carried_it(scene, author):
    true_time = datetime.fromisoformat(ago(minutes=20))
    slow_clock = true_time - timedelta(hours=3)
    triage = command("triage", tag="A1", category="red", at=slow_clock.isoformat())
    assert carry(scene, [author.sign(triage, offset=3 * 3_600_000)], MUTUAL_AID) == ["applied"]

    event = scene.events()[-1]
    assert (event["by"], event["organization"]) == (FIELD, FIELD)
    assert (event["carried_by"], event["carrier_organization"]) == (MUTUAL_AID, MUTUAL_AID)
    times = [datetime.fromisoformat(event[name]) for name in ("at", "device_at")]
    assert times == [true_time, slow_clock]
    assert "A1: red (carried by Zion" in pdf_text(
        scene.api.get(f"{scene.path}forms/ics-214.pdf").content
    )
    assert scene.batch([triage], device=author.device)[0]["status"] == "duplicate"


def test_carrying_is_not_taking_part(scene, author):
    carry(scene, [author.entry("triage", tag="A1", category="red")], MUTUAL_AID)
    scene.do("close")
    assert scene.api.get(scene.path, user=MUTUAL_AID).status_code == 403


@pytest.mark.parametrize(
    ("was", "now"),
    [('"red"', '"green"'), ('"by": ', '"by": 9000'), ('"offset": 0', '"offset": 9')],
)
def test_an_altered_copy_never_displaces_its_original(scene, author, was, now):
    true = author.entry("triage", tag="A1", category="red")
    false = true | {"text": true["text"].replace(was, now)}
    fates = carry(scene, [false, true, false, true], MUTUAL_AID)
    assert fates == ["bad_signature", "applied", "bad_signature", "duplicate"]
    assert scene.patient("A1")["category"] == "red"


def test_a_key_signs_for_one_account_and_device_and_an_entry_for_one_incident(scene, author):
    triage = command("triage", tag="A1", category="red")
    forged = [
        Signer(scene, MUTUAL_AID).sign(triage, by=author.kit["account"]),
        author.sign(triage, device="other"),
    ]
    assert carry(scene, forged, MUTUAL_AID) == ["bad_signature"] * 2
    assert carry(Scene(scene.api).declared(), [author.sign(triage)], FIELD) == ["invalid"]


def test_it_needs_the_rights_of_both_and_a_refusal_holds_up_nothing(scene, author):
    helper = Signer(scene, MUTUAL_AID)
    sent = scene.do("triage", tag="A0", category="red")
    scale = author.entry("set_scale", scale="large")
    strike = author.entry("strike", command=sent["id"], reason="")
    triage = author.entry("triage", tag="A1", category="red")
    fates = carry(scene, [scale, strike, triage], MUTUAL_AID)
    assert fates == ["cannot_carry", "cannot_carry", "applied"]
    fates = carry(scene, [helper.entry("all_clear"), scale, strike], FIELD)
    assert fates == ["forbidden", "applied", "applied"]
    assert carry(scene, [scale], MUTUAL_AID) == ["duplicate"]


def test_whoever_delivers_a_mistake_may_deliver_its_undoing(scene, author):
    mistake = author.entry("triage", tag="A1", category="black")
    undo = author.entry("strike", command=command_in(mistake)["id"], reason="")
    assert carry(scene, [mistake, undo], MUTUAL_AID) == ["applied"] * 2
    assert scene.board["patients"] == {}


@pytest.mark.parametrize(
    ("change", "code"), [({"is_active": False}, "forbidden"), ({"password": "!"}, "bad_signature")]
)
def test_an_author_whose_access_has_ended_is_refused(scene, author, change, code):
    Account.objects.filter(username=FIELD).update(**change)
    assert carry(scene, [author.entry("triage", tag="A1", category="red")], MUTUAL_AID) == [code]


def test_a_guest_reaches_no_further_by_carrying_or_being_carried(scene, author):
    other = Scene(scene.api).declared()
    slug = invite(scene, "guest")
    guest, abroad = Signer(scene, "guest"), Signer(other, "guest")
    red = {"tag": "A1", "category": "red"}

    assert carry(scene, [guest.entry("triage", **red)], FIELD) == ["applied"]
    assert carry(other, [abroad.entry("triage", **red)], FIELD) == ["forbidden"]
    entries = [author.entry("triage", **red), author.entry("enroll", tag="B1", roll="bus")]
    assert carry(scene, entries, "guest") == ["applied", "cannot_carry"]
    elsewhere = [Signer(other, FIELD).entry("triage", **red)]
    assert carry(other, elsewhere, "guest") == ["forbidden"]
    assert other.board["patients"] == {}
    cut_off(scene, slug)
    assert carry(scene, [guest.entry("triage", **red)], FIELD) == ["forbidden"]


def test_no_name_or_free_text_is_taken_from_a_carrier(scene, author):
    entries = [
        author.entry("enroll", tag="B1", roll="bus", name="Ann Lee"),
        author.entry("send_message", text="Ann Lee is here"),
        author.entry("revise", location={"address": "Ann Lee's house"}),
        author.entry("enroll", tag="B2", roll="bus"),
    ]
    assert carry(scene, entries, FIELD) == [*["cannot_carry"] * 3, "applied"]
    assert not PrivateFact.objects.exists()


def test_an_unsigned_entry_only_asks_whether_its_author_has_delivered_it(scene, author):
    enroll = command("enroll", tag="B1", roll="bus")
    asking = [author.sign(enroll) | {"signature": ""}]
    assert carry(scene, asking, MUTUAL_AID) == ["cannot_carry"]
    scene.batch([enroll | {"name": "Ann Lee"}])
    assert carry(scene, asking, MUTUAL_AID) == ["duplicate"]


@pytest.mark.parametrize("carrier_first", [True, False])
def test_a_declarations_text_follows_from_its_author(api, carrier_first):
    scene = Scene(api)
    place = {"lat": 42.37, "lon": -87.9}
    bare = command("declare", **DECLARE, location=place, at=ago(minutes=9))
    whole = bare | {"description": "Bus", "location": place | {"address": "1 Elm St"}}
    copy = [Signer(scene, FIELD).sign(bare)]
    if carrier_first:
        assert carry(scene, copy, MUTUAL_AID) == ["applied"]
        scene.do("revise", callback="555-0100")

    assert [r["status"] for r in scene.post([whole, whole])] == ["applied", "duplicate"]
    assert scene.post([whole])[0]["status"] == "duplicate"
    assert carry(scene, copy, MUTUAL_AID) == ["duplicate"]
    assert (scene.incident["description"], scene.incident["location"]) == ("Bus", whole["location"])
    assert scene.post([whole | {"estimated_patients": 9}])[0]["error"]["code"] == "id_reused"
    assert scene.post([bare | {"description": "Car"}], MUTUAL_AID)[0]["status"] == "rejected"


@pytest.mark.parametrize("had_filmed", [True, False])
def test_a_color_that_was_filmed_has_been_seen(scene, author, had_filmed):
    red = author.entry("triage", tag="A1", category="red")
    carry(scene, [red], FIELD)  # Another tablet of the same account.
    seen_also = [command_in(red)["id"]] if had_filmed else None
    scene.do("triage", tag="A1", category="yellow", device="b", seen=0, seen_also=seen_also)
    patient = scene.patient("A1")
    expected = ("yellow", False) if had_filmed else ("red", True)
    assert (patient["category"], patient["conflict"]) == expected


def test_a_fold_keeps_who_carried(scene, author):
    survivor = Scene(scene.api).declared()
    carry(scene, [author.entry("triage", tag="A1", category="red")], MUTUAL_AID)
    scene.do("fold_into", incident=survivor.id)
    late = author.entry("depart", unit="M1", hospital=LEAD, patients=passengers("A1"))
    assert carry(scene, [late], MUTUAL_AID) == ["applied"]
    assert [event["carried_by"] for event in survivor.events()[-2:]] == [MUTUAL_AID] * 2


def test_what_is_malformed_is_refused_alone(scene, author):
    good = author.entry("triage", tag="A1", category="red")
    said = json.loads(good["text"])
    changes = [{"by": 10**30}, {"offset": 10**30}, {"command": {"id": 7}}, {"device": ""}]
    texts = ["{", "[]", "[" * 5000, *(json.dumps(said | change) for change in changes)]
    bad = [*(good | {"text": text} for text in texts), author.entry("triage", tag="A2")]
    assert carry(scene, [*bad, good], FIELD) == [*["invalid"] * len(bad), "applied"]
    assert carry(scene, [good | {"signature": "é" * 24}], FIELD) == ["bad_signature"]
