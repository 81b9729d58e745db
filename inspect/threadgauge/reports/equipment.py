"""What a report tells of its equipment: the state when used, failures found since, and extended due dates."""

from collections import Counter

from msgspec.structs import replace

from threadgauge.ledger import names
from threadgauge.ledger.equipment import BARRED, Equipment, Extension, Failure, Piece, Register
from threadgauge.ledger.records import Calibration, RecordKind, Used
from threadgauge.local import clock
from threadgauge.reports.document import Cell, Row, Tone, listed
from threadgauge.reports.evidence import Evidence
from threadgauge.reports.seen import Seen
from threadgauge.text import counted
from threadgauge.views.equipment import span_text
from threadgauge_db import Filter

USE_HEADER = ("Equipment", "Description", "Serial", "Certificate", "Due", "Calibration when used", "Inspections")
FAILURE_HEADER = ("Equipment", "Failed on", "Error, mm", "In doubt", "Inspections", "Records")
EXTENSION_HEADER = ("Equipment", "Was due", "Extended to", "On", "By")
_MOST_RECORDS = 30


class EquipmentUse:
    """Takes inspections one at a time, and asks the register's fold about each."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._register = evidence, Register(None)
        self._read: set[str] = set()
        self._pieces: dict[str, list[Piece]] = {}
        self._uses: Counter[tuple[Used, bool]] = Counter()  # with whether a failure puts it in doubt
        self._doubted: dict[tuple[str, int], tuple[Failure, list[int]]] = {}
        self._in_period: list[tuple[str, Extension]] = []
        self.unnamed = 0

    def _meant_by(self, id: str) -> list[Piece]:
        if id not in self._pieces:
            for spelling in set(names.spellings(self._evidence.log, "subject", id)) - self._read:
                self._read.add(spelling)
                for record, item in self._evidence.read(Filter(subject=spelling), RecordKind.EQUIPMENT, Equipment):
                    self._register.add(record, item)
            self._pieces[id] = self._register.meant_by(id)
        return self._pieces[id]

    def add(self, seen: Seen) -> None:
        record, inspection = seen.record, seen.inspection
        self.unnamed += not inspection.equipment
        for used in inspection.equipment:
            in_doubt = False
            for piece in self._meant_by(used.id):
                if failure := piece.failure_over(record, bool(inspection.imported)):
                    in_doubt = True
                    _, records = self._doubted.setdefault((piece.id, failure.record.sequence), (failure, []))
                    records.append(record.sequence)
            self._uses[used, in_doubt] += 1

    def add_period(self, where: Filter) -> None:
        """Also tell of the extensions that were made in a period, whether or not the piece was then used."""
        for id in {record.subject for record, _ in self._evidence.read(Filter(), RecordKind.EQUIPMENT, Equipment)}:
            self._meant_by(id)
        for piece in self._register:
            made = (each for each in piece.extensions if (where.since or "") <= each.record.at < (where.until or "~"))
            self._in_period += [(piece.id, each) for each in made]

    @property
    def register(self) -> Register:
        """Of every piece, once `add_period` has read them."""
        return self._register

    def _extension(self, used: Used) -> Extension | None:
        return next(filter(None, (piece.extension_behind(used) for piece in self._meant_by(used.id))), None)

    def cautions(self) -> list[str]:
        lines = []
        if failed := list(dict.fromkeys(id for id, _ in self._doubted)):
            count = len({sequence for _, records in self._doubted.values() for sequence in records})
            lines.append(
                f"Equipment that was used has failed a calibration since: {listed(failed)}. "
                f"That puts {counted(count, 'inspection')} in doubt."
            )
        if extended := list(dict.fromkeys(used.id for used, _ in self._uses if self._extension(used))):
            lines.append(f"Equipment was used under a due date extended without a calibration: {listed(extended)}.")
        return lines

    def use_rows(self) -> list[Row]:
        uses: Counter[tuple[Used, bool]] = Counter()
        spelled: dict[str, str] = {}
        for (used, in_doubt), count in self._uses.items():
            id = used.id if used.kind else spelled.setdefault(names.key(used.id), used.id)
            uses[replace(used, id=id), in_doubt] += count
        rows: list[Row] = []
        for used, in_doubt in sorted(uses, key=lambda use: (use[0].state not in BARRED and not use[1], use[0].id)):
            description = next((piece.latest.description for piece in self._meant_by(used.id)), "")
            named = used.id, description or used.kind, used.serial, used.certificate, str(used.due or "")
            rows.append((*named, self._state(used, in_doubt), str(uses[used, in_doubt])))
        return rows

    def _state(self, used: Used, in_doubt: bool) -> Cell:
        text, tone = str(used.state), Tone.PLAIN if used.due else Tone.CAUTION
        if extension := self._extension(used):
            text, tone = f"{text}, extended from {extension.certified}", Tone.CAUTION
        if in_doubt and used.state is not Calibration.FAILED:
            return Cell(f"{text}, FAILED since", Tone.BAD)
        return Cell(text, Tone.BAD if used.state in BARRED else tone)

    def failure_rows(self) -> list[Row]:
        rows: list[Row] = []
        for (id, _), (failure, records) in sorted(self._doubted.items()):
            error = "not stated" if failure.error is None else f"{failure.error:+f}"
            concerned = str(len(records)), listed(records, _MOST_RECORDS)
            rows.append((id, str(failure.day), error, span_text(failure.span), *concerned))
        return rows

    def extension_rows(self) -> list[Row]:
        behind = [(used.id, extension) for used, _ in self._uses if (extension := self._extension(used))]
        each_once = {each.record.sequence: (id, each) for id, each in (*behind, *self._in_period)}
        return [
            (id, str(each.certified), str(each.due or "no date"), clock.local(each.record.at), each.record.operator)
            for _, (id, each) in sorted(each_once.items())
        ]
