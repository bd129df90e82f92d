"""How a drill went, on the drill's own clock."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from statistics import median

from mci.drills.engine import Player
from mci.incidents.board.patient_facts import Departed
from mci.incidents.deviations import DEVIATIONS
from mci.incidents.models import Event
from mci.incidents.reading import read_board
from mci.incidents.words import first_color
from triage.values import Category


@dataclass(frozen=True)
class Scorecard:
    cards: int
    triaged: int
    over_triaged: list[str]
    under_triaged: list[str]
    first_contact: float | None
    answers: list[float]  # Seconds from each hospital's poll to its answer.
    unanswered: int
    reds_cleared: float | None
    overloads: dict[str, int]
    deviations: dict[str, int]
    against_advice: int

    def lines(self) -> list[tuple[str, str]]:
        answers = "Nobody has answered"
        if self.answers:
            answers = f"Median {span(median(self.answers))}, slowest {span(max(self.answers))}"
        if self.unanswered:
            answers += f"; {self.unanswered} with no answer"
        return [
            ("Triaged on scene", f"{self.triaged} of {self.cards} cards"),
            ("Over-triaged", self._share(self.over_triaged)),
            ("Under-triaged", self._share(self.under_triaged)),
            ("First contact with the lead hospital", span(self.first_contact)),
            ("Poll answers", answers if self.answers or self.unanswered else "No poll"),
            ("Last red left the scene", span(self.reds_cleared)),
            ("Most patients over capability", _listed(self.overloads)),
            ("Plan deviations", _listed(self.deviations)),
            ("Patients sent against the advice", str(self.against_advice)),
        ]

    def _share(self, tags: list[str]) -> str:
        named = ", ".join(tags[:10]) + (", ..." if len(tags) > 10 else "")
        return f"{len(tags)} ({len(tags) / self.triaged:.0%}): {named}" if tags else "None"


def span(seconds: float | None) -> str:
    return "Not yet" if seconds is None else f"{int(seconds // 60)} min {int(seconds % 60):02} s"


def _listed(counts: dict[str, int]) -> str:
    return "; ".join(f"{name}: {count}" for name, count in counts.items()) or "None"


def score(player: Player) -> Scorecard:
    world, memory = player.world, player.memory
    board = read_board(player.drill.pk)
    log = Event.objects.filter(incident=player.drill.pk).select_related("organization")
    events = [e for e in log.defer("changes").prefetch_related("struck_by") if not e.is_struck()]

    def second(seq: int) -> float:
        place = bisect_left(memory.marks, seq, key=lambda mark: mark[0])
        return memory.marks[place][1] if place < len(memory.marks) else memory.second

    over, under, triaged, reds_left = [], [], 0, []
    for card in world.on_scene:
        alias = board.aliases.get(card.tag)
        patient = board.patients.get(alias.tag if alias else card.tag)
        if card.category == Category.RED:
            reds_left.append(
                memory.left.get(str(patient.from_scene.transport)) if patient else None
            )
        if patient and (first := first_color(patient)):
            triaged += 1
            over += [card.tag] if first.outranks(card.category) else []
            under += [card.tag] if card.category.outranks(first) else []

    hospitals = world.directory.hospitals
    contacts = (
        e
        for e in events
        if (e.organization.slug in hospitals and e.type != "arrive") or e.type == "acknowledge"
    )
    answered: dict[str, float] = {}
    for event in events:
        if event.type in ("report_capacity", "approve_extra"):
            answered.setdefault(event.payload["hospital"], second(event.seq))
    # A walk-in can overload a hospital, but it breaks no rule.
    codes = Counter(w["code"] for e in events if e.type != "arrive" for w in e.warnings)
    departures = [
        s.what for p in board.patients.values() for s in p.history if isinstance(s.what, Departed)
    ]
    left = [when for when in reds_left if when is not None]
    return Scorecard(
        cards=len(world.on_scene),
        triaged=triaged,
        over_triaged=over,
        under_triaged=under,
        first_contact=next((second(event.seq) for event in contacts), None),
        answers=[
            max(0, answered[s] - asked) for s, asked in memory.polled.items() if s in answered
        ],
        unanswered=len(memory.polled.keys() - answered.keys()),
        reds_cleared=max(left) if left and len(left) == len(reds_left) else None,
        overloads={hospitals[slug].label: count for slug, count in memory.worst_overload.items()},
        deviations={words: codes[code] for code, words in DEVIATIONS.items() if codes[code]},
        against_advice=sum(one.advised not in (None, one.hospital) for one in departures),
    )
