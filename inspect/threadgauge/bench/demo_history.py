"""Half a year of simulated work for the demo's log, judged and logged as real work is.

One supplier drifts until its lots are rejected, a plug gauge wears, and a thread micrometer fails its calibration.
"""

import random
from collections.abc import Callable
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from threadgauge.bench.virtual import millimetres, virtual_part, virtual_size
from threadgauge.inspection.inspector import Inspector
from threadgauge.inspection.job import Job, job_for
from threadgauge.inspection.lots import close_lot, open_lot
from threadgauge.inspection.planning import make_plan, save_plan
from threadgauge.inspection.register import record_calibration, save_equipment
from threadgauge.ledger.lots import Disposition
from threadgauge.local import clock
from threadgauge.local.settings import Settings
from threadgauge.metrology.readings import Measurements, Reading, Way
from threadgauge.options import EquipmentOptions, Options
from threadgauge.options.equipment import EquipmentKind
from threadgauge.quality.sampling import Scheme
from threadgauge.standards import Name, characteristics_of
from threadgauge.units import Quantity, Unit
from threadgauge_simulators import Caliper, Gauge, Rig, ThreadMicrometer

if TYPE_CHECKING:
    from threadgauge_db.log import Log

FAILED = "TM-2"
"""The instrument that fails its calibration."""

_ERROR = Quantity(Decimal("0.012"))
_FAILED_DAYS_AGO = 16
_EQUIPMENT = (  # with the days since its calibration, which holds for a year
    (FAILED, EquipmentKind.INSTRUMENT, "thread micrometer", 190),
    ("GO-M12", EquipmentKind.GAUGE, "GO and NO-GO plug M12-6H", 350),
    ("RING-M16", EquipmentKind.GAUGE, "GO ring M16-6g", 371),
)
_SAMPLED = Options(aql=Decimal("4.0"), caliper="CAL-1")
_BOLT = replace(_SAMPLED, article="B-1040", designation="ISO 4017 M10x40", by=Way.DIRECT, instrument=FAILED)
_STUD = replace(_SAMPLED, article="S-0850", designation="M8-6g", instrument="MIC-1")
_NUT = replace(_SAMPLED, article="N-12", designation="ISO 4032 M12", equipment=("GO-M12",))
_TAP = Options(article="T-14", designation="M14 ISO2", flutes=4, scheme=Scheme.ALL, instrument="MIC-1")
_PLUG = Options(article="G-10", designation="M10-6H GO plug", worn=True, instrument="MIC-1")
_SUPPLIERS = {"B-1040": "Demo Fasteners", "S-0850": "Demo Turning", "N-12": "Demo Nuts", "T-14": "Demo Tools"}


class _Delivery(NamedTuple):
    days_ago: int
    article: str
    quantity: int
    centre: float = 0.5  # of its pitch diameters, from 0 at the minimum to 1 at the maximum
    faults: tuple[str, ...] = ()  # the sources that are wrong, one a part
    disposition: Disposition | None = None  # otherwise as the sample decides
    reason: str = ""


_DELIVERIES = (
    _Delivery(172, "S-0850", 90, 0.42),
    _Delivery(160, "B-1040", 90),
    _Delivery(147, "N-12", 80),
    _Delivery(139, "S-0850", 90, 0.50),
    _Delivery(124, "T-14", 12),
    _Delivery(116, "B-1040", 90, faults=("length",)),
    _Delivery(107, "S-0850", 90, 0.59),
    _Delivery(93, "N-12", 80, faults=("go",) * 3, disposition=Disposition.SORT),
    _Delivery(76, "S-0850", 90, 0.70),
    _Delivery(68, "T-14", 10),
    _Delivery(55, "B-1040", 90, 0.14),  # inside its limits only by the micrometer's error
    _Delivery(44, "S-0850", 90, 0.82, ("major",)),
    _Delivery(31, "N-12", 80, faults=("marking",) * 2, disposition=Disposition.CONCESSION, reason="For a trial rig"),
    _Delivery(12, "S-0850", 90, 0.97),
    _Delivery(6, "N-12", 80),
)
_OPEN = _Delivery(1, "S-0850", 90, 0.8)  # left for the user to finish
_WEAR = {175: 0.90, 150: 0.81, 126: 0.70, 98: 0.63, 70: 0.50, 41: 0.42, 9: 0.30}  # the plug's place, by days ago


