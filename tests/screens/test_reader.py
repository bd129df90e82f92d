"""Field failures 22 to 24 and 26, as far as they need no browser."""

from tests.support.spellings import ALIKE, LICENSE, ONE_UNIT, TWO_UNITS, UNALIKE

TAGS = {
    **{scan: ["T0017"] for scan in ["]C0T0017", "]A0t0017", "]Q1T0017", "]d1T0017", "*T0017*"]},
    **{scan: ["T0017"] for scan in [" t0017\t", "\x02T0017\x03", "T00\u200b17", "T0017\r\n"]},
    **{tag: [tag] for tag in ["17", "BC-4", "RED 5", "IL EMS 0017", "LATE", "A/12", "DAQ123"]},
    "T0017\nT0018\n": ["T0017", "T0018"],
}
NOT_TAGS = [
    *["", "]C0", "---", "Robert Drillson", "DRILLSON,ROBERT", "12 Drill Lane", "03/04/1981"],
    *["https://example.org/17", "pat@example.org", '{"tag": 17}', "9" * 41],
    "%ILGURNEE^DRILLSON$ROBERT^12 DRILL LANE^?",
    *["Mary Drill-Jones", "John Drill 45", "1981-03-04"],
    "BEGIN:VCARD\nFN:DRILLSON\nEND:VCARD",
    "00123456\nDRILLSON\n19810304",
    "DRILLSON\nROBERT",
]
ROBERT = ("ROBERT JAMES DRILLSON", "1981-03-04")
LICENSES = {
    LICENSE: ROBERT,
    f"]L2{LICENSE}": ROBERT,
    LICENSE.replace("\n", "\t"): ROBERT,
    LICENSE.replace("03041981", "19810304"): ROBERT,
    LICENSE[LICENSE.index("DAQ") :]: ROBERT,
    LICENSE.replace("DADJAMES", "DADNONE"): ("ROBERT DRILLSON", "1981-03-04"),
    LICENSE.replace("03041981", "02301981"): (ROBERT[0], None),
    "@\nANSI 6360350101DL00290178DLDAADRILLSON,ROBERT,JAMES\nDAQD1\nDBB19810304": ROBERT,
    "@\nANSI 636035030001DL00310200DLDCSDRILLSON\nDCTROBERT,JAMES\nDBB03041981": ROBERT,
    "".join(LICENSE.split()): ("", None),
}


def test_tags(in_node):
    assert in_node("read", [*TAGS]) == [{"kind": "tags", "tags": tags} for tags in TAGS.values()]


def test_what_is_plainly_not_a_tag(in_node):
    assert in_node("read", NOT_TAGS) == [{"kind": "other"}] * len(NOT_TAGS)


def test_licenses(in_node):
    expected = [{"kind": "license", "name": name, "born": born} for name, born in LICENSES.values()]
    assert in_node("read", [*LICENSES]) == expected


def test_look_alikes_and_units(in_node):
    for pairs, alike in [(ALIKE, True), (UNALIKE, False)]:
        both_ways = [*pairs, *(pair[::-1] for pair in pairs)]
        assert in_node("lookAlike", both_ways) == [alike] * len(both_ways)
    expected = [known for known, _ in ONE_UNIT] + [typed for _, typed in TWO_UNITS]
    assert in_node("unitCalled", ONE_UNIT + TWO_UNITS) == expected
