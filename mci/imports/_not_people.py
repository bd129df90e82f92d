"""Rows that are not anyone on the bus or in the building. Read as people, they would be sought."""

import re
from statistics import median_high

from mci.imports._found import Found
from mci.imports._layout import Rows
from mci.imports._sheet import plain


def _any(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b({words})\b", re.IGNORECASE)


# Whole cells, without spaces or punctuation, so that Vacanti and Ava Open are people.
_NOBODY = re.compile(
    r"(bed|room|seat)?(is)?(empty|vacant|vacancy|unoccupied|open|available|avail|unassigned"
    r"|reserved|blocked|closed|hold|held|onhold|notinuse|outofservice|offline|noresident|nopatient"
    r"|nostudents?|noriders?|none|na|null|tbd|tba|xx+|maintenance|pendingadmi\w+)"
    r"(male|female|[mf])?(bed|room|seat)?(empty|vacant)?\d*"
)
_HEADING = "it is a heading or a remark"
_VACANT = _any("empty|vacant|unoccupied|closed|out of service")
_CAPTION = re.compile(
    r"(bus )?(stop|route|rte|run|trip|bus|page|grade|room|unit|wing|floor|hall|station|tier)"
    r" ?(#|no\.?)? ?\d"
    r"|(grand |sub-?)?totals?\b|(student|resident|rider|head|bed) ?count\b|count\b.*\d"
    r"|(printed|generated|prepared|exported|created|run|report) (on|by|at|date)\b"
    r"|end of\b|number of\b|\d+ (students?|residents?|riders?|records?|rows?|beds?|children)\b"
    r"|(males?|females?|boys|girls|occupied|census|medicare|medicaid|private( pay)?)$"
    r"|\d+ [^\W\d]+ [^\W\d]*(st|street|ave|avenue|rd|road|ln|lane|ct|court|dr|drive|way)\b"
    r"|confidential|continued\b|\d\d?:\d\d|\d+/\d+/\d|https?\b|©",
    re.IGNORECASE,
)
_LABELLED = re.compile(r"[^(]*[:=]")
_NEVER_IN_A_NAME = _any(
    "elementary|school|academy|district|unit|floor|route|census|roster|report|residents|students"
    "|riders|patients|grade|kindergarten|pre-?k|class|homeroom|care|rehab|rehabilitation|nursing"
    "|living|center|facility|avenue|road|blvd|boulevard|pick ?up|drop ?off|morning|afternoon"
    "|summary|occupancy|occupied|beds|legend|signature|confidential|information|medicare|medicaid"
    "|hallway|building|transportation|depot|garage|notes?|continued|staff|discharged|discharges"
)
_WHERE = _any(r"north|south|east|west|main|upper|lower|first|second|third|[a-z]|\d\w*")
_STREET = re.compile(r"[&@]| (and|at) |\b(st|rd|ln|ct|dr|ave|pkwy|hwy)\.?$", re.IGNORECASE)
_OTHERS = (
    "teacher|guardian|parent|relative|aide|administrator|proctor|staff|employee|driver|monitor"
    "|chaperone|contact|visitor|nurse|mother|father"
)
_OTHER_ROLE = _any(_OTHERS)
_MARKED_OTHER = re.compile(rf"(\(| - )(bus )?({_OTHERS})\)?$", re.IGNORECASE)
_GONE = _any(
    "discharged|d/c'?d?|deceased|expired|withdrawn|inactive|tobedeleted|graduated|transferred out"
    "|moved out|wait ?list(ed)?|pre-?admi\\w+|pre-?registered"
)
# What is under one of these is left out, so "Driver:" and "Adults: 2" must not match.
_OTHER_SECTION = re.compile(
    rf"\W*(recent(ly)? |emergency |bus )?(({_OTHERS}|adult|discharge)s|staff|discharged|deceased"
    r"|withdrawn|inactive|wait(ing)? ?list|(\w+ )?summary|legend)"
    r"( (residents|students|today|on duty|list))?( \(\d+\))?\W*",
    re.IGNORECASE,
)
_AWAY = _any(
    "leave|loa|hospital(ized)?|hosp|bed ?hold|out|away|pass|absent|dialysis|appointment"
    "|not (riding|present|active)|no show"
)


def name_in(row: dict[str, str]) -> str:
    """First and last, if it has both. A column called only "Name" may hold either, or both."""
    name, first, last = (row.get(part, "") for part in ("name", "first_name", "last_name"))
    if name and not (first and last):
        part = first or last
        if plain(part) in plain(name) and (not part or len(name.split()) > 1):
            return name
        first, last = first or name, last or name
    return f"{first} {last}".strip()


def people_among(rows: Rows, found: Found) -> tuple[Rows, dict[int, str]]:
    """The people, and what to check about some of them."""
    filled = {number: sum(map(bool, found.cells.get(number, []))) for number in rows}
    names = {number: name_in(row) for number, row in rows.items()}
    full = [number for number in rows if filled[number] > 1 and names[number]]
    usual = median_high([filled[number] for number in full] or [1])
    usually_read = median_high([len(rows[number]) for number in full] or [1])
    sample = [names[number] for number in full] or list(names.values())
    # Where people have numbers in their names, as in a drill, a number gives no heading away.
    numbered = sum(bool(re.search(r"\d", name)) for name in sample) * 2 > len(sample)
    titles = set(map(plain, found.titles))
    people, doubts, section = {}, {}, ""
    for number, row in rows.items():
        name, alone = names[number], filled[number] == 1
        few = filled[number] < usual or len(row) < usually_read
        sparse = alone or (few and not row.keys() & {"date_of_birth", "sex"})
        text, reason = found.text(number), _why_not(row, name)
        if alone and (_OTHER_SECTION.fullmatch(text) or plain(text) in titles):
            reason = _HEADING
        if sparse and not reason and _is_a_heading(name, numbered, bool(full)):
            reason = _HEADING
        if reason == _HEADING or not name:
            section = text if _OTHER_SECTION.fullmatch(text) else ""
        if "date_of_birth" in row and re.search("(?i)summary|legend", section):
            section = ""
        if found.leaves_out(number, reason or (section and f"it is under {section!r}")):
            continue
        people[number] = row
        said = row.get("status") or " ".join(re.findall(r"\(.*\)| - .*", name)).strip("() -")
        if _AWAY.search(said):
            doubts[number] = f"{name} is marked {said!r}. Untick them if they are not there"
        elif re.search(r"[&/;] ?[^\W\d]| and ", name):
            doubts[number] = f"{name} may be two people, and was read as one"
        elif alone and len(full) * 2 >= len(rows):
            doubts[number] = f"{name} has only a name. Untick it if it is not a person"
    return people, doubts


def _why_not(row: dict[str, str], name: str) -> str:
    status, role = row.get("status", ""), row.get("role", "")
    bare = re.sub(r"\(.*\)", "", name) or name
    if not re.search(r"[^\W\d_]", name) or re.fullmatch(r"#[A-Z/0]+[!?]?", name):
        return "it has no name"
    # Na is a surname, and N/A is not.
    if (_NOBODY.fullmatch(plain(bare)) and name != "Na") or _VACANT.search(name):
        return "nobody is in that place"
    if _CAPTION.match(name.lstrip("*-=[( ")) or _LABELLED.match(name):
        return _HEADING
    if other := _MARKED_OTHER.search(name):
        return f"their role is {other[3]}"
    if _OTHER_ROLE.search(role) and not re.search("(?i)student|resident|patient", role):
        return f"their role is {role}"
    if (gone := _GONE.search(status) or _GONE.search(name)) and not re.search(
        r"(?i)\b(active|pending|planned|to be|not|hold)\b", status
    ):
        return f"they are marked {gone[0]}"
    return ""


def _is_a_heading(text: str, numbered: bool, others_have_more: bool) -> bool:
    """Of a row with few cells. Hall, Lane and Page are surnames, so no such word is enough."""
    bare = re.sub(r"\([^)]*\)|\[\w+\]|^\d+[.)] ", "", text).strip("*-=[] ")
    return bool(
        _NEVER_IN_A_NAME.search(bare)
        or _is_a_place(bare)
        or len(bare.split()) > 6
        or (others_have_more and _STREET.search(bare))
        or (not numbered and re.search(r"\d" if others_have_more else r"^\d", bare))
    )


def _is_a_place(text: str) -> bool:
    """Such as "East Wing", "100 Hall" or "Wing B"."""
    *words, last = text.split() or [""]
    if re.fullmatch(r"(?i)(wing|hall|station|stop|bus) \w|[ap]m( run)?", text):
        return True
    ends = _WHERE.fullmatch(last) or (words and re.fullmatch("(?i)wing|hall|station|side", last))
    return bool(ends) and all(map(_WHERE.fullmatch, words))