def write_history(log: "Log", settings: Settings) -> None:
    """All of it or none. The demo's own instruments must be registered."""
    past = _Past(log, settings)
    events: list[tuple[int, Callable[[], None]]] = [(180, past.prepare), (_FAILED_DAYS_AGO, past.fail)]
    events += [(each.days_ago, partial(past.receive, each)) for each in (*_DELIVERIES, _OPEN)]
    events += [(days_ago, partial(past.check_plug, share)) for days_ago, share in _WEAR.items()]
    today = clock.today()
    with log.writing():
        for days_ago, event in sorted(events, key=lambda event: -event[0]):
            with clock.set_back(datetime.combine(today - timedelta(days=days_ago), time(9))):
                event()


class _Past:
    """Each method is one day's work."""

    def __init__(self, log: "Log", settings: Settings) -> None:
        self._log, self._settings, self._chance = log, settings, random.Random(11)
        self._rig, self._micrometer, self._caliper = Rig(wire=1, seed=1), ThreadMicrometer(seed=2), Caliper(seed=3)
        self._orders = iter(range(1001, 1040))

    def prepare(self) -> None:
        for id, kind, what, age in _EQUIPMENT:
            calibrated = clock.today() + timedelta(days=180 - age)
            due = calibrated + timedelta(days=365)
            options = EquipmentOptions(kind=kind, description=f"Simulated {what}", calibrated=calibrated, due=due)
            save_equipment(self._log, id, options, "demo", new=True)
        for article in (_BOLT, _STUD, _NUT, _TAP, _PLUG):
            save_plan(self._log, make_plan(article, self._settings), "demo")

    def fail(self) -> None:
        """The bolts' plan then takes the other thread micrometer."""
        found = EquipmentOptions(calibrated=clock.today(), error=_ERROR)
        record_calibration(self._log, FAILED, found, "demo", failed=True)
        save_plan(self._log, make_plan(replace(_BOLT, instrument="TM-1"), self._settings), "demo")

    def receive(self, delivery: _Delivery) -> None:
        log, settings, order = self._log, self._settings, next(self._orders)
        papers = Options(article=delivery.article, order=f"PO-{order}", batch=f"B-{order % 100:02}")
        options = replace(papers, supplier=_SUPPLIERS[delivery.article], quantity=delivery.quantity)
        lot = open_lot(log, options, settings, simulated=True)
        inspector = Inspector(log, job_for(log, Options(lot=lot.name), settings))
        smaller = {name: own.sample.n for own in lot.samples for name in own.characteristics}
        faults = dict(enumerate(delivery.faults, 1))
        for number in range(lot.sample.n // 2 if delivery is _OPEN else lot.sample.n):
            left_out = {name for name, size in smaller.items() if number >= size}
            share = delivery.centre + max(-0.13, min(0.13, self._chance.gauss(0, 0.07)))
            measured = self._measured(inspector.job, share, faults.get(number, ""), left_out)
            with clock.set_back(clock.now() + timedelta(minutes=2 + 2 * number)):
                inspector.commit(inspector.judge(measured))
        if delivery is not _OPEN:
            with clock.set_back(clock.now() + timedelta(hours=1)):
                close_lot(log, lot.name, delivery.disposition, "demo", delivery.reason)

    def check_plug(self, share: float) -> None:
        job = job_for(self._log, Options(article=_PLUG.article), self._settings)
        inspector = Inspector(self._log, job)
        inspector.commit(inspector.judge(self._measured(job, share, "", set()), "PLUG-10"))

    def _measured(self, job: Job, share: float, fault: str, left_out: set[Name]) -> Measurements:
        """A virtual part in the virtual instruments. `fault` is a source at which it is too small, or defective."""
        assert job.plan
        thread, known = job.thread, characteristics_of(job.thread)
        part = virtual_part(thread, self._chance, job.setup.flutes or 0, share)
        readings, answers = {}, {}
        for check in job.plan.checks:
            source, characteristic = check.source, known[check.characteristic]
            if check.characteristic in left_out:
                continue
            if characteristic.answers:
                answers[source] = characteristic.answers[1 if source == fault else 0]
                continue
            gauge: Gauge = self._caliper
            if source == "over_wires":
                gauge, self._rig.wire = self._rig, millimetres(job.setup.effective_wire or Decimal(), thread)
                self._rig.place(part)
            elif source == "pitch_diameter":
                gauge = self._micrometer
                self._micrometer.place(part)
            else:
                if job.instruments.get(source) == "MIC-1":
                    gauge = self._rig
                place = -0.2 if source == fault else self._chance.gauss(0.5, 0.1)
                gauge.measure(virtual_size(thread, characteristic.limit, place))
            readings[source] = (Reading(gauge.display(), Unit.MM, simulated=True),)
        return Measurements.of(readings, answers)
