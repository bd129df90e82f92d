import time
from pathlib import Path
from typing import Any

from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser

from hospitals.directory import Directory
from mci.drills.actors import Cast
from mci.drills.cards import print_cards
from mci.drills.engine import FASTEST, Player, advance, create_drill
from mci.drills.models import Drill
from mci.drills.scenarios import FaultyScenario, read_scenario, shipped
from mci.drills.scorecard import score

INSTANT_TICK_SECONDS = 30


class Command(BaseCommand):
    help = "Play a drill, and print its scorecard. Give the server's --data DIR to watch it there."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("scenario", help=f"A file, or one of: {', '.join(shipped())}")
        parser.add_argument("--seed", type=int, default=1)
        parser.add_argument(
            "--speed", default="1", help=f"From 1 (real time) to {FASTEST}, or max."
        )
        parser.add_argument(
            "--person",
            action="append",
            default=[],
            metavar="PART",
            help="A part that a person takes: triage, transport, or a hospital's slug.",
        )
        parser.add_argument("--cards", type=Path, metavar="PDF", help="Write the cards, and stop.")

    def handle(
        self, *, seed: int, speed: str, person: list[str], cards: Path | None, **options: Any
    ) -> None:
        if not 0 <= seed < 2**31:
            raise CommandError("--seed: Give a number from 0 to 2147483647.")
        if speed != "max" and not (
            speed.replace(".", "", 1).isdecimal() and 1 <= float(speed) <= FASTEST
        ):
            raise CommandError(f"--speed: Give a number from 1 to {FASTEST}, or max.")
        if speed == "max" and person:
            raise CommandError("--speed: Nobody can keep up with max. Give a number.")
        call_command("migrate", verbosity=0, interactive=False)
        call_command("load_directory", verbosity=0)
        path = shipped().get(options["scenario"], Path(options["scenario"]))
        if not path.exists():
            raise CommandError(f"No such file: {path}. The scenarios are: {', '.join(shipped())}.")
        try:
            scenario = read_scenario(path)
        except FaultyScenario as fault:
            raise CommandError(fault) from None
        if cards:
            cards.write_bytes(print_cards(scenario, seed))
            return

        pace = FASTEST if speed == "max" else float(speed)
        drill = create_drill(scenario=scenario, seed=seed, cast=_cast(person), speed=pace)
        self.stdout.write(f"{scenario.title}: {scenario.size} patients, seed {seed}.")
        self.stderr.write(f"Watch or pause it at {drill.get_absolute_url()} on your server.", str)
        try:
            _play(drill, instant=speed == "max")
        except KeyboardInterrupt:
            Drill.objects.filter(pk=drill.pk).update(paused=True, from_terminal=False)
            self.stdout.write("Paused. Resume or end it on that page.")
        drill.refresh_from_db()
        for name, value in score(Player(drill)).lines():
            self.stdout.write(f"{name}: {value}")


def _cast(parts: list[str]) -> Cast:
    hospitals = [part for part in parts if part not in ("triage", "transport")]
    if unknown := set(hospitals) - set(Directory().hospitals):
        raise CommandError(
            f"--person: {', '.join(unknown)} is not triage, transport or a hospital."
        )
    return Cast(triage="triage" in parts, transport="transport" in parts, hospitals=hospitals)


def _play(drill: Drill, *, instant: bool) -> None:
    player = Player(drill)
    while not drill.finished:
        if instant and not drill.paused:
            player.tick(INSTANT_TICK_SECONDS)
        else:
            time.sleep(1)
            if not instant:
                advance(drill)
        drill.refresh_from_db(fields=["paused", "finished"])
