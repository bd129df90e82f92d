import sys
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from mci.identity.retention import overdue
from mci.site.backups import explained
from mci.site.chores import purge


class Command(BaseCommand):
    help = "Purge names and free text from incidents quiet this many days, and calls as old."
    requires_system_checks = []  # They load every page, which this command has no use for.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--days", type=int, default=settings.MCI_RETENTION_DAYS or None)
        parser.add_argument("--dry-run", action="store_true")
        parser.add_argument(
            "--include-open", action="store_true", help="Purge open incidents too, without asking."
        )

    def handle(
        self, *, days: int | None, dry_run: bool, include_open: bool = False, **options: Any
    ) -> None:
        if days is None or not 0 <= days <= 36_500:
            raise CommandError("--days: Give a number from 0 to 36500.")
        with explained("The purge stopped. Check --data DIR or DATABASE_URL."):
            if not (dry_run or include_open):
                _ask_about_open_ones(days)
            incidents = list(overdue(days)) if dry_run else purge(days)
        for incident in incidents:
            self.stdout.write(f"{incident.pk}, declared {incident.created_at:%Y-%m-%d}")
        self.stdout.write(f"{'Would purge' if dry_run else 'Purged'} {len(incidents)} incidents.")


def _ask_about_open_ones(days: int) -> None:
    if not (count := overdue(days).filter(closed=False).count()):
        return
    warning = f"Incidents that are still open would lose their names for good: {count}."
    if not sys.stdin.isatty():
        raise CommandError(f"Nothing was purged. {warning} To go on, give --include-open.")
    try:
        answer = input(f"{warning} Type yes to purge them: ")
    except EOFError:
        answer = ""
    if answer.strip().lower() != "yes":
        raise CommandError("Nothing was purged.")
