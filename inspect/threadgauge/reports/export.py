"""Inspections as CSV, XLSX, JSON Lines or Q-DAS DFQ. Every format streams, and appears only when it is whole."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import StrEnum
from functools import lru_cache, partial
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger import audit
from threadgauge.ledger.lot_state import LotState
from threadgauge.ledger.lots import find_lot
from threadgauge.ledger.records import Inspection, RecordKind, payload_of
from threadgauge.ledger.selection import inspections, voids_in_part, widened
from threadgauge.ledger.standing import OF_PARTS
from threadgauge.local.files import replacing
from threadgauge.reports.dfq import write_dfq
from threadgauge.reports.output import NO_MATCH, require_replaceable
from threadgauge.reports.seen import Seen, seen_as
from threadgauge.reports.spreadsheet import write_csv, write_xlsx
from threadgauge.reports.wholes import PAGE, Whole, Wholes
from threadgauge.views.as_json import logged_json, place_json
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Format(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"
    JSONL = "jsonl"
    DFQ = "dfq"


def format_of(output: Path, given: str | None = None) -> Format:
    """The format that was asked for, or else that of the suffix. The two may not contradict each other."""
    suffix = output.suffix.lower().removeprefix(".")
    name = (given or suffix).lower()
    if name not in list(Format):
        raise InputError(
            f"There is no export as {name or output.name!r}. End the name in .csv, .xlsx, .jsonl or .dfq, "
            "or give one of these as --format."
        )
    if suffix in list(Format) and suffix != name:
        raise InputError(f"{output.name} would not open, since it would hold {name}. End its name in .{name}.")
    return Format(name)


def export(
    log: "Log",
    where: Filter,
    output: Path,
    format: str | None = None,
    *,
    decimal_comma: bool = False,
    progress: audit.Progress | None = None,
) -> int:
    """Write the inspections that match, and return their number. DFQ leaves out what is withdrawn; the rest mark it."""
    format = format_of(output, format)
    if decimal_comma and format in (Format.JSONL, Format.DFQ):
        raise InputError(f"A {format} file always has decimal points. Leave out --decimal-comma.")
    require_replaceable(log, output)
    last, count = log.head().records, 0
    where = replace(where, before=min(where.before or last + 1, last + 1))

    def stream() -> Iterator[tuple[Seen, Whole]]:
        nonlocal count
        for seen, whole in _with_wholes(log, where, last):
            if format is Format.DFQ and seen.gone:
                continue
            if progress and count % 1000 == 0:
                progress(seen.record.sequence, last)
            count += 1
            yield seen, whole

    found = stream()
    if (first := next(found, None)) is None:
        withdrawn = "Every inspection that matches is voided or superseded, and DFQ cannot mark that. Choose XLSX."
        raise InputError(withdrawn if any(inspections(log, where, limit=1)) else NO_MATCH)
    with replacing(output) as scratch:
        if format is Format.CSV:
            write_csv(chain([first], found), scratch, decimal_comma)
        else:
            writers = {Format.XLSX: write_xlsx, Format.JSONL: _write_jsonl, Format.DFQ: write_dfq}
            writers[format](chain([first], found), scratch)
    if progress:
        progress(last, last)
    return count


def _with_wholes(log: "Log", where: Filter, last: int) -> Iterator[tuple[Seen, Whole]]:
    """Each inspection that matches, with its part's standing as of the record `last`."""

    def namesakes(page: list[Record]) -> list[Record]:
        return [record for record in log.namesakes(page) if record.kind in OF_PARTS and record.sequence <= last]

    where = widened(log, replace(where, kinds=(RecordKind.INSPECTION,)))
    wholes = Wholes(namesakes, partial(find_lot, log), partial(LotState.read, log))
    voids, records = voids_in_part(log, where), log.select(where)

    @lru_cache(maxsize=1024)
    def batch_of(name: str) -> str:
        with suppress(InputError):  # a label that fits two opened lots belongs to neither
            if lot := find_lot(log, name):
                return lot.delivery.batch
        return ""

    while page := list(islice(records, PAGE)):
        wholes.prepare(page)
        for record in page:
            withdrawal = audit.withdrawal(log, record)
            seen = seen_as(record, payload_of(record, Inspection), voids.get(record.sequence, ()), withdrawal)
            whole, batch = wholes.of(seen), batch_of(record.lot)
            yield seen, whole._replace(batch=batch) if batch else whole


def _write_jsonl(found: Iterable[tuple[Seen, Whole]], path: Path) -> None:
    encode = msgspec.json.Encoder(decimal_format="number").encode
    with path.open("wb") as file:
        for seen, whole in found:
            how = None
            if withdrawal := seen.withdrawal:
                by = withdrawal.record
                how = {"action": withdrawal.action, "by": by.operator, "at": by.logged_at, "reason": withdrawal.reason}
            about = logged_json(seen)
            about.update(withdrawal=how, standing=whole.verdict, still_standing=list(map(place_json, seen.kept)))
            about["supplier_batch"] = whole.batch
            line = encode(about)
            if not line.isascii():
                for sign in "\x85\u2028\u2029":  # some readers end a line at these
                    line = line.replace(sign.encode(), b"\\u%04x" % ord(sign))
            file.write(line + b"\n")
