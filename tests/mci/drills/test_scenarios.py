import io
import shutil
import subprocess
from collections import Counter

import pytest
import zxingcpp
from django.core.management import CommandError, call_command

from mci.drills.cards import print_cards
from mci.drills.scenarios import FaultyScenario, deal, read_scenario, shipped
from tests.support.pdf import pdf_pages
from tests.support.services import missing

pytestmark = pytest.mark.django_db


def test_the_shipped_scenarios():
    scenarios = {name: read_scenario(path) for name, path in shipped().items()}
    sizes = {
        "crash": 7,
        "carbon-monoxide": 14,
        "shooting": 60,
        "train-crash": 150,
        "catastrophe": 1000,
    }
    assert sizes.items() <= {name: scenario.size for name, scenario in scenarios.items()}.items()
    assert sum(card.group.walk_in for card in deal(scenarios["shooting"], 1)) > 30


def test_a_seed_deals_the_same_cards_and_the_findings_decide_their_colors():
    scenario = read_scenario(shipped()["carbon-monoxide"])
    assert deal(scenario, 5) == deal(scenario, 5) != deal(scenario, 6)
    assert Counter(card.category for card in deal(scenario, 5)) == {
        "red": 3,
        "yellow": 4,
        "green": 7,
    }


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("libertyville-fd", "nowhere-fd", r"line 5: department: .*nowhere-fd"),
        ("ambulances: 5", "ambulances: five", r"line 8: ambulances"),
        ("ambulances: 5", "ambulance: 5", r"ambulances: This field is required.*ambulance: "),
        (
            "respiratory_rate: 26",
            "respiratory_rate: 260",
            r"line 1\d: patients.1: findings.respiratory_rate",
        ),
        ("respiratory_rate: 20, ", "", r"patients.2: findings: START also needs breathing"),
        ("[rollover]", "[rolled]", r"patients.2: chart.criteria"),
        ("age: [5, 7]", "age: [7, 5]", r"patients.3: age"),
        ("triage_teams: 1", "triage_teams: [1", r"line 8: expected"),
        ("Two-car crash\n", "Two-car crash \udce9\n", r"line 2: .*UTF-8"),
    ],
)
def test_a_faulty_file_gets_a_message_naming_the_place(tmp_path, old, new, message):
    path = tmp_path / "mine.yaml"
    path.write_text(shipped()["crash"].read_text().replace(old, new, 1), errors="surrogateescape")
    with pytest.raises(FaultyScenario, match=f"(?s)mine.yaml, .*{message}"):
        read_scenario(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    path = tmp_path / "mine.yaml"
    path.write_text(shipped()["crash"].read_text(), encoding, newline="\r\n")
    assert read_scenario(path) == read_scenario(shipped()["crash"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing"], "(?s)No such file.*train-crash"),
        (["crash", "--speed", "fast"], "--speed"),
        (["crash", "--seed", "-1"], "--seed"),
        (["crash", "--person", "nobody"], "nobody"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(CommandError, match=message):
        call_command("drill", *arguments, stdout=io.StringIO())


def test_cards_have_findings_and_keep_the_answers_apart():
    *sheets, key = pdf_pages(print_cards(read_scenario(shipped()["crash"]), 1))
    cards = " ".join(sheets)
    assert all(f"D000{number}" in cards for number in range(1, 8))
    assert "Systolic pressure 86, then 82" in cards
    assert (" red" in cards, key.count(" red"), key.count(" green")) == (False, 2, 3)


def test_a_printed_cards_barcode_scans():
    if not shutil.which("pdftoppm"):
        missing("pdftoppm was not found. Install Poppler.")
    pdf = print_cards(read_scenario(shipped()["crash"]), 1)
    picture = subprocess.run(
        ["pdftoppm", "-gray", "-l", "1"], input=pdf, capture_output=True
    ).stdout
    _, size, _, pixels = picture.split(b"\n", 3)
    width, height = map(int, size.split())
    read = zxingcpp.read_barcodes(memoryview(pixels).cast("B", (height, width)))
    assert sorted(code.text for code in read) == [f"D000{number}" for number in range(1, 7)]
