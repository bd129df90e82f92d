import os
from pathlib import Path

import pytest
from lxml import etree

from tests.support.api import Scene

HAVE = {"h": "urn:oasis:names:tc:emergency:EDXL:HAVE:1.0"}


def exported(scene):
    return etree.fromstring(scene.api.get(f"{scene.path}have.xml").content)


@pytest.fixture
def busy(api):
    scene = Scene(api).declared(drill=True)
    scene.do("open_poll", hospitals=["condell", "lovell"], by="rhcc")
    scene.do("report_capacity", hospital="condell", red=3, yellow=0, green=10)
    scene.do("report_status", hospital="condell", special_needs="<b>&\ufffe", by="rhcc")
    scene.depart("condell", "A1", category="red")
    return scene


def figures(hospital, name):
    return hospital.xpath(f".//h:{name}/h:TriageCode/*/text()", namespaces=HAVE)


def test_room_and_census_take_in_the_other_incident(scene):
    other = Scene(scene.api).declared()
    scene.do("report_capacity", hospital="condell", red=3, yellow=1, green=10)
    other.depart("condell", "B1", "B2", category="red")
    other.depart("condell", "B3", "B4", category="yellow")
    for (condell,) in map(exported, (scene, other)):
        assert figures(condell, "EMSCapacity") == ["Red", "1", "Yellow", "0", "Green", "10"]
        assert figures(condell, "EMSCensus") == ["Red", "2", "Yellow", "2", "Green", "0"]


def test_the_figures(busy):
    condell, lovell = exported(busy)
    assert figures(condell, "EMSCapacity") == ["Red", "2", "Yellow", "0", "Green", "10"]
    assert figures(condell, "EMSCensus") == ["Red", "1", "Yellow", "0", "Green", "0"]
    assert figures(lovell, "EMSCapacity") == []
    for text in ("Condell Medical Center", "DRILL", "special needs: <b>&"):
        assert text in "".join(condell.itertext())


def test_it_is_valid(busy, scene):
    path = Path(os.environ.get("MCI_TEST_HAVE_SCHEMA", ""))
    if not path.is_file():
        pytest.skip("Set MCI_TEST_HAVE_SCHEMA to a copy of the OASIS schema's have.xsd.")
    schema = etree.XMLSchema(file=str(path))
    assert schema.validate(exported(busy)), schema.error_log
    assert schema.validate(exported(scene)), schema.error_log
