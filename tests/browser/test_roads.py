"""Road times reach a tablet, and stay there without a signal."""

import pytest
from playwright.sync_api import expect

from tests.browser.driving import cut, join, region, settled
from tests.browser.test_offline import offline, ready_for_offline
from tests.support.api import FIELD, Scene
from tests.support.roads import SCENE, osrm
from tests.support.services import until


def chart(page):
    page.get_by_label("Medical, not trauma").check()
    return region(page, "Destination")


@pytest.fixture
def tablet(browsers, server):
    Scene(server.api).declared(estimated_patients=7, location=SCENE)
    page = join(browsers.open(FIELD))
    expect(chart(page)).to_contain_text("Vista East" + "est. 9 min")
    return page


def test_a_tablet_reloaded_offline_still_knows_the_river(tablet, server, tmp_path):
    with osrm(tmp_path) as url:
        server.run("import_travel", "--osrm", url)
    answer = server.api.post("triage/destination/", {"kind": "medical", "location": SCENE}).json()
    by_road = f"Condell{int(answer['minutes'] + 0.5)} min by road"
    expect(chart(tablet)).to_contain_text(by_road)

    ready_for_offline(tablet)
    offline(tablet)
    tablet.reload()
    expect(tablet.locator(".link")).to_contain_text("Offline")
    expect(chart(tablet)).to_contain_text(by_road)

    # What changed while it was away is fetched without another reload.
    server.run("import_travel", "--remove")
    tablet.context.set_offline(False)
    expect(chart(tablet)).to_contain_text("Vista East" + "est. 9 min")


def test_a_table_that_did_not_arrive_is_asked_for_again_and_only_then(tablet, server, tmp_path):
    (tmp_path / "times.csv").write_text("lat,lon,vista-east\n42.36,-87.91,7")
    cut(tablet, "/roads/")
    server.run("import_travel", tmp_path / "times.csv")
    until(lambda: tablet.evaluate("JSON.parse(localStorage['mci:reference']).roads_version"))
    settled(tablet)
    expect(chart(tablet)).to_contain_text("est. 9 min")
    cut(tablet, None)
    tablet.evaluate("dispatchEvent(new Event('online'))")
    expect(chart(tablet)).to_contain_text("7 min by road")

    asked = []
    tablet.on("request", lambda request: asked.append(request.url.split("/")[-2]))
    tablet.reload()
    settled(tablet)
    expect(chart(tablet)).to_contain_text("7 min by road")
    assert "reference" in asked
    assert "roads" not in asked
