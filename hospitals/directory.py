"""Reading the directory."""

from collections.abc import Mapping
from functools import cached_property

from hospitals._roads import RoadTime, road_times
from hospitals.models import Department, Hospital, Kind, Organization
from hospitals.travel import Position, minutes_between
from triage.chart import Specialty
from triage.destination import Candidate


class Directory:
    """The directory by slug. Each table is read once, so make one for each request."""

    @cached_property
    def organizations(self) -> dict[str, Organization]:
        return Organization.objects.defer("shipped").in_bulk(field_name="slug")

    @cached_property
    def hospitals(self) -> dict[str, Hospital]:
        return Hospital.objects.defer("shipped").in_bulk(field_name="slug")

    @cached_property
    def departments(self) -> dict[str, Department]:
        return Department.objects.defer("shipped").in_bulk(field_name="slug")

    @cached_property
    def rhcc(self) -> str | None:
        return next((o.slug for o in self.organizations.values() if o.kind == Kind.RHCC), None)

    def label(self, slug: str) -> str:
        return self.organizations[slug].label

    def travel_minutes(self, origin: Position | None) -> dict[str, float]:
        """To each hospital that has a position: by road where known, or else the estimate."""
        if not origin:
            return {}
        by_road = self.road_times(origin)
        return {
            slug: by_road[slug].minutes if slug in by_road else minutes_between(origin, position)
            for slug, position in self._positions.items()
        }

    def road_times(self, origin: Position | None) -> Mapping[str, RoadTime]:
        """Those of `travel_minutes` that come from the imported table."""
        if not origin:
            return {}
        if origin not in self._road_times:
            self._road_times[origin] = road_times(origin, self._positions)
        return self._road_times[origin]

    @cached_property
    def _road_times(self) -> dict[Position, dict[str, RoadTime]]:
        return {}

    @cached_property
    def _positions(self) -> dict[str, Position]:
        return {slug: at for slug, one in self.hospitals.items() if (at := one.position)}

    def candidates(self, minutes: Mapping[str, float]) -> list[Candidate]:
        """Those of the named hospitals that the trauma chart may answer with."""
        return [
            Candidate(slug, minutes[slug], hospital.trauma_level, _specialties(hospital))
            for slug, hospital in self.hospitals.items()
            if slug in minutes and hospital.is_comprehensive
        ]


def _specialties(hospital: Hospital) -> frozenset[Specialty]:
    known: dict[Specialty, bool | None] = {
        "pediatric": hospital.pediatric,
        "obstetric": hospital.obstetric,
    }
    return frozenset(specialty for specialty, capable in known.items() if capable)
