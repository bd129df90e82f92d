"""Travel time, estimated from distance. A road time or a crew's own figure overrides it."""

from math import asin, cos, radians, sin, sqrt
from typing import Annotated

from django.conf import settings
from pydantic import Field

from triage.values import Input, Number

EARTH_RADIUS_MILES = 3958.8

Latitude = Annotated[Number, Field(ge=-90, le=90)]
Longitude = Annotated[Number, Field(ge=-180, le=180)]


class Position(Input):
    lat: Latitude
    lon: Longitude


def miles_between(a: Position, b: Position) -> float:
    """In a straight line, by the haversine formula."""
    north = sin(radians(b.lat - a.lat) / 2) ** 2
    east = cos(radians(a.lat)) * cos(radians(b.lat)) * sin(radians(b.lon - a.lon) / 2) ** 2
    return 2 * EARTH_RADIUS_MILES * asin(min(1, sqrt(north + east)))


def minutes_per_mile() -> float:
    """Driving minutes for each straight-line mile."""
    return float(60 * settings.MCI_ROAD_FACTOR / settings.MCI_AMBULANCE_MPH)


def minutes_between(a: Position, b: Position) -> float:
    return round(miles_between(a, b) * minutes_per_mile(), 1)
