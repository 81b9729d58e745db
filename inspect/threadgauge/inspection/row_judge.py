"""Judges an import's rows as `Inspector.judge` would, but works out only once what many of them share."""

from datetime import date, datetime

import msgspec
from msgspec.structs import replace

from threadgauge.inspection import equipping
from threadgauge.inspection.inspector import Inspector, Setting
from threadgauge.ledger.records import Inspection, Origin
from threadgauge.metrology.judge import Judge
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.results import Evaluation
from threadgauge.tables import Row

_Credits = tuple[tuple[str, str], ...]  # each source with its instrument
_Alike = tuple[Inspector, date, tuple[str, ...]]  # rows of one job and day, with the same cells filled
_MOST_KEPT = 30_000
_encode = msgspec.json.Encoder().encode


class RowJudge:
    """The equipment register must not change meanwhile. A row's readings name no instrument: its job does."""

    def __init__(self) -> None:
        self._settings: dict[_Alike, tuple[Setting, _Credits]] = {}
        self._evaluations: dict[tuple[Judge, _Credits, bytes], Evaluation] = {}
        self._encoded: dict[int, tuple[object, msgspec.Raw]] = {}  # by identity, which keeping the object preserves

    def judge(self, inspector: Inspector, row: Row, measured: Measurements, at: datetime, origin: Origin) -> Inspection:
        alike = inspector, at.astimezone().date(), tuple(row.values)
        setting, credits = self._settings.get(alike) or self._new_setting(alike, measured)
        which = setting.judge, credits, _encode(measured)  # as text, in which 8.93 is not 8.930
        if (evaluation := self._evaluations.get(which)) is None:
            if len(self._evaluations) >= _MOST_KEPT:
                self._evaluations.clear()
            credited = equipping.credited(inspector.job, inspector.register, measured)[0] if credits else measured
            evaluation = self._evaluations[which] = setting.judge.evaluate(credited)
        return inspector.inspection(setting, evaluation, row.values.get("note", ""), origin)

    def _new_setting(self, alike: _Alike, measured: Measurements) -> tuple[Setting, _Credits]:
        if len(self._settings) >= _MOST_KEPT // 10:
            self._settings.clear()
        inspector, day, _ = alike
        credited, names, _ = equipping.credited(inspector.job, inspector.register, measured)
        credits = {source: reading.equipment for source, reading in credited.readings() if reading.equipment}
        self._settings[alike] = inspector.setting(credited, names, day, imported=True), tuple(credits.items())
        return self._settings[alike]

    def half_encoded(self, inspection: Inspection) -> Inspection:
        """Only for encoding, to the same bytes: the pieces that many rows share are JSON already."""
        if len(self._encoded) >= _MOST_KEPT // 4:
            self._encoded.clear()
        own, raw = inspection.evaluation, self._raw
        own = replace(own, thread=raw(own.thread), setup=raw(own.setup), results=tuple(map(raw, own.results)))
        return replace(inspection, evaluation=own)

    def _raw(self, piece: object) -> msgspec.Raw:
        if (found := self._encoded.get(id(piece))) is None:
            found = self._encoded[id(piece)] = piece, msgspec.Raw(_encode(piece))
        return found[1]
