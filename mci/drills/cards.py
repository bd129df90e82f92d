"""Patient cards for tabletop and field exercises. The right colors are on a page of their own."""

from typing import Any

from forms_app.printing import barcode, print_form
from mci.drills.scenarios import Card, Scenario, deal

FINDINGS = {
    "can_walk": "Walks",
    "never_walks": "Too young to walk",
    "breathing": "Breathing",
    "breathes_after_airway": "Breathes with airway open",
    "breathes_after_rescue_breaths": "Breathes after 5 breaths",
    "respiratory_rate": "Breaths a minute",
    "cap_refill_seconds": "Capillary refill, seconds",
    "radial_pulse": "Radial pulse",
    "pulse": "Pulse",
    "follows_commands": "Obeys commands",
    "avpu": "Response",
    "significant_injury": "Significant injury",
    "systolic_bp": "Systolic pressure",
    "gcs_total": "Glasgow Coma Scale",
}
RESPONSES = {
    "A": "Alert",
    "V": "To voice",
    "P_appropriate": "To pain, appropriate",
    "P_inappropriate": "To pain, inappropriate",
    "U": "None",
}


def print_cards(scenario: Scenario, seed: int) -> bytes:
    cards = [_printed(card) for card in deal(scenario, seed)]
    return print_form("cards", {"title": scenario.title, "seed": seed, "cards": cards})


def _printed(card: Card) -> dict[str, Any]:
    found = (card.group.chart or {}) | card.group.findings
    return {
        "tag": card.tag,
        "who": f"{card.sex.title()}, {card.age or 'under 1'}",
        "text": card.group.card,
        "findings": [
            [label, _words(found[name])] for name, label in FINDINGS.items() if name in found
        ],
        "walk_in": card.group.walk_in,
        "barcode": barcode(card.tag),
        "category": "uninjured" if card.group.uninjured else card.category,
    }


def _words(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, list):
        return ", then ".join(map(str, value))
    return RESPONSES.get(value, str(value))
