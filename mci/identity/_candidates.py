"""Picks from the index the few people who are worth weighing, however many it holds.

The SQL is written out because the ORM cannot put a limit on each key of a list.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from django.db import connection

from mci.identity._asking import Asked, Clue
from mci.identity._card import BORN, CODE, HALF_NAMED, SEX, SOUND, WORD, age_keys
from mci.identity._likeness import SHORTEST_PART
from mci.identity._models import Term
from mci.identity._traits import widened

ENOUGH = 24  # From one way of looking. It is more than are shown, to tell when there are more.
MOST = 120
KEYS_PER_WORD = 16
COUNT_UP_TO = 500
_PER_STATEMENT = 900  # An old SQLite takes 999 parameters.
_TERMS = Term._meta.db_table


@dataclass
class _Group:
    """The keys in use that one clue may be filed under, closest first."""

    keys: list[str]
    size: int

    def closest(self) -> "_Group":
        return _Group(self.keys[:1], self.size)


def candidates(asked: Asked, *, drill: bool | None) -> set[int]:
    """Real people come before a drill's, and the newest first. `drill` asks for one kind alone."""
    found: set[int] = set()
    tried: list[list[_Group]] = []
    for groups in _ways(asked):
        if groups and groups not in tried and len(found) < MOST:
            tried.append(groups)
            found |= _under_all(groups, drill)
    return found


def _ways(asked: Asked) -> Iterator[list[_Group]]:
    """Sets of clues that one person may answer to, the most telling first."""
    words = [_keys_for(clue) for clue in asked.telling]
    idle = [[WORD + c.text] for c in asked.clues if c.idle and not c.never_a_name]
    runs = [[WORD + run.text] for run, _ in asked.runs]
    codes = [[CODE + key for key in sorted(keys, key=_looser)] for keys in asked.codes.values()]
    born = [[f"{BORN}{asked.born}"]] if asked.born else []
    sex = [[SEX + asked.sex]] if asked.sex else []
    age = (
        [[*dict.fromkeys([*age_keys(asked.age), *age_keys(widened(asked.age))])]]
        if asked.age
        else []
    )
    kinds = [words, idle, runs, codes, born, sex, age, [[HALF_NAMED]]]
    sizes = _sizes({key for kind in kinds for keys in kind for key in keys})

    def groups(kind: list[list[str]]) -> list[_Group]:
        used = ([key for key in keys if key in sizes] for keys in kind)
        return [_group(keys, sizes) for keys in used if keys]

    for clue, keys in zip(asked.telling, words, strict=True):
        keys[:] = sorted(filter(sizes.__contains__, keys), key=lambda key: -_closeness(clue, key))
    said, traits = groups(words) + groups(born), groups(sex + age)
    yield from ([group] for group in groups(codes))
    if said:
        yield [group.closest() for group in said] + traits
        yield [group.closest() for group in said]
    # Whoever is under a rare clue is weighed, so only the common ones need to be paired.
    every = said + groups(runs + idle)
    yield from ([group] for group in every if group.size <= ENOUGH)
    common = [group for group in every if group.size > ENOUGH]
    if all(group.size > ENOUGH for group in said):
        yield said
    pairs = sorted(combinations(common, 2), key=lambda pair: pair[0].size + pair[1].size)
    yield from map(list, pairs)
    for half_named in groups([[HALF_NAMED]]):
        yield from ([group, half_named] for group in common)
    yield from ([group] for group in groups(runs + born))
    if len(asked.telling) < 2 or asked.details.keys() & {
        c.root for c in asked.telling if c.feature
    }:
        yield from ([group, *traits] for group in common)
    if groups(age):
        yield traits
        yield groups(age)


def _looser(key: str) -> bool:
    return not key.startswith("=")


def _group(keys: list[str], sizes: dict[str, int]) -> _Group:
    keys = keys[:KEYS_PER_WORD]
    return _Group(keys, sum(sizes[key] for key in keys))


def _keys_for(clue: Clue) -> list[str]:
    own = [WORD + clue.root, WORD + clue.text]
    if clue.feature:
        return [*dict.fromkeys(own)]
    others = [WORD + word for word in sorted(clue.spellings())] + _longer(clue.text)
    return [*dict.fromkeys([*own, *others, *(SOUND + sound for sound in clue.sounds())])]


def _closeness(clue: Clue, key: str) -> float:
    if key.startswith(SOUND):
        return 0.75 if key[1:] == clue.sound else 0.1
    if key[1:] == clue.root:
        return 2 if clue.feature else 0.99 + (clue.root == clue.text)
    return clue.like(key[1:])


def _longer(start: str) -> list[str]:
    """Some keys for words that begin so. A range, since LIKE would not use the index."""
    if len(start) < SHORTEST_PART or not start.isalpha():
        return []
    terms = Term.objects.filter(key__gte=f"{WORD}{start}a", key__lte=WORD + start + "z" * 9)
    return list(terms.order_by("key").values_list("key", flat=True)[:ENOUGH])


def _sizes(keys: set[str]) -> dict[str, int]:
    """How many people each key in use finds, as far as that is worth counting."""
    sizes: dict[str, int] = {}
    ordered = sorted(keys)
    with connection.cursor() as cursor:
        for start in range(0, len(ordered), _PER_STATEMENT):
            some = ordered[start : start + _PER_STATEMENT]
            # Few are in use. Without the last test, PostgreSQL expects to count every one, and
            # spends far longer compiling the statement than running it.
            cursor.execute(
                f"""WITH sought (word) AS (VALUES {", ".join(["(%s)"] * len(some))})
                SELECT word, (SELECT COUNT(*) FROM (
                    SELECT 1 FROM {_TERMS} WHERE "key" = word LIMIT {COUNT_UP_TO}) AS few)
                FROM sought WHERE 1 = (
                    SELECT 1 FROM {_TERMS} WHERE "key" = word ORDER BY drill LIMIT 1)""",
                some,
            )
            sizes |= {key: size for key, size in cursor.fetchall() if size}
    return sizes


def _under_all(groups: list[_Group], drill: bool | None) -> set[int]:
    """Walks the rarest group's people, and stops once enough of them are in all the others."""
    rarest, *others = sorted(groups, key=lambda group: group.size)
    conditions = [
        f"""EXISTS (SELECT 1 FROM {_TERMS} AS o WHERE o.person_id = t.person_id
        AND o.drill = t.drill AND o."key" IN ({", ".join(["%s"] * len(group.keys))}))"""
        for group in others
    ]
    values: list[str | bool] = [key for group in others for key in group.keys]
    if drill is not None:
        conditions.append("t.drill = %s")
        values.append(drill)
    sql = f"""SELECT person_id FROM {_TERMS} AS t
        WHERE {" AND ".join(['t."key" = %s', *conditions])}
        ORDER BY t.drill, t.person_id DESC LIMIT {ENOUGH}"""
    found: set[int] = set()
    with connection.cursor() as cursor:
        for key in rarest.keys:
            if len(found) < ENOUGH:
                cursor.execute(sql, [key, *values])
                found.update(person for (person,) in cursor.fetchall())
    return found
