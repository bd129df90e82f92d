from uuid import uuid4

import pytest

from mci.identity.models import Access
from tests.mci.identity.test_asking import enter
from tests.support.api import LEAD, RECEIVING, Scene, sign_in

ROUTE = "people/inquiries/"
ROBERT = {"A1": {"name": "Robert Drillson"}}


def keep(api, words="Bob Drillson", **more):
    body = {"words": words, "asker": "Ann Drillson", "contact": "(847) 555-0100", **more}
    return api.post(ROUTE, body, user=RECEIVING).json()


def news(api, user=RECEIVING):
    body = api.get(f"{ROUTE}news/", user=user).json()
    assert list(body) == ["with_unseen_match"]
    return body["with_unseen_match"]


def test_the_desk_that_took_it_is_told_until_it_has_looked(api, scene):
    id = keep(api)["inquiry"]["id"]
    enter(scene, {"B1": {"name": "Walter Drillson"}, "B2": {"name": "Drillson"}})
    assert news(api) == 0
    enter(scene, ROBERT)
    assert (news(api), news(api, LEAD)) == (1, 0)
    assert api.get(ROUTE, user=LEAD).json() == {"inquiries": []}
    (listed,) = api.get(ROUTE, user=RECEIVING).json()["inquiries"]
    assert (listed["contact"], listed["unseen_matches"], news(api)) == ("(847) 555-0100", 1, 1)

    shown = api.post(f"{ROUTE}{id}/matches/", {}, user=RECEIVING).json()
    assert (shown["matches"][0]["tag"], news(api)) == ("A1", 0)
    scene.depart(RECEIVING, "A1")
    assert news(api) == 0
    enter(scene, {"A2": {"name": "Bob Drillson"}})
    assert news(api) == 1
    api.post(f"{ROUTE}{id}/close/", {}, user=RECEIVING)
    assert (news(api), api.get(ROUTE, user=RECEIVING).json()["inquiries"]) == (0, [])


@pytest.mark.parametrize(
    ("words", "person"),
    [
        ("man with a red beard", {"description": "Tall, red beard"}),
        ("Drillson", {"name": "Robert Drillson"}),
        ("A1", {}),
        ("woman about 70", {"sex": "female", "age_band": "older_adult"}),
    ],
)
def test_other_ways_of_asking_are_followed_too(api, scene, words, person):
    keep(api, words)
    enter(scene, {"A1": person})
    assert news(api) == 1


@pytest.mark.parametrize("drill", [False, True])
def test_drills_and_real_incidents_do_not_match_each_other(api, drill):
    keep(api, drill=drill)
    enter(Scene(api).declared(drill=not drill), ROBERT)
    assert news(api) == 0
    enter(Scene(api).declared(drill=drill), ROBERT)
    assert news(api) == 1


def test_a_struck_match_is_no_longer_news(api, scene):
    keep(api)
    enter(scene, ROBERT)
    assert news(api) == 1
    scene.do("strike", command=scene.events()[-1]["command"], reason="")
    assert news(api) == 0


def test_a_match_entered_just_before_it_was_opened_is_shown_at_once(api, scene):
    enter(scene, ROBERT)
    assert [match["tag"] for match in keep(api)["matches"]] == ["A1"]


def test_a_double_tap_opens_one_and_a_vague_one_is_refused(api):
    id = str(uuid4())
    assert keep(api, id=id) == keep(api, id=id)
    assert keep(api, "Other Person", id=id)["error"]["code"] == "id_reused"
    assert keep(api, "a man")["error"]["code"] == "invalid"
    assert len(api.get(ROUTE, user=RECEIVING).json()["inquiries"]) == 1


def test_whatever_shows_a_name_is_logged(api, client, scene):
    id = keep(api)["inquiry"]["id"]
    enter(scene, ROBERT)
    news(api)
    sign_in(client, RECEIVING)
    assert "New match" in client.get("/find/").text
    api.post(f"{ROUTE}{id}/matches/", {}, user=RECEIVING)
    assert list(Access.objects.order_by("pk").values_list("what", "query", "tags")) == [
        ("inquiry", "Bob Drillson", []),
        ("inquiries", "", []),
        ("inquiry", "Bob Drillson", ["A1"]),
    ]


@pytest.mark.parametrize("id", ["", "nonsense", "00000000-0000-4000-8000-000000000000"])
def test_the_page_takes_an_inquiry_that_is_not_there(db, client, id):
    sign_in(client, RECEIVING)
    for action in ("show", "close"):
        assert 'role="alert"' in client.post("/find/", {"action": action, "id": id}).text
