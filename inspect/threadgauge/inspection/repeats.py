"""Whether a file repeats an earlier import: it has grown, was saved again, or only happens to agree with it.

Rows without names can be told apart by nothing but their readings, and two real parts may read the same. So a row is
never recognised alone, but only as one of a file that agrees with the earlier one beyond chance, or has its name.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from enum import Enum, auto
from math import exp, lgamma, log
from typing import NamedTuple

BEYOND_CHANCE = 1e-4
UNLIKELY = 0.05


class Mark(NamedTuple):
    """What a row is recognised by."""

    part: str  # the key of its name in the file, if it has one
    readings: Hashable


class Likeness(Enum):
    OTHER = auto()
    UNCLEAR = auto()  # it may be the earlier file, or other parts that read the same
    SAME_BY_NAME = auto()  # the earlier file, as far as its name and its rows tell
    SAME = auto()  # the earlier file, beyond chance


def likeness(old: Sequence[Mark], new: Sequence[Mark], same_name: bool) -> Likeness:
    """What the rows of a file are to those of an earlier one.

    >>> rows = [Mark("", reading) for reading in range(10)]
    >>> likeness(rows[:9], rows, same_name=False).name, likeness(rows[:5], rows[4:], same_name=True).name
    ('SAME', 'OTHER')
    >>> likeness(rows[:1] * 9, rows[:1] * 10, same_name=False).name
    'UNCLEAR'
    """
    shared, shorter = (Counter(old) & Counter(new)).total(), min(len(old), len(new))
    if 2 * shared <= shorter:
        return Likeness.OTHER
    in_place, alike = _in_place(old, new), _chance_of_a_pair(old, new)
    in_order = len(old) if _is_within(old, new) else in_place
    chance = min(
        _chance(len(old), len(new), in_order, alike, orders=0),
        _chance(len(old), len(new), shared, alike, orders=lgamma(shared + 1)),
    )
    if chance < BEYOND_CHANCE:
        return Likeness.SAME
    with_insertions = in_order == len(old) and len(new) <= 2 * len(old) + 1
    if same_name and (chance < UNLIKELY or 2 * in_place > shorter or with_insertions):
        return Likeness.SAME_BY_NAME
    if shared == len(old) and (same_name or chance < UNLIKELY or in_place == shared):
        return Likeness.UNCLEAR
    return Likeness.OTHER


def _in_place(old: Sequence[Mark], new: Sequence[Mark]) -> int:
    """How many rows agree where they stand, or before and after one gap."""

    def run(pairs: Iterable[tuple[Mark, Mark]]) -> int:
        return next((count for count, (one, other) in enumerate(pairs) if one != other), shorter)

    shorter = min(len(old), len(new))
    ends = run(zip(old, new, strict=False)) + run(zip(reversed(old), reversed(new), strict=False))
    return max(min(ends, shorter), sum(one == other for one, other in zip(old, new, strict=False)))


def _is_within(old: Sequence[Mark], new: Sequence[Mark]) -> bool:
    rest = iter(new)
    return all(mark in rest for mark in old)


def _chance_of_a_pair(*files: Sequence[Mark]) -> float:
    """That two parts read the same, going by the pairs within each file and one more that is taken to agree."""
    equal = pairs = 1
    for rows in files:
        equal += sum(count * (count - 1) // 2 for count in Counter(mark.readings for mark in rows).values())
        pairs += len(rows) * (len(rows) - 1) // 2
    return equal / pairs


def _chance(old: int, new: int, agreeing: int, alike: float, orders: float) -> float:
    """An upper bound on the chance that so many rows of two unrelated files agree: the ways, times that of one.

    `orders` is the logarithm of the number of orders in which they may come.
    """

    def ways(rows: int) -> float:
        return lgamma(rows + 1) - lgamma(agreeing + 1) - lgamma(rows - agreeing + 1)

    return exp(min(0, ways(old) + ways(new) + orders + agreeing * log(alike)))
