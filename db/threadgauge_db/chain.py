"""The hash chain. This format is promised for ever.

A record's hash is the SHA-256, in lower-case hexadecimal, of these values joined by one NUL byte each: the hash of the
record before it (64 zeros for the first), then its columns sequence, logged_at, id, kind, at, subject, lot, part,
designation, supplier, operator, verdict, equipment, withdraws and payload. Texts are UTF-8, numbers are decimal, a NULL
is empty, and the payload is its stored bytes. No value holds a NUL, so the bytes can be split in only one way.
"""

import re
from collections.abc import Sequence
from hashlib import sha256
from typing import Any

from threadgauge_db.errors import LogRefused
from threadgauge_db.packing import pack, unpack
from threadgauge_db.values import Entry, Record

START = "0" * 64
TEXTS = ("id", "kind", "at", "subject", "lot", "part", "designation", "supplier", "operator", "verdict", "equipment")
COLUMNS = ("sequence", "logged_at", *TEXTS, "withdraws", "payload", "hash")
LONGEST_KEY = 300  # characters: two keys of four-byte characters still fit in one entry of a PostgreSQL index
UNSTORABLE = re.compile("[\0\ud800-\udfff]")

Row = Sequence[Any]  # the values of COLUMNS

_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z", re.ASCII)


def digest(previous: str, row: Row) -> str | None:
    """The hash that a row must have, or None if it holds a value of a type or an encoding that no record has."""
    sequence, withdraws, payload = row[0], row[13], row[14]
    if type(sequence) is not int or not (withdraws is None or type(withdraws) is int):
        return None
    try:
        texts = "\0".join((previous, str(sequence), *row[1:13], "" if withdraws is None else str(withdraws), ""))
        canonical = texts.encode() + payload
    except (TypeError, UnicodeError):
        return None
    return sha256(canonical).hexdigest() if texts.count("\0") == 15 and 0 not in payload else None


def follows(previous: str, row: Row) -> bool:
    expected = digest(previous, row)
    return expected is not None and expected == row[15]


def seal(entry: Entry, sequence: int, logged_at: str, previous: str, packed: bool = False) -> Row:
    """Make the row that puts an entry after the record whose hash is `previous`."""
    row = _columns(entry, sequence, logged_at, pack(entry.payload) if packed else entry.payload)
    hash_ = digest(previous, row)
    longest = max(len(entry.id), len(entry.kind), len(entry.subject), len(entry.lot), len(entry.part)) if hash_ else 0
    if hash_ is None or longest > LONGEST_KEY or not (entry.id and entry.kind and _TIME.fullmatch(entry.at)):
        raise LogRefused(f"Nothing was logged: {_fault(entry)}.")
    return (*row, hash_)


def as_record(row: Row, withdrawn_by: int | None) -> Record:
    id_, kind, at, payload = row[2], row[3], row[4], unpack(row[14])
    return Record(
        id_, kind, at, payload, *row[5:14], sequence=row[0], logged_at=row[1], hash=row[15], withdrawn_by=withdrawn_by
    )


def _columns(entry: Entry, sequence: int, logged_at: str, payload: bytes) -> Row:
    return (
        sequence,
        logged_at,
        entry.id,
        entry.kind,
        entry.at,
        entry.subject,
        entry.lot,
        entry.part,
        entry.designation,
        entry.supplier,
        entry.operator,
        entry.verdict,
        entry.equipment,
        entry.withdraws,
        payload,
    )


def too_long(column: str, text: str) -> str:
    return f"the {column} {text[:40]!r}... has {len(text)} characters. Shorten it to {LONGEST_KEY}"


def _fault(entry: Entry) -> str:
    for name in TEXTS:
        text = getattr(entry, name)
        if not isinstance(text, str):
            return f"the {name} must be text, not {text!r}"
        if found := UNSTORABLE.search(text):
            return f"the {name} {text[:40]!r} holds U+{ord(found[0]):04X}, which is not a letter or sign. Remove it"
        if name in ("id", "kind", "subject", "lot", "part") and len(text) > LONGEST_KEY:
            return too_long(name, text)
    if not _TIME.fullmatch(entry.at):
        return f"the time {entry.at!r} must be written like 2026-12-21T12:00:00.000000Z"
    return "an entry needs an id, a kind, a payload of JSON bytes, and a whole number or None for what it withdraws"
