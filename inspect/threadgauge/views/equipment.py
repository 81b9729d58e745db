"""The register's entries as rows of text."""

from datetime import date

from threadgauge.ledger.equipment import BARRED, Equipment

EQUIPMENT_HEADER = (
    *("ID", "Kind", "State", "Due", "Calibrated", "Certificate", "Serial"),
    *("U, mm", "Sizes, mm", "Description"),
)


def equipment_row(item: Equipment, day: date) -> tuple[str, ...]:
    state = item.state(day)
    sizes = " ".join(f"{size:f}" for size in item.sizes)
    cells = (item.due, item.calibrated, item.certificate, item.serial, item.uncertainty, sizes, item.description)
    return item.id, item.kind.value, state.upper() if state in BARRED else state.value, *(str(c or "") for c in cells)
