from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from mci.site.doctor import examine


class Command(BaseCommand):
    help = "Say what is wrong with this installation."
    requires_system_checks = []

    def handle(self, **options: Any) -> None:
        self.stdout.write(f"The data folder is {settings.MCI_DATA}. For another, give --data.")
        problems = 0
        for name, findings in examine().items():
            if not findings:
                self.stdout.write(f"ok       {name}")
            for finding in findings:
                problems += finding.serious
                mark = "PROBLEM" if finding.serious else "note"
                self.stdout.write(f"{mark:8} {name}: {finding.text}")
        if problems:
            raise CommandError(f"Problems found: {problems}.")
