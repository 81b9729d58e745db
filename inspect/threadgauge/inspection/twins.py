"""Parts of one lot whose names differ only in leading zeros: 01 at the bench, and 1 once a spreadsheet had it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.ledger.names import key, unpadded
from threadgauge.ledger.records import Inspection, RecordKind
from threadgauge.ledger.selection import widened
from threadgauge_db import Filter

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def standing_names(log: "Log", lot: str) -> list[str]:
    return list(log.distinct("part", widened(log, Filter((RecordKind.INSPECTION,), lot=lot, standing=True))))


def twin_among(names: Iterable[str], part: str) -> str:
    own = key(part)
    bare = unpadded(own)
    return next((name for name in names if key(name) != own and unpadded(key(name)) == bare), "")


def with_twin(inspection: Inspection, part: str, twin: str) -> Inspection:
    if not twin:
        return inspection
    remark = (
        f"Part {part} differs from this lot's part {twin} only in leading zeros, and they count as two parts. "
        "If they are one, void the record with the wrong name."
    )
    return replace(inspection, remarks=(*inspection.remarks, remark))
