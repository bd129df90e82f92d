"""Takes what is about other incidents out of an answer or a frame, before a guest gets it."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

Json = dict[str, Any]

# Stands for all other incidents together. A guest must still know how much room they have used.
ELSEWHERE = str(UUID(int=0))
# A part of the feed that is named neither here nor below does not reach a guest.
_OF_THE_REGION = ("consoles", "bypass", "directory_at", "worker_silent", "database_at")


def without_other_tags(answer: Json) -> Json:
    """For a page of events, or a batch's results."""
    for one in answer.get("events", []) + answer.get("results", []):
        one["warnings"] = [w for w in one["warnings"] if w["code"] != "tag_in_other_incident"]
    return answer


def own_feed(feed: Json, reach: Collection[UUID]) -> Json:
    ours = {str(id) for id in reach}
    incidents = [one | {"possibly_same_as": []} for one in feed["incidents"] if one["id"] in ours]
    with_us = {slug for one in incidents for slug in one["participants"]}
    return {name: feed[name] for name in _OF_THE_REGION} | {
        "incidents": incidents,
        "hospitals": {slug: _own_beds(beds, ours) for slug, beds in feed["hospitals"].items()},
        "guests": {slug: name for slug, name in feed["guests"].items() if slug in with_us},
    }


def _own_beds(beds: Json, ours: Collection[str]) -> Json:
    used: Json = {}
    for id, room in beds["used"].items():
        sums = used.setdefault(id if id in ours else ELSEWHERE, dict.fromkeys(room, 0))
        for color, count in room.items():
            sums[color] += count
    answered_in = beds["answered_in"] if beds["answered_in"] in (None, *ours) else ELSEWHERE
    return beds | {"used": used, "answered_in": answered_in, "still_coming_from": []}
