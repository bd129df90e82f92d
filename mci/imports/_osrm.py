"""Asks the table service of an OSRM server for drive times."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import TypeVar
from urllib.parse import urlsplit

from pydantic import BaseModel, NonNegativeFloat, ValidationError

from hospitals.travel import Latitude, Longitude, Position

TIMEOUT_SECONDS = 60
# Of sources, and of destinations. By default a server takes 100 places in all.
_BATCH = 50
_MOST_BYTES = 5_000_000

T = TypeVar("T")


class NoAnswer(Exception):
    """The message names the cause."""


class _Waypoint(BaseModel):
    location: tuple[Longitude, Latitude]


class _Answer(BaseModel, allow_inf_nan=False):
    code: str
    message: str = ""
    sources: list[_Waypoint] = []
    durations: list[list[NonNegativeFloat | None]] = []


class Osrm:
    def __init__(self, url: str) -> None:
        try:
            self._url = urlsplit(url.strip())
            self._port = self._url.port
            usable = self._url.scheme in ("http", "https") and self._url.hostname
        except ValueError:
            usable = False
        if not usable or self._url.query or self._url.username:
            raise NoAnswer(
                "Give the server's address as http://HOST:PORT or https://HOST/PATH, "
                "with no password or query."
            )

    def drives(
        self, starts: Sequence[Position], ends: Sequence[Position]
    ) -> Iterator[tuple[Position, list[float | None]]]:
        """For each start: the nearest place on a road, and the seconds from there to each end."""
        for some in _batches(starts):
            answers = [self._table(some, part) for part in _batches(ends)]
            for row, source in enumerate(answers[0].sources):
                lon, lat = source.location
                seconds = [figure for answer in answers for figure in answer.durations[row]]
                yield Position(lat=lat, lon=lon), seconds

    def _table(self, starts: Sequence[Position], ends: Sequence[Position]) -> _Answer:
        places = [f"{place.lon:.6f},{place.lat:.6f}" for place in (*starts, *ends)]
        numbers = [str(number) for number in range(len(places))]
        sources, destinations = ";".join(numbers[: len(starts)]), ";".join(numbers[len(starts) :])
        status, body = self._get(
            f"/table/v1/driving/{';'.join(places)}"
            f"?sources={sources}&destinations={destinations}&generate_hints=false"
        )
        try:
            answer = _Answer.model_validate_json(body)
        except ValidationError:
            raise NoAnswer(
                f"The answer (HTTP {status}) is not from OSRM. Check the address and the port."
            ) from None
        if answer.code != "Ok":
            advice = {
                "TooBig": " Start it with --max-table-size 100 or more.",
                "InvalidUrl": " Give its address alone, without /table or /route.",
            }.get(answer.code, "")
            raise NoAnswer(f"The server refused: {answer.code} ({answer.message[:200]}).{advice}")
        shape = [len(row) for row in answer.durations]
        if len(answer.sources) != len(starts) or shape != [len(ends)] * len(starts):
            raise NoAnswer("The server's table lacks some of the places that it was asked for.")
        return answer

    def _get(self, path: str) -> tuple[int, bytes]:
        # Not urllib, which follows redirects and proxies: only the named server is asked.
        connect = HTTPSConnection if self._url.scheme == "https" else HTTPConnection
        host, port = self._url.hostname or "", self._port or connect.default_port
        try:
            with closing(connect(host, port, timeout=TIMEOUT_SECONDS)) as connection:
                connection.request("GET", self._url.path.rstrip("/") + path)
                response = connection.getresponse()
                body = response.read(_MOST_BYTES)
        except TimeoutError:
            raise NoAnswer(
                f"{self._url.netloc} was silent for {TIMEOUT_SECONDS} seconds."
            ) from None
        except (HTTPException, OSError, UnicodeError) as fault:
            raise NoAnswer(f"{self._url.netloc} did not answer: {fault}.") from None
        if 300 <= response.status < 400:
            raise NoAnswer("The server redirects to another address. Give that one instead.")
        return response.status, body


def _batches(items: Sequence[T]) -> list[Sequence[T]]:
    return [items[start : start + _BATCH] for start in range(0, len(items), _BATCH)]
