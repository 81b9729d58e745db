"""Imports as they are stored: one record for the file, which its inspections follow directly."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec import Struct

from threadgauge.ledger.records import RecordKind, payload_of
from threadgauge.metrology.results import Verdict
from threadgauge.text import counted
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Remembered(Struct, frozen=True, omit_defaults=True):
    """How a supplier's sheets with these headings are read."""

    supplier: str
    signature: str  # of the headings
    map: tuple[str, ...] = ()
    sheet_limits: bool = False
    limits: tuple[str, ...] = ()  # that a sheet defined and someone confirmed, as --limit takes them


class Imported(Struct, frozen=True, omit_defaults=True):
    """The payload of an import's record."""

    file: str
    sha256: str
    verdicts: dict[Verdict, int]
    columns: dict[str, str]  # the file's heading for each of our names
    continues: tuple[int, ...] = ()  # the imports that had brought the file's other rows
    prefix: str = ""  # what was put before the names of its parts, to keep them apart from others
    remembered: Remembered | None = None
    extent: str | None = None  # the sheet, and what was left out of it. None if that was not recorded

    @property
    def rows(self) -> int:
        return sum(self.verdicts.values())

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{self.verdicts[v]} {v}" for v in reversed(Verdict) if v in self.verdicts)
        return f"{counted(self.rows, 'part')}: {counts}"


def rows_of(record: Record) -> Filter:
    """The filter for an import's inspections."""
    last = record.sequence + payload_of(record, Imported).rows
    return Filter((RecordKind.INSPECTION,), after=record.sequence, before=last + 1)


def standing_imports(log: "Log", sha256: str | None = None) -> Iterator[Record]:
    """Those that nobody has voided, oldest first."""
    return log.select(Filter((RecordKind.IMPORT,), subject=sha256, standing=True))


def whole_import(log: "Log", sha256: str, extent: str) -> Record | None:
    """The last import of this much of this very file, unless it or one that it continues was voided."""
    for record in reversed(list(standing_imports(log, sha256))):
        about = payload_of(record, Imported)
        earlier = map(log.get, about.continues)
        if about.extent in (None, extent) and not any(each and each.withdrawn_by for each in earlier):
            return record
    return None
