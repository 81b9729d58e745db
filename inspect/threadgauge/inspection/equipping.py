"""Which equipment an inspection used, whether it may be used, and what its calibration brings to the set-up."""

from collections.abc import Iterable
from datetime import date
from typing import TYPE_CHECKING

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection import wire_sets
from threadgauge.inspection.job import Job, planned_instruments
from threadgauge.inspection.wire_sets import SAME_SIZE
from threadgauge.ledger.equipment import BARRED, Equipment, Register
from threadgauge.ledger.names import key
from threadgauge.ledger.records import Calibration, RecordKind, Used
from threadgauge.local import clock
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.setup import Setup
from threadgauge.options.equipment import EquipmentKind
from threadgauge.units import Unit, convert
from threadgauge.views.equipment import calibrate_command, quoted, sized, unused_sizes
from threadgauge_db import Filter, Record

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class OutOfCalibration(InputError):
    """Equipment is past its date, failed or retired, and nobody has overridden that."""


class RegisterChanged(InputError):
    """Equipment got a new entry between the judging and the commit."""


def require_unchanged(log: "Log", used: Iterable[Used], through: int, own: Record) -> None:
    """Of what was judged by the register as of record `through`. Call it in the transaction that wrote `own`."""
    names = {key(piece.id) for piece in used if piece.kind}
    if not names or own.sequence == through + 1:
        return
    for record in list(log.select(Filter((RecordKind.EQUIPMENT,), after=through))):
        if key(record.subject) in names:
            raise RegisterChanged(f"The entry of {record.subject} has just changed, so nothing is logged. Try again.")


def of_job(job: Job, register: Register) -> Iterable[str]:
    """What every inspection of the job is taken to use."""
    return wire_sets.one_set(register, job.equipment, job.own_equipment)


def credited(job: Job, register: Register, measured: Measurements) -> tuple[Measurements, tuple[str, ...], bool]:
    """Give each reading its instrument as the register spells it. Also their names, and if any is simulated."""
    names: dict[str, None] = {}
    simulated, changed = False, {}
    for source, taken in measured.by_source().items():
        for number, reading in enumerate(taken):
            simulated = simulated or reading.simulated
            if id := reading.equipment or reading.instrument or _instrument(job, register, source):
                known = register.find(id)
                id = known.id if known else id
                names[id] = None
                if id != reading.equipment:
                    changed[source] = taken = (*taken[:number], replace(reading, equipment=id), *taken[number + 1 :])
    if changed:
        measured = measured.with_readings(changed)
    if job.instruments:
        sources = list(measured.answers())
        if measured.half_angles:
            sources.append("half_angles")
        if measured.pitch_error is not None:
            sources.append("flank_positions")
        names |= dict.fromkeys(job.instruments[source] for source in sources if source in job.instruments)
    return measured, tuple(names), simulated


def _instrument(job: Job, register: Register, source: str) -> str:
    """A gauge, master or wire set that was named as the instrument does not take the place of the plan's."""
    id = job.instruments.get(source, "")
    if id and job.plan and (known := register.find(id)) and known.kind is not EquipmentKind.INSTRUMENT:
        return planned_instruments(job.plan).get(source, id)
    return id


class Gate:
    """Stops equipment that may not be used. An override covers the pieces and states that it was given for.

    Those are the ones of the refusal before it or, if it came with the job, the ones that were barred at the start.
    After a refusal the bench drops its reason, so any that comes then is a new one.
    """

    def __init__(self, register: Register) -> None:
        self._register = register
        self._covered: set[Used] | None = None

    def usable(self, job: Job, names: Iterable[str], day: date, *, imported: bool = False) -> tuple[Used, ...]:
        """The job's equipment and these instruments as they stand on a day. Raises if any of it may not be used.

        The override of an import is given for all of its rows.
        """
        register = self._register
        pieces = (register.used(name, day) for name in (*names, *of_job(job, register)))
        used = {piece.id: piece for piece in pieces if piece.id}
        barred = [piece for piece in used.values() if piece.state in BARRED]
        if self._covered is None or imported:
            self._covered = set(barred)
        if barred and not (job.override and self._covered.issuperset(barred)):
            self._covered = set(barred)
            raise OutOfCalibration(_refusal(job, register, barred))
        return tuple(used.values())


