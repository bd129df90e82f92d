"""How a resident moves, from the words of a care plan."""

import re

# The most help first: "walks with a walker" needs help.
_WORDS = {
    "cannot_walk": r"(non|not|cannot|can t|unable to|does not) ?(amb\w*|walk\w*)|bed ?(bound|ridden"
    r"|fast|rest)|hoyer|(mechanical|mech|full|total|sling) lift|total (assist\w*|care|depend\w*)"
    r"|dependent|stretcher|gurney|immobile|geri ?chair|broda",
    "needs_help": r"assist\w*|walker|rollator|f?ww|[24]ww|rw|cane|crutch\w*|wheel ?chair|w ?c"
    r"|scooter|power ?chair|stand ?by|sba|cga|contact guard|supervis\w*|gait belt|needs help",
    "walking": r"ambulatory|ambulates|amb|walks|walking|independent\w*|indep|ind|ad lib",
}
_FILLER = r"self|up|fully|is|alone"


def move_order(text: str, heading: str) -> str | None:
    """None if it is not understood. A wrong "walking" would leave someone behind."""
    words = " ".join(re.findall(r"[^\W_]+", text.casefold()))
    asks = re.fullmatch(r"(?i)ambulatory\W*(y\W*n\W*)?", heading)
    if asks and words in ("y", "yes", "n", "no"):
        return "walking" if words[0] == "y" else "cannot_walk"
    for order, pattern in _WORDS.items():
        if re.search(rf"\b({pattern})\b", words):
            rest = re.sub(rf"\b({pattern}|{_FILLER})\b", "", words).strip()
            denied = re.search(r"\b(no|not|non|without|w o|never|refuses)\b", rest)
            return None if denied or (order == "walking" and rest) else order
    return None
