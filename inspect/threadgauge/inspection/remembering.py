"""A mapping that an import has confirmed holds for that supplier's next sheets with the same headings."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.ledger.imports import Imported, Remembered, standing_imports
from threadgauge.ledger.names import key
from threadgauge.ledger.records import payload_of
from threadgauge.tables import TableOptions
from threadgauge.tables.words import key as heading_key

if TYPE_CHECKING:
    from threadgauge_db.log import Log


def recalled(log: "Log | None", supplier: str, asked: TableOptions) -> Iterator[tuple[int, Remembered, TableOptions]]:
    """The newest for each layout of the supplier, or of any, with its record, and with what is `asked` on top."""
    newest: dict[tuple[str, str], tuple[int, Remembered]] = {}
    for record in standing_imports(log) if log and not asked.afresh else ():
        earlier = payload_of(record, Imported).remembered
        if earlier and key(supplier) in ("", key(earlier.supplier)):
            newest[key(earlier.supplier), earlier.signature] = (record.sequence, earlier)
    own = set(map(_heading, asked.map))
    for sequence, earlier in sorted(newest.values(), reverse=True):
        if earlier.map or earlier.sheet_limits:
            mappings = (*(entry for entry in earlier.map if _heading(entry) not in own), *asked.map)
            yield (
                sequence,
                earlier,
                replace(asked, map=mappings, sheet_limits=asked.sheet_limits or earlier.sheet_limits),
            )


def _heading(entry: str) -> str:
    return heading_key(entry.rpartition("=")[0])


def remembered(record: int, earlier: Remembered) -> str:
    options = [f"--map '{entry}'" for entry in earlier.map]
    if earlier.sheet_limits:
        options.append("--sheet-limits")
    return (
        f"Read as remembered for {earlier.supplier}'s sheets with these headings (record {record}): "
        f"{' '.join(options)}. To do without, give --afresh."
    )
