import re
import shutil
from collections import defaultdict

import pytest
from django.core.management import CommandError, call_command

from hospitals import listing
from hospitals.loading import load_directory
from hospitals.models import Department, Hospital, Organization, Phone
from hospitals.travel import Position, miles_between
from mci.accounts.models import Account

pytestmark = pytest.mark.django_db

# The affiliations page and Appendix I: alternates, then departments.
SYSTEMS = {
    "condell": (
        ["vista-east", "highland-park"],
        "abbott-park antioch countryside libertyville mundelein round-lake wauconda",
    ),
    "highland-park": (
        ["st-francis", "vista-east"],
        "deerfield-bannockburn glencoe gurnee highland-park northbrook",
    ),
    "lake-forest": (
        ["condell", "highland-park"],
        "grayslake great-lakes lake-bluff lake-forest lake-villa newport north-chicago waukegan",
    ),
    "st-francis": (
        ["highland-park", "condell"],
        "evanston lincolnwood northfield skokie wheeling wilmette winnetka",
    ),
    "vista-east": (["condell", "highland-park"], "beach-park winthrop-harbor zion"),
    "lutheran-general": ([], "glenview morton-grove niles north-maine park-ridge"),
}


def test_every_department_has_its_resource_hospital_and_alternates():
    assert {d.slug: (d.resource_hospital, d.alternates) for d in listing.departments()} == {
        f"{town}-fd": (hospital, alternates)
        for hospital, (alternates, towns) in SYSTEMS.items()
        for town in towns.split()
    }


def test_designations():
    found = defaultdict(set)
    for hospital in listing.hospitals():
        found[hospital.trauma_level or hospital.er].add(hospital.slug)
    assert found[1] == {"condell", "evanston", "lutheran-general", "st-francis"}
    assert len(found[2]) == 9
    assert found["comprehensive"] == {"aurora-kenosha", "lovell", "resurrection", "skokie"}
    assert found["standby"] == {"midwestern-regional"}
    assert found["freestanding"] == {"northwestern-grayslake", "vista-lindenhurst"}
    assert {"sherman", "loyola", "illinois-masonic"} < found[None]
    assert [h.slug for h in Hospital.objects.filter(active=False)] == ["westlake"]
    assert not Hospital.objects.exclude(pediatric=None, obstetric=None, burn=None)


def test_mabas_divisions():
    assert Department.objects.filter(mabas_divisions__slug="mabas-1").get().slug == "wheeling-fd"
    assert Department.objects.filter(mabas_divisions__slug="mabas-3").count() == 15
    assert Department.objects.filter(mabas_divisions__slug="mabas-4").count() == 20
    (deerfield,) = listing.departments(slug="deerfield-bannockburn-fd")
    assert deerfield.mabas_divisions == ["mabas-3", "mabas-4"]


def test_numbers_that_the_plan_disagrees_on_are_marked():
    assert set(
        Phone.objects.filter(to_verify=True).values_list("organization__slug", flat=True)
    ) == {
        *("lake-forest", "countryside-fd", "libertyville-fd", "st-alexius", "vista-east"),
        *("lutheran-general", "ambulnz-ambulance", "elite-ambulance", "countryside-dispatch"),
    }


def test_a_degree_of_latitude_is_69_miles():
    assert miles_between(Position(lat=42, lon=-88), Position(lat=43, lon=-88)) == pytest.approx(
        69.1, abs=0.05
    )


@pytest.fixture
def files(settings, tmp_path):
    return shutil.copytree(settings.MCI_REGION / "directory", tmp_path / "directory")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_loading_again_keeps_local_edits(files):
    Hospital.objects.filter(slug="condell").update(trauma_level=2, first_alternate=None, burn=True)
    Phone.objects.filter(organization__slug="condell", line="fax").delete()
    Department.objects.get(slug="gurnee-fd").mabas_divisions.clear()
    before = listing.hospitals(), listing.departments(), listing.others()

    report = load_directory(files)

    assert (listing.hospitals(), listing.departments(), listing.others()) == before
    assert report.added == report.updated == []


def test_newer_files_change_only_what_nobody_edited(files):
    Phone.objects.filter(organization__slug="condell", line="er").update(number="(847) 555-0100")
    edit(files / "hospitals.yaml", "(847) 990-5300", "(847) 555-0111")
    edit(files / "hospitals.yaml", "Condell Medical Center", "Advocate Condell")
    edit(files / "hospitals.yaml", "(847) 570-2111", "(847) 555-0122")

    report = load_directory(files)

    ers = dict(Phone.objects.filter(line="er").values_list("organization__name", "number"))
    assert ers["Advocate Condell"] == "(847) 555-0100"
    assert ers["Evanston Hospital"] == "(847) 555-0122"
    assert report.kept == ["condell: phones"]


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("first_alternate: st-francis", "first_alternate: st-nowhere", "highland-park.*st-nowhere"),
        ("trauma_level: 1", "trauma_level: 7", "condell.*trauma_level"),
        ("trauma_level: 1", "trauma: 1", "condell.*trauma"),
        ("(847) 990-5300", "990-5300", "condell.*ten digits"),
        ("condell:\n", "condell: [\n", "line"),
    ],
)
def test_a_faulty_file_loads_nothing(files, old, new, named):
    edit(files / "hospitals.yaml", "name: Highland Park Hospital", "name: Renamed")
    edit(files / "hospitals.yaml", old, new)
    with pytest.raises(CommandError, match=re.compile(f"hospitals.yaml.*{named}", re.DOTALL)):
        call_command("load_directory", files)
    assert not Organization.objects.filter(name="Renamed")


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("st francis level", "St. Francis Hospital"),
        ("8475585", None),
        ("800 558 6050", "Private Provider Emergency Response System"),
        ("blood", "Vitalant Blood Services"),
        ("niles", "No alternates are listed"),
        ("gurnee fire", "tel:+18475997000,0"),
        ("<script>", None),
    ],
)
def test_search(client, query, found):
    client.force_login(Account.objects.get(username="condell"))
    page = client.get("/directory/", {"q": query}).text
    assert (found or "Nothing matches") in page
    assert "Loyola" not in page
    assert "<script>" not in page
