"""Finding a person by what a relative says."""

import pytest

from tests.support.api import RECEIVING, Scene, command

PEOPLE = {
    "T0017": {
        "name": "Robert Drillson",
        "description": "Red beard, blue jacket",
        "record_number": "MRN-0044556",
        "date_of_birth": "1980-03-04",
        "sex": "male",
    },
    "T0018": {"name": "Roberta Drillson", "sex": "female"},
    "T0019": {"name": "Robert James", "description": "Red jacket, black beard", "sex": "male"},
    "T0020": {"name": "Peggy Mockford-Testa"},
    "T0021": {"name": "Samplewood, Catherine Anne"},
    "T0022": {"name": "Maryann O'Drill"},
    "T0023": {"name": "Juan de la Prueba Sr."},
    "T0024": {"sex": "female", "age_band": "older_adult"},
    "T0025": {"age_band": "child", "sex": "male"},
    "T0026": {"name": "Unknown female", "description": "30s, grey coat, rose tattoo on forearm"},
    "T0027": {"name": "An Do"},
    "T0028": {"name": "Mark Fakeley"},
    "T0029": {"name": "Pretendson"},
    "T0030": {"name": "Bill Young"},
    "T0031": {"name": "Test Beard"},
    "T0032": {"name": "박민수"},
    "BC-4": {},
    "2": {},
}


def enter(scene, people):
    commands = [command("triage_group", tags=list(people), category="green")]
    for tag, given in people.items():
        seen = {name: given[name] for name in ("sex", "age_band") if name in given}
        said = {name: value for name, value in given.items() if name not in seen}
        commands += [command("describe_patient", tag=tag, **seen)] if seen else []
        commands += [command("identify", tag=tag, **said)] if said else []
    assert {result["status"] for result in scene.post(commands)} == {"applied"}


def answer(api, words, **more):
    return api.post("people/search/", {"words": words, **more}, user=RECEIVING).json()


def found(api, words, **more):
    return [(match["tag"], match["strength"]) for match in answer(api, words, **more)["matches"]]


FIRST = {
    ("T0017", "strong"): [
        *("Robert Drillson", "Robert James Drillson Jr", "Dr. Robert J. Drillson, M.D."),
        *("Drillson, Robert", "Drillson, Robert James", "robertdrillson", "DRILLSON ROBERT"),
        "I am looking for my brother Robert Drillson from Waukegan",
        *("Robert Drillson red beard", "Bob Drillson born 3/4/1980"),
        *("T0017", "t0017", "his tag is T0017", "MRN-0044556", "record number MRN-0044556"),
    ],
    ("T0017", "likely"): [
        *("Bob Drillson", "Mr. Bobby Drillson", "Robert Drilson", "Rboert Drillson"),
        *("man with a red beard", "a bearded guy wearing a navy coat", "robertdrilson"),
        *("T17", "TOO17", "T-0017", "T 17", "]C0T0017", "bobdrillson", "mrn 0044556"),
    ],
    ("T0017", "weak"): ["17", "44556", "Mary Otherperson T0017"],
    ("T0020", "strong"): ["Peggy Mockford Testa", "Peggy MockfordTesta"],
    ("T0020", "likely"): ["Margaret Mockford-Testa", "Mrs Margaret Testa", "Peggy Mockford"],
    ("T0021", "strong"): ["Catherine Samplewood"],
    ("T0021", "likely"): ["Kathryn Samplewood", "Cathy Samplewood", "Catherine Sampelwod"],
    ("T0021", "weak"): ["Samplewood", "samplew", "C. Samplewood"],
    ("T0022", "strong"): ["Mary Ann ODrill", "Mary-Ann O Drill"],
    ("T0023", "strong"): ["Juan Delaprueba", "Señor Juan Prueba"],
    ("T0023", "weak"): ["Juan de la Prueba Jr"],
    ("T0024", "weak"): [
        *("woman about 70", "elderly lady", "my mother, in her seventies", "70 yo female"),
        *("woman, 72", "an old woman", "seventy-five year old woman"),
    ],
    ("T0025", "weak"): ["a child", "boy", "my 8-year-old son"],
    ("T0026", "likely"): ["woman around 35 with tattoos on her arm and a gray jacket"],
    ("T0027", "strong"): ["An Do"],
    ("T0028", "weak"): ["Mary Fakeley"],
    ("T0029", "weak"): ["Walter Pretendson"],
    ("T0030", "likely"): ["William Young"],
    ("T0031", "weak"): ["Mr Beard"],
    ("T0032", "likely"): ["Minsoo Bag"],
    ("2", "strong"): ["2", "tag 2, I think"],
    ("BC-4", "likely"): ["BC4", "bc 4"],
}


def test_the_first_match_and_how_strong_it_looks(api, scene):
    enter(scene, PEOPLE)
    expected = {words: [first] for first, ways in FIRST.items() for words in ways}
    got = {words: found(api, words)[:1] for words in expected}
    assert {words: first for words, first in got.items() if first != expected[words]} == {}


def test_words_that_find_nobody(api, scene):
    enter(scene, PEOPLE)
    vague = ["man", "woman", "a man", "the", "Mr", "patient", "unknown", "adult male", "with a"]
    others = ["Robert Nobody", "Walter Drillson", "Robert Brown", "girl about 12", "T0099", "?!x?y"]
    others += ["William Nobody", "Robert Young", "Robert Q", "tall, 6'2", "she was on bus 2"]
    assert {words: some for words in vague + others if (some := found(api, words))} == {}
    assert answer(api, "a")["error"]["code"] == "invalid"


def test_what_differs_weakens_a_match_and_is_said(api, scene):
    enter(scene, PEOPLE)
    assert found(api, "Robert Drillson") == [("T0017", "strong"), ("T0018", "weak")]
    assert found(api, "man with a red beard") == [("T0017", "likely"), ("T0019", "weak")]
    assert found(api, "woman about 70") == [("T0024", "weak")]
    matches = answer(api, "Robert Drillson", date_of_birth="1955-11-12")["matches"]
    (robert,) = (match for match in matches if match["tag"] == "T0017")
    assert robert["strength"] == "weak"
    assert robert["reasons"] == ["Same name", "The date of birth differs"]
    assert ("T0017", "weak") in found(api, "Robert Newname", date_of_birth="1980-03-04")


@pytest.mark.slow
def test_a_common_word_lists_nobody_and_two_find_the_one_who_has_both(api, scene):
    enter(scene, {"A1": {"name": "John Drillson"}, "A2": {"name": "J. Drillson"}})
    johns = {f"J{n}": {"name": f"John Mock{n}", "description": "jeans"} for n in range(60)}
    enter(scene, johns | {f"D{n}": {"name": f"Mock{n} Drillson"} for n in range(60)})
    enter(Scene(api).declared(drill=True), {f"X{n}": {"name": "John Drillson"} for n in range(30)})
    for words in ("John", "Mr Drillson", "jeans"):
        assert answer(api, words) == {"matches": [], "more": True}
    for words in ("John Drillson", "Jack Drilson", "John Paul Drillson"):
        tags = [tag for tag, _ in found(api, words)]
        assert (tags[:2], len(tags)) == (["A1", "A2"], 20)


def test_a_tag_of_one_figure(api, scene):
    enter(scene, {"7": {}, "8": {}})
    assert found(api, "7") == [("7", "strong")]
