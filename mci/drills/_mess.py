"""Stands between the simulated parties and the door, and enters their work as tired people do."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from django.utils import timezone

from mci.drills import world as assumed
from mci.drills._mess_rates import MessRates
from mci.drills._tags import SCANNER_PREFIX, Onlooker, mistyped
from mci.drills._truth import Outbox, Trip
from mci.drills.actors import Actors
from mci.drills.rolls import Order
from mci.drills.scenarios import Card
from mci.incidents.advice.answer import Advice
from mci.incidents.reading import Snapshot

Command = dict[str, Any]
LICENSED_FROM = 16


class Mess:
    """For one tick, since it holds the board as everyone then sees it."""

    def __init__(self, actors: Actors, rates: MessRates, now: Snapshot) -> None:
        self.actors, self.world, self.rates, self.seq = actors, actors.world, rates, now.seq
        self.truth, self.second = actors.memory.truth, actors.memory.second
        self.onlooker = Onlooker(now.board, {card.tag: card for card in self.world.cards})
        self._made: dict[str, Card] = {}  # New records, which are yet to be described.

    def still_here(self, advice: Advice) -> Advice:
        """A crew cannot load someone who has gone, though the board has them waiting."""
        lines = [
            line
            for line in advice.assignments
            if not ((card := self.onlooker.whose(line.tag)) and card.tag in self.truth.trips)
        ]
        return advice.model_copy(update={"assignments": lines})

    def entered(self, orders: Iterable[Order]) -> Iterator[Order]:
        taps = self._taps()
        if self.second >= self.truth.next_review:
            self.truth.next_review = self.second + assumed._REVIEW_SECONDS
            yield from ((self.actors.field, tap) for tap in taps)
        for by, command in orders:
            match command["type"]:
                case "triage" | "triage_group" | "describe_patient":
                    yield from ((by, one) for one in self._triage(command))
                case "depart":
                    yield from ((by, one) for one in self._depart(command))
                case "arrive":
                    yield from ((by, one) for one in self._expect(command))
                case "all_clear" if taps:
                    pass  # The pairs come first, and may be hiding someone.
                case _:
                    yield by, command
        yield from self._transfers()
        yield from self._arrivals()

    def back_online(self) -> list[Outbox]:
        due = [outbox for outbox in self.truth.outboxes if outbox.due <= self.second]
        self.truth.outboxes = [outbox for outbox in self.truth.outboxes if outbox not in due]
        return due

    @property
    def is_tidy(self) -> bool:
        return self.truth.at_rest and not self._taps()

    def _taps(self) -> list[Command]:
        if self.actors.cast.transport:  # Then a person has field command, and this is their work.
            return []
        over = self.truth.at_rest and self.onlooker.board.incident.status != "active"
        return self.onlooker.settlements() or (self.onlooker.corrections() if over else [])

    def _happens(self, rate: float, about: str) -> bool:
        return self.world.random(about).random() < rate

    def _read(self, card: Card, where: str) -> str:
        """The tag that an entry for this person ends up under."""
        random, typed = self.world.random(f"read {card.tag} {where}"), card.tag
        if (luck := random.random()) < self.rates.mistyped:
            typed = mistyped(card.tag, random, self.onlooker.people)
        elif luck < self.rates.mistyped + self.rates.scanner_prefixes:
            typed = SCANNER_PREFIX + card.tag
        if self.onlooker.knows(typed):
            return typed
        if random.random() < assumed._TAKES_THE_OFFER and (
            offered := self.onlooker.offer_for(typed, card)
        ):
            self.truth.offers_taken += 1
            return offered
        self._made[typed] = card
        return typed

    def _described(self) -> list[Command]:
        made, self._made = self._made, {}
        return [{"type": "describe_patient", "tag": t, "sex": c.sex} for t, c in made.items()]

    def _triage(self, command: Command) -> list[Command]:
        def read(tag: str) -> str:
            return self._read(self.onlooker.people[tag], "triage")

        if "tags" in command:
            return [command | {"tags": list(map(read, command["tags"]))}, *self._described()]
        return [command | {"tag": read(command["tag"])}, *self._described()]

    def _depart(self, command: Command) -> list[Command]:
        to, unit, aboard = command.get("hospital"), command["unit"], []
        for passenger in command["patients"]:
            card = self.onlooker.whose(passenger["tag"])
            if card is None:  # A person made this record, and no card fits it.
                aboard.append(passenger)
            elif card.tag not in self.truth.trips:
                due = self.second + self.world.trip_seconds(to)
                elsewhere = command.get("other_destination")
                trip = Trip(hospital=to, other_destination=elsewhere, unit=unit, due=due)
                self.truth.trips[card.tag] = [trip]
                aboard.append(passenger | {"tag": self._read(card, "departure")})
        if not aboard:
            return []
        commands = [command | {"patients": aboard}, *self._described()]
        random = self.world.random(f"signal {unit} {aboard[0]['tag']}")
        if random.random() >= self.rates.offline:
            return commands
        guess = {"name": "Drill Guess", "procedures": "Splint"}
        commands.append({"type": "identify", "tag": aboard[0]["tag"], **guess})
        then = {"at": timezone.now().isoformat(), "seen": self.seq}
        due = self.second + random.uniform(*assumed._OFFLINE_SECONDS)
        held = [one | then for one in commands]
        self.truth.outboxes.append(Outbox(device=f"{unit} tablet", due=due, commands=held))
        return []

    def _expect(self, command: Command) -> list[Command]:
        """Arrivals follow the trips and not the board. Walk-ins and people's entries add trips."""
        to, elsewhere, strangers = command["hospital"], command["other_destination"], []
        for passenger in command["patients"]:
            if (card := self.onlooker.whose(passenger["tag"])) is None:
                strangers.append(passenger)
                continue
            trips = self.truth.trips.setdefault(card.tag, [])
            if all(
                t.arrived and (t.hospital, t.other_destination) != (to, elsewhere) for t in trips
            ):
                walked = command.get("mode") == "walk_in"
                trips.append(Trip(hospital=to, other_destination=elsewhere, walk_in=walked, due=0))
        return [command | {"patients": strangers}] if strangers else []

    def _arrivals(self) -> Iterator[Order]:
        doors: dict[tuple[str | None, str | None, bool], list[Card]] = defaultdict(list)
        for tag, trips in sorted(self.truth.trips.items()):
            if not (trip := trips[-1]).arrived and trip.due <= self.second:
                trip.arrived = True
                if trip.hospital is None or self.actors.simulates(trip.hospital):
                    door = trip.hospital, trip.other_destination, trip.walk_in
                    doors[door].append(self.onlooker.people[tag])
        for (to, elsewhere, walked), cards in doors.items():
            patients, licenses = [], []
            for card in cards:
                *earlier, trip = self.truth.trips[card.tag]
                trip.entered_as = self._read(card, f"door {to}")
                patients.append(
                    {"tag": trip.entered_as, "category": card.category if walked else None}
                )
                if to and not earlier:
                    licenses += self._license(card, trip.entered_as)
                    if self._happens(self.rates.transfers, f"transfer {card.tag}"):
                        self.truth.transfers_due[card.tag] = self.second + assumed._STAY_SECONDS
            where = {"hospital": to, "other_destination": elsewhere}
            how = {"mode": "walk_in"} if walked else {}
            arrival = {"type": "arrive", **where, **how, "patients": patients}
            for command in (arrival, *self._described(), *licenses):
                yield to or self.actors.field, command

    def _license(self, card: Card, open_record: str) -> list[Command]:
        """What a screen sends once its offer to fill in the open patient is taken."""
        if card.age < LICENSED_FROM or not self._happens(self.rates.licenses, f"id {card.tag}"):
            return []
        born = date(timezone.localdate().year - card.age, 1, 1)
        who = {"name": f"Drill Driver {card.tag}", "date_of_birth": born.isoformat()}
        sure = {"source": "Driver's license", "confirmed": True}
        return [{"type": "identify", "tag": open_record, **who, **sure}]

    def _transfers(self) -> Iterator[Order]:
        for tag, due in sorted(self.truth.transfers_due.items()):
            if due > self.second:
                continue
            del self.truth.transfers_due[tag]
            stay, random = self.truth.trips[tag][-1], self.world.random(f"sent on {tag}")
            others = [slug for slug in self.world.closest_ers if slug != stay.hospital]
            if not (stay.hospital and others):
                continue
            trip = Trip(hospital=random.choice(others[:3]), due=due + assumed._TRANSFER_SECONDS)
            self.truth.trips[tag].append(trip)
            command: Command = {"type": "set_disposition", "disposition": "transferred"}
            # A person at the receiving desk would not know to expect anyone without an order.
            if random.random() < assumed._ORDERS_IT or not self.actors.simulates(
                trip.hospital or ""
            ):
                trip.unit = f"Drill Transfer {sorted(self.truth.trips).index(tag) + 1}"
                minutes = assumed._TRANSFER_SECONDS / assumed.MINUTE / self.actors.speed
                command = {"type": "transfer_patient", "hospital": trip.hospital}
                command |= {"unit": trip.unit, "eta_minutes": minutes}
            yield stay.hospital, command | {"tag": stay.entered_as}
