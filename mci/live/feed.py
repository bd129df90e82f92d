"""What every screen knows of the region, even with no incident open."""

from datetime import datetime
from typing import Literal

from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Max, Min
from django.utils import timezone

from hospitals.directory import Directory
from hospitals.models import Hospital, Kind, Organization
from mci.alerts.models import Console, Pulse
from mci.incidents._beds import Beds, regions_beds
from mci.incidents.reading import IncidentListing, open_incidents
from triage.values import Output


class Feed(Output):
    incidents: list[IncidentListing]
    consoles: dict[str, Literal["attended", "muted"]]  # Those not named are unattended.
    bypass: list[str]
    directory_at: datetime | None  # When it changes, a screen fetches the directory again.
    worker_silent: bool
    database_at: datetime | None = None  # A restore changes it, and what a screen holds is void.
    hospitals: dict[str, Beds] = {}  # Over all real incidents.
    guests: dict[str, str] = {}  # The labels of those in open incidents, by slug.


def read_feed() -> Feed:
    recently = timezone.now() - Console.ATTENDED_FOR
    consoles = Console.objects.filter(open_at__gte=recently).order_by("pk")
    directory = Directory()
    idle = {slug: Beds() for slug, hospital in directory.hospitals.items() if hospital.active}
    incidents = open_incidents()
    slugs = [slug for one in incidents for slug in one.participants if slug.startswith("guest-")]
    guests = Organization.objects.filter(slug__in=slugs).order_by("pk")
    listed = Organization.objects.exclude(kind=Kind.GUEST)
    return Feed(
        guests=dict(guests.values_list("slug", "name")),
        hospitals=idle | regions_beds(directory),
        incidents=incidents,
        consoles={
            slug: "attended" if audible_at and audible_at >= recently else "muted"
            for slug, audible_at in consoles.values_list("organization__slug", "audible_at")
        },
        bypass=list(Hospital.objects.filter(on_bypass=True).values_list("slug", flat=True)),
        directory_at=listed.aggregate(at=Max("updated_at"))["at"],
        database_at=MigrationRecorder.Migration.objects.aggregate(at=Min("applied"))["at"],
        worker_silent=Pulse.worker_is_missed(),
    )