def _refusal(job: Job, register: Register, barred: list[Used]) -> str:
    first, planned = barred[0], job.plan.equipment if job.plan else ()
    mend = f"Record a passed calibration ({calibrate_command(first.id)})"
    if first.state is Calibration.RETIRED and not register.registered(first.id).open_failure:
        mend = f"Put it back in service (`threadgauge equipment update {quoted(first.id)} --status in-service`)"
    fixed = {item.id for id in planned if (item := register.find(id)) and item.kind is not EquipmentKind.WIRES}
    other = "" if first.id in fixed else ", use other equipment"
    lines = [
        f"{' and '.join(map(_state, barred))}, so no part is judged with it.",
        f"{mend}{other}, or override with a reason (--override), which is logged and reported.",
        *on_the_clock(register),
    ]
    if job.override:
        lines.insert(1, "The reason that was given before does not cover this.")
    return " ".join(lines)


def _state(piece: Used) -> str:
    due = f" (due {piece.due})" if piece.state is Calibration.OVERDUE else ""
    return f"{piece.id} is {piece.state}{due}"


def on_the_clock(register: Register) -> tuple[str, ...]:
    if not (last := register.ahead):
        return ()
    return (
        f"This computer's clock says {clock.now().astimezone():%Y-%m-%d %H:%M}, which is before the log's last record "
        f"({clock.local(last.logged_at)}). Check the date and time.",
    )


def entries(register: Register, used: Iterable[Used], day: date) -> tuple[Equipment, ...]:
    """Those of that day. For a day before any figures were known, the first that has some."""
    found = []
    for piece in filter(None, (register.piece(each.id) for each in used)):
        item = register.on(piece.id, day) or piece.history[0][1]
        if piece.latest.sizes and not item.sizes:
            item = next(later for _, later in piece.history if later.sizes)
        found.append(item)
    return tuple(found)


def remarks_on(job: Job, registered: Iterable[Equipment], measured: Measurements, day: date) -> tuple[str, ...]:
    """What the register holds, and this inspection could not use as it stands."""
    remarks, unit = [], job.thread.unit
    for item in registered:
        if item.calibrated and day < item.calibrated and (item.sizes or item.uncertainty):
            remarks.append(f"The figures of {item.id} are from its calibration of {item.calibrated}, a later day.")
        if item.kind is EquipmentKind.WIRES:
            if item.sizes and wire_sets.is_of_another(job.setup.wire, item, unit):
                remarks.append(f"The sizes of {sized(item)} were used, not the plan's {job.setup.wire:f} {unit}.")
        elif item.kind is EquipmentKind.MASTER:
            master = job.master and convert(job.master, unit, Unit.MM)
            if master and item.sizes and all(abs(master - size) > SAME_SIZE for size in item.sizes):
                remarks.append(f"The master's size of {job.master:f} {unit} was used, not that of {sized(item)}.")
        elif item.sizes:
            remarks.append(unused_sizes(item))
        elif item.kind is EquipmentKind.INSTRUMENT and item.uncertainty and item.id not in job.instruments.values():
            named = {reading.equipment for _, reading in measured.readings()}
            if "" in named and item.id not in named:
                remarks.append(
                    f"The uncertainty of {item.id} was not used: no reading is known to come from it. "
                    "Name it with --instrument or --caliper."
                )
    return tuple(remarks)


def setup_with(job: Job, register: Register, registered: Iterable[Equipment]) -> Setup:
    """Registered equipment brings its calibrated sizes and its uncertainty, which the job may not contradict."""
    setup, unit, registered = job.setup, job.thread.unit, list(registered)
    wire_sets.require_one(registered)
    if setup.zero_of and (known := register.find(setup.zero_of)):
        setup = replace(setup, zero_of=known.id)
    for item in registered:
        expanded = None if item.uncertainty is None else convert(item.uncertainty, Unit.MM, unit)
        if item.kind is EquipmentKind.WIRES:
            if expanded is not None and setup.budget.wires is None:
                setup = replace(setup, budget=replace(setup.budget, wires=expanded / 2))
            if item.sizes:
                setup = wire_sets.with_sizes(job, setup, item)
        elif item.kind is EquipmentKind.INSTRUMENT and expanded is not None:
            setup = replace(setup, certified=setup.certified | {item.id: expanded})
    setup.__post_init__()
    return setup
