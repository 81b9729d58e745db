"""The plain values that go into the log and come out of it."""

from collections.abc import Callable
from datetime import UTC, datetime

from msgspec import Struct

Progress = Callable[[int, int], None]  # told how much is done, and of how much
OnUpgrade = Callable[[str, int, int], None]  # told the same, after a sentence about the step


def timestamp(moment: datetime) -> str:
    """Write a time as the log keeps it, so that the order of the texts is the order of the times.

    >>> timestamp(datetime.fromisoformat("2026-12-21T13:00+01:00"))
    '2026-12-21T12:00:00.000000Z'
    """
    return moment.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")


class Entry(Struct, frozen=True):
    """Something to be logged. The payload tells all of it; the other fields are what it can be found by."""

    id: str  # unique, so that a retry is stored exactly once
    kind: str
    at: str  # when it happened, as `timestamp` writes it
    payload: bytes  # a JSON object
    subject: str = ""  # the key of a plan, a piece of equipment, a lot or a file
    lot: str = ""
    part: str = ""
    designation: str = ""
    supplier: str = ""
    operator: str = ""
    verdict: str = ""
    equipment: str = ""  # names joined as |MIC-1|WIRES-2|
    withdraws: int | None = None  # the sequence number of the record that this one voids or supersedes


class Record(Entry, frozen=True, kw_only=True):
    """An entry that is in the log."""

    sequence: int
    logged_at: str
    hash: str
    withdrawn_by: int | None = None  # not stored: found on reading


class Filter(Struct, frozen=True):
    """Which records to read. Texts match exactly: None means any, and "" means empty."""

    kinds: tuple[str, ...] = ()
    subject: str | None = None
    lot: str | None = None
    part: str | None = None
    designation: str | None = None
    supplier: str | None = None
    operator: str | None = None
    verdict: str | None = None
    equipment: str | None = None  # one name
    since: str | None = None  # on `at`, inclusive
    until: str | None = None  # on `at`, exclusive
    after: int | None = None  # on `sequence`, exclusive
    before: int | None = None  # on `sequence`, exclusive
    standing: bool = False  # leave out withdrawn records
    # Groups of (column, spelling, spelling, ...): where the column's value above is in a group, all of it match.
    aliases: tuple[tuple[str, ...], ...] = ()


class Head(Struct, frozen=True):
    """The end of the chain: how many records it has, and the hash of the last."""

    records: int
    hash: str


class Verification(Struct, frozen=True):
    """What a check of the whole log found. `records` and `head` tell how far the chain holds."""

    ok: bool
    records: int
    head: str
    first_bad: int | None = None  # None also when the problem lies in no one record
    problem: str = ""
