"""Lays a grid over the region and times each point's drives, more finely along rivers."""

from collections.abc import Iterable
from itertools import combinations, product
from math import ceil, cos, radians
from statistics import median

from hospitals._road_table import Figures
from hospitals._roads import MILES_PER_DEGREE, Spot, carried, disagree, position_of, spot_of
from hospitals.directory import Directory
from hospitals.travel import Position, miles_between, minutes_between
from mci.imports._osrm import NoAnswer, Osrm

MOST_POINTS = 5_000  # Of the grid. As many again may be added to it, and tablets must keep them.
OFF_ROAD_MILES = 0.3
_MARGIN_MILES = 2
_FINEST = 8  # A square may be halved three times.
_SPARE_POINTS = 1_000
_SLOWEST = 5  # Times the estimate. Walking takes about ten.

Node = tuple[int, int]  # North and east of the grid's corner, in the finest squares.


class Survey:
    def __init__(self, osrm: Osrm, directory: Directory, spacing: float) -> None:
        self.osrm, self.spacing = osrm, spacing
        self.figures: Figures = {}
        self.notes: list[str] = []
        self._hospitals = {
            slug: at for slug, one in directory.hospitals.items() if (at := one.position)
        }
        self._towns = [
            at for one in directory.departments.values() if one.active and (at := one.position)
        ]
        self._spots: dict[Node, Spot | None] = {}

    def run(self) -> Figures:
        self._drop_hospitals_off_the_map()
        # Transfers start at a hospital, and a scene with no position is put at its town.
        known = [*self._hospitals.values(), *self._towns]
        rows, columns = self._lay_grid(known)
        self._measure(known)
        self._check_speed()
        self._visit(product(range(0, rows + 1, _FINEST), range(0, columns + 1, _FINEST)))
        if not self.figures:
            raise NoAnswer("The server found no route to any hospital.")
        if blank := sum(spot is None for spot in self._spots.values()):
            self.notes.append(
                f"{blank:,} of the grid's {len(self._spots):,} points have no road within "
                f"{OFF_ROAD_MILES} miles, or no route."
            )
        self._refine(list(product(range(0, rows, _FINEST), range(0, columns, _FINEST))))
        return self.figures

    def _drop_hospitals_off_the_map(self) -> None:
        places = list(self._hospitals.values())
        roads = [road for road, _ in self.osrm.drives(places, places[:1])]
        for (slug, place), road in zip(list(self._hospitals.items()), roads, strict=True):
            if miles_between(place, road) > OFF_ROAD_MILES:
                del self._hospitals[slug]
        if not self._hospitals:
            raise NoAnswer("No hospital is near a road on the server's map. Is it of this region?")
        if off := len(places) - len(self._hospitals):
            self.notes.append(f"Hospitals with no road near them on the server's map: {off}.")

    def _lay_grid(self, known: list[Position]) -> Node:
        south, north = min(at.lat for at in known), max(at.lat for at in known)
        west, east = min(at.lon for at in known), max(at.lon for at in known)
        miles = MILES_PER_DEGREE, MILES_PER_DEGREE * cos(radians((south + north) / 2))
        self._corner = south - _MARGIN_MILES / miles[0], west - _MARGIN_MILES / miles[1]
        self._step = self.spacing / _FINEST / miles[0], self.spacing / _FINEST / miles[1]
        tall = (north - south) * miles[0] + 2 * _MARGIN_MILES
        wide = (east - west) * miles[1] + 2 * _MARGIN_MILES
        rows, columns = ceil(tall / self.spacing), ceil(wide / self.spacing)
        if (count := (rows + 1) * (columns + 1)) > MOST_POINTS:
            raise NoAnswer(
                f"The directory spans {tall:,.0f} by {wide:,.0f} miles, which is {count:,} points, "
                f"and the most is {MOST_POINTS:,}. Check its positions, or raise --spacing."
            )
        return rows * _FINEST, columns * _FINEST

    def _check_speed(self) -> None:
        ratios = [
            minutes / estimate
            for spot, drives in self.figures.items()
            for slug, minutes in drives.items()
            if (estimate := minutes_between(position_of(spot), self._hospitals[slug])) > 1
        ]
        if ratios and median(ratios) > _SLOWEST:
            raise NoAnswer(
                f"The server's times are {median(ratios):.0f} times the estimate. "
                "Prepare its map with the car profile."
            )

    def _visit(self, nodes: Iterable[Node]) -> None:
        new = sorted(set(nodes) - self._spots.keys())
        (south, west), (up, across) = self._corner, self._step
        places = [Position(lat=south + n * up, lon=west + e * across) for n, e in new]
        self._spots.update(zip(new, self._measure(places), strict=True))

    def _measure(self, places: list[Position]) -> list[Spot | None]:
        """Each is kept at its place on the road, so it lies on the bank that its figures are of."""
        spots: list[Spot | None] = []
        drives = self.osrm.drives(places, list(self._hospitals.values()))
        for place, (road, seconds) in zip(places, drives, strict=True):
            # Half minutes: finer would be no truer, and would take tablets longer to fetch.
            minutes = {
                slug: round(figure / 30) / 2
                for slug, figure in zip(self._hospitals, seconds, strict=True)
                if figure is not None
            }
            if minutes and miles_between(place, road) <= OFF_ROAD_MILES:
                self.figures.setdefault(spot_of(road), minutes)
                spots.append(spot_of(road))
            else:
                spots.append(None)
        return spots

    def _refine(self, squares: list[Node]) -> None:
        """Quarters the squares whose corners disagree, the worst first while points last."""
        most, side = len(self._spots) + max(len(self.figures), _SPARE_POINTS), _FINEST
        while side > 1:
            gaps = sorted(((self._gap(square, side), square) for square in squares), reverse=True)
            room = (most - len(self._spots)) // 5  # A square gains five points at most.
            side //= 2
            squares = [
                quarter for gap, square in gaps[:room] if gap for quarter in _corners(square, side)
            ]
            self._visit(corner for square in squares for corner in _corners(square, side))

    def _gap(self, square: Node, side: int) -> float:
        """The most minutes by which one corner's figure misleads at another, if that matters."""
        spots = {spot for node in _corners(square, side) if (spot := self._spots[node])}
        worst = 0.0
        for one, other in combinations(sorted(spots), 2):
            here, there = position_of(one), position_of(other)
            for slug in self.figures[one].keys() & self.figures[other].keys():
                guess = carried(self.figures[one][slug], here, there, self._hospitals[slug])
                least, most = sorted([guess, self.figures[other][slug]])
                if disagree(least, most):
                    worst = max(worst, most - least)
        return worst


def _corners(square: Node, side: int) -> list[Node]:
    return [(square[0] + north, square[1] + east) for north, east in product((0, side), repeat=2)]
