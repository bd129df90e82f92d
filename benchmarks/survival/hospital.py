"""One simulated hospital: its queues, and what the scene knows of it."""

from collections import defaultdict
from heapq import heapreplace

from benchmarks.survival.world import CROWDING, Emergency
from mci.incidents.advice.situation import COLORS, Color, Site

STALE_AFTER, CHASED_AFTER = 15, 2


class Hospital:
    def __init__(self, slug: str, truth: Emergency) -> None:
        self.slug, self.truth = slug, truth
        self._beds_free_at = {color: [0.0] * truth.beds[color] for color in COLORS}
        self._leaving: list[tuple[float, Color]] = []
        self._inbound = dict.fromkeys(COLORS, 0)
        self._answers_at: float | None = None
        self._answered_at = 0.0
        self._went_over = self._said_full = False
        # What the board shows
        self.polled_at: float | None = None
        self.free: dict[Color, int] | None = None
        self.first_total: dict[Color, int] = {}  # "No more" does not say how many beds it has.
        self.due: dict[Color, list[float]] = {color: [] for color in COLORS}
        self._due_from: dict[int, list[tuple[Color, float]]] = defaultdict(list)  # By scene.
        self.walk_ins = 0

    def poll(self, now: float) -> None:
        if self.polled_at is None:
            self.polled_at = now
            self._answers_at = now + max(self.truth.answers_in, self.truth.silent_for)

    def tick(self, now: float) -> None:
        """As in the product, it is asked again when its answer is stale or it has gone over."""
        if self._answers_at is not None and now >= self._answers_at:
            here = [color for leaves, color in self._leaving if leaves > now]
            self.free = {
                c: max(0, self.truth.beds[c] - here.count(c) - self._inbound[c]) for c in COLORS
            }
            for color in (color for color in COLORS if self.free[color]):
                self.first_total.setdefault(color, self.free[color] + len(self.due[color]))
            self._answers_at, self._answered_at = None, now
            self._said_full = self._went_over and not self.free["red"]
        elif self.free and self._answers_at is None:
            over = min(self.free.values()) < 0
            self._went_over |= over
            if over or self._is_stale(now):
                self._answers_at = now + self.truth.answers_in

    def expect(self, color: Color, eta: float, scene: int) -> None:
        self._due_from[scene].append((color, eta))
        self._inbound[color] += 1
        self.due[color].append(eta)
        if self.free:
            self.free[color] -= 1

    def receive(self, color: Color, now: float) -> float:
        """Returns when their treatment begins. Each color is first come, first served."""
        self._inbound[color] -= 1
        here = sum(leaves > now for leaves, _ in self._leaving)
        at_the_door = CROWDING * max(0, here - sum(self.truth.beds.values()))
        start = max(now + at_the_door, self._beds_free_at[color][0])
        heapreplace(self._beds_free_at[color], start + self.truth.stay[color])
        self._leaving.append((start + self.truth.stay[color], color))
        return start + self.truth.lost(color)

    def _is_stale(self, now: float) -> bool:
        return self.free is not None and now - self._answered_at >= STALE_AFTER

    def site(self, minutes: float, now: float, scene: int) -> Site:
        due = self._due_from[scene]
        unanswered = self.polled_at is not None and self.free is None
        return Site(
            slug=self.slug,
            minutes=minutes,
            comprehensive=True,
            trauma_level=self.truth.trauma_level,
            specialties=frozenset(),
            room=self.free and dict(self.free),
            used={color: len(due) for color, due in self.due.items()},
            limit=None,
            takes_unasked=False,
            walk_ins=self.walk_ins,
            polled=self.polled_at is not None,
            _due={c: tuple(eta - now for color, eta in due if color == c) for c in COLORS},
            _said_full=self._said_full,
            _stale=self._is_stale(now),
            _overdue=unanswered and now - (self.polled_at or 0) >= CHASED_AFTER,
        )
