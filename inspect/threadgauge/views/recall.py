"""A recall, and its rows of text."""

from decimal import Decimal
from typing import Any

from msgspec import Struct
from msgspec.structs import asdict

from threadgauge.local import clock
from threadgauge.metrology.results import Verdict
from threadgauge.quality.sampling import Decision
from threadgauge.text import counted
from threadgauge.units import Unit

PART_HEADER = ("Record", "Measured", "Lot", "Part", "Thread", "Verdict", "With the error")
LOT_HEADER = ("Lot", "Passed", "Overturned", "Disposition", "With the error")
_UNKNOWN = "not known"


class Recalled(Struct, frozen=True):
    """One part. Its verdicts are those of its whole standing."""

    sequence: int  # the last of `records`
    at: str
    lot: str
    part: str
    designation: str
    verdict: Verdict
    corrected: Verdict | None  # None where no error is known, or the part cannot be judged with it
    records: tuple[int, ...]  # that were made with the equipment
    withdrawn: bool = False  # all of those are voided or superseded
    simulated: bool = False

    @property
    def overturned(self) -> bool:
        return self.corrected not in (None, self.verdict)


class RecalledLot(Struct, frozen=True):
    lot: str
    passed: int
    overturned: int
    disposition: str  # empty for a plain label, "open" for a lot not yet closed
    corrected: Decision | None


class Recall(Struct, frozen=True):
    equipment: str
    since: str | None
    until: str | None
    error: Decimal | None  # mm; the latest, where several failures are covered
    parts: list[Recalled]
    lots: list[RecalledLot]
    others: list[Recalled]  # that need nothing: their records are withdrawn, or they failed and that is not overturned
    notes: list[str]


def summary(found: Recall) -> str:
    passed = sum(part.verdict is Verdict.PASS for part in found.parts)
    period = "".join(f" {word} {clock.local(at)}" for word, at in (("from", found.since), ("to", found.until)) if at)
    lines = [f"{found.equipment} passed {counted(passed, 'part')}{period}, in {counted(len(found.lots), 'lot')}."]
    if more := len(found.parts) + len(found.others) - passed:
        lines.append(f"It was used on {more} more.")
    if found.error is None and not any(part.corrected for part in found.parts):
        lines.append("No error is known, so no verdict was worked out again.")
    else:
        error = "What was found" if found.error is None else f"An error of {found.error:+f} mm"
        overturned = counted(sum(part.overturned for part in found.parts), "verdict")
        if unknown := sum(part.corrected is None for part in found.parts):
            lines.append(f"{counted(unknown, 'part')} cannot be worked out again, and must be inspected anew.")
            if unknown < len(found.parts):
                lines.append(f"{error} overturns {overturned} among the rest.")
        else:
            lines.append(f"{error} overturns {overturned}.")
    return "\n".join([" ".join(lines), *found.notes])


def part_rows(found: Recall) -> list[tuple[str, ...]]:
    """What is overturned comes first, then what is not known."""
    parts = sorted(found.parts, key=lambda part: (not part.overturned, part.corrected is not None))
    return [_part_row(part) for part in (*parts, *found.others)]


def _part_row(part: Recalled) -> tuple[str, ...]:
    verdict = part.verdict.upper()
    if part.simulated:
        verdict += ", SIMULATED"
    if part.withdrawn:
        outcome = "record withdrawn"
    elif part.overturned:
        outcome = f"{part.corrected}, overturned".upper()
    else:
        outcome = "stands" if part.corrected else _UNKNOWN
    records = ", ".join(map(str, part.records))
    return records, clock.local(part.at), part.lot, part.part, part.designation, verdict, outcome


def lot_rows(found: Recall) -> list[tuple[str, ...]]:
    return [
        (lot.lot, str(lot.passed), str(lot.overturned), lot.disposition or "–", lot.corrected or _UNKNOWN)
        for lot in found.lots
    ]


def recall_json(found: Recall) -> dict[str, Any]:
    listed = {
        name: [asdict(part) | {"overturned": part.overturned} for part in parts]
        for name, parts in (("parts", found.parts), ("others", found.others))
    }
    return asdict(found) | listed | {"unit": Unit.MM}
