"""A delivery's certificates and photos, as the log keeps them."""

import hashlib
from typing import TYPE_CHECKING

from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.ledger.records import RecordKind, payload_of
from threadgauge_db import Filter, LogRefused, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Attachment(Struct, frozen=True, omit_defaults=True):
    """The payload of an attachment's record. Its bytes follow directly, in records small enough to read by the page."""

    file: str
    sha256: str
    size: int
    pieces: int
    note: str = ""


class Content(Struct, frozen=True):
    data: bytes


def attachments(log: "Log", lot: str) -> list[tuple[Record, Attachment]]:
    records = log.select(Filter(kinds=(RecordKind.ATTACHMENT,), lot=lot))
    return [(record, payload_of(record, Attachment)) for record in records]


def find_attachment(log: "Log", lot: str, wanted: str) -> tuple[Record, Attachment]:
    """By its file's name, or by the number of its record where two have one name."""
    every = attachments(log, lot)
    found = [pair for pair in every if wanted.casefold() in (pair[1].file.casefold(), str(pair[0].sequence))]
    if len(found) != 1:
        listed = ", ".join(f"{each.file} (record {record.sequence})" for record, each in found or every) or "none"
        cause = f"several attachments {wanted!r}. Give one's record number" if found else f"no attachment {wanted!r}"
        raise InputError(f"Lot {lot} has {cause}. It has: {listed}.")
    return found[0]


def content_of(log: "Log", record: Record, attachment: Attachment) -> bytes:
    where = Filter((RecordKind.CONTENT,), after=record.sequence, before=record.sequence + attachment.pieces + 1)
    data = b"".join(payload_of(piece, Content).data for piece in log.select(where))
    if hashlib.sha256(data).hexdigest() != attachment.sha256:
        raise LogRefused(f"The log's copy of {attachment.file} was altered. Check it with `threadgauge log verify`.")
    return data
