from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from mci.site.celery import app


class Command(BaseCommand):
    help = "Run a Celery worker and beat, for deadlines and alerts. More than one is safe."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--concurrency", type=int, default=4)

    def handle(self, *, concurrency: int, **options: Any) -> None:
        if not settings.REDIS_URL:
            raise CommandError(
                "REDIS_URL is not set. Without it the server runs the timers itself."
            )
        app.worker_main(
            [
                "worker",
                "--beat",
                "--scheduler=celery.beat.Scheduler",  # Keeps no file: the schedule is fixed.
                f"--concurrency={concurrency}",
                "--loglevel=WARNING",
            ]
        )
