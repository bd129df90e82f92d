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


def test_the_figures(busy):
    condell, lovell = exported(busy)

    def figures(hospital, name):
        return hospital.xpath(f".//h:{name}/h:TriageCode/*/text()", namespaces=HAVE)

    assert figures(condell, "EMSCapacity") == ["Red", "3", "Yellow", "0", "Green", "10"]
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
