from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from mci.identity.retention import overdue
from mci.site.chores import purge


class Command(BaseCommand):
    help = "Purge names and free text from incidents quiet this many days, and calls as old."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--days", type=int, default=settings.MCI_RETENTION_DAYS or None)
        parser.add_argument("--dry-run", action="store_true")

    def handle(self, *, days: int | None, dry_run: bool, **options: Any) -> None:
        if days is None or not 0 <= days <= 36_500:
            raise CommandError("--days: Give a number from 0 to 36500.")
        incidents = list(overdue(days)) if dry_run else purge(days)
        for incident in incidents:
            self.stdout.write(f"{incident.pk}, declared {incident.created_at:%Y-%m-%d}")
        self.stdout.write(f"{'Would purge' if dry_run else 'Purged'} {len(incidents)} incidents.")
