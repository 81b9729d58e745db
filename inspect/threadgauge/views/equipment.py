"""The register's entries as rows of text."""

import re
from datetime import date

from threadgauge.ledger.equipment import BARRED, Equipment, Failure, Piece, Span, day_of
from threadgauge.local import clock

EQUIPMENT_HEADER = (
    *("ID", "Kind", "State", "Due", "Calibrated", "Certificate", "Serial"),
    *("U, mm", "Sizes, mm", "Description"),
)


def equipment_row(item: Equipment, day: date) -> tuple[str, ...]:
    state = item.state(day)
    sizes = " ".join(f"{size:f}" for size in item.sizes)
    cells = (item.due, item.calibrated, item.certificate, item.serial, item.uncertainty, sizes, item.description)
    return item.id, item.kind.value, state.upper() if state in BARRED else state.value, *(str(c or "") for c in cells)


HISTORY_HEADER = ("Logged", "By", *EQUIPMENT_HEADER, "Remark")


def history_rows(piece: Piece) -> list[tuple[str, ...]]:
    """Every entry, with its state on the day that it was logged."""
    extended = {each.record.sequence: each.certified for each in piece.extensions}
    rows = []
    for record, item in piece.history:
        remarks = []
        if record.sequence in extended:
            remarks.append(f"extended from {extended[record.sequence]}")
        if item.error is not None:
            remarks.append(f"error {item.error:+f} mm")
        cells = equipment_row(item, day_of(record.at))
        rows.append((clock.local(record.at), record.operator, *cells, ", ".join(remarks)))
    return rows


def span_text(span: Span) -> str:
    start = f"from {span.calibrated}" if span.calibrated else "from its first use"
    return f"{start} to {clock.local(span.until)}" if span.until else f"{start} on"


def quoted(id: str) -> str:
    """An ID as it is typed in a command."""
    return id if re.fullmatch(r"[\w./-]+", id) else f'"{id}"'


def calibrate_command(id: str) -> str:
    return f"`threadgauge equipment calibrate {quoted(id)} --due DATE`"


def earlier_errors(id: str, failure: Failure) -> list[str]:
    since = f"--since {failure.span.calibrated}" if failure.span.calibrated else "--all"
    return [
        f"An error of {error:+f} mm was recorded for this failure before. Unless that was a slip, the parts were "
        f"measured with it: `threadgauge equipment recall {quoted(id)} {since} --error={error:f}`."
        for error in failure.earlier
    ]


def unused_sizes(item: Equipment) -> str:
    return (
        f"The sizes of {item.id} are not used, since its kind is {item.kind}. If it is a wire set: "
        f"`threadgauge equipment update {quoted(item.id)} --kind wires`."
    )


def sized(item: Equipment) -> str:
    sizes = " ".join(f"{size:f}" for size in item.sizes)
    return f"{item.id} ({sizes} mm)"
