"""Which equipment an inspection used, whether it may be used, and what its calibration brings to the set-up."""

from collections.abc import Iterable
from datetime import date

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.job import Job
from threadgauge.ledger.equipment import BARRED, Equipment, Register
from threadgauge.ledger.records import Calibration, Used
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.setup import Setup
from threadgauge.options.equipment import EquipmentKind
from threadgauge.units import Unit, convert


class OutOfCalibration(InputError):
    """Equipment is past its date, failed or retired, and nobody has overridden that."""


def credited(job: Job, register: Register, measured: Measurements) -> tuple[Measurements, tuple[str, ...], bool]:
    """Give each reading its instrument as the register spells it. Also their names, and if any is simulated."""
    names: dict[str, None] = {}
    simulated = False
    for source, taken in measured.by_source().items():
        for number, reading in enumerate(taken):
            simulated = simulated or reading.simulated
            if id := reading.equipment or reading.instrument or job.instruments.get(source):
                known = register.find(id)
                id = known.id if known else id
                names[id] = None
                if id != reading.equipment:
                    taken = (*taken[:number], replace(reading, equipment=id), *taken[number + 1 :])
                    measured = measured.with_readings({source: taken})
    if job.instruments:
        sources = [*measured.answers(), *(["half_angles"] if measured.half_angles else [])]
        names |= dict.fromkeys(job.instruments[source] for source in sources if source in job.instruments)
    return measured, tuple(names), simulated


def usable(job: Job, register: Register, names: Iterable[str], day: date) -> tuple[Used, ...]:
    """The job's equipment and these instruments as they stand on a day. Raises if any of it may not be used."""
    used = {piece.id: piece for name in (*names, *job.equipment) if (piece := register.used(name, day)).id}
    barred = [piece for piece in used.values() if piece.state in BARRED]
    if barred and not job.override:
        raise OutOfCalibration(
            f"{' and '.join(map(_state, barred))}, so no part is judged with it. Record its calibration, use other "
            "equipment, or override with a reason (--override), which is logged and reported."
        )
    return tuple(used.values())


def _state(piece: Used) -> str:
    due = f" (due {piece.due})" if piece.state is Calibration.OVERDUE else ""
    return f"{piece.id} is {piece.state}{due}"


def setup_with(job: Job, register: Register, registered: Iterable[Equipment]) -> Setup:
    """Registered equipment brings its calibrated sizes and its uncertainty, where the job states none."""
    setup, unit, registered = job.setup, job.thread.unit, list(registered)
    if sum(item.kind is EquipmentKind.WIRES for item in registered) > 1:
        raise InputError("Two wire sets are named. Name only the one in use.")
    if setup.zero_of and (known := register.find(setup.zero_of)):
        setup = replace(setup, zero_of=known.id)
    for item in registered:
        expanded = None if item.uncertainty is None else convert(item.uncertainty, Unit.MM, unit)
        if item.kind is EquipmentKind.WIRES:
            sizes = setup.wire_sizes or tuple(convert(size, Unit.MM, unit) for size in item.sizes)
            if expanded is not None and setup.budget.wires is None:
                setup = replace(setup, budget=replace(setup.budget, wires=expanded / 2))
            setup = replace(setup, wire_sizes=sizes)
        elif item.kind is EquipmentKind.INSTRUMENT and expanded is not None:
            setup = replace(setup, certified=setup.certified | {item.id: expanded})
    setup.__post_init__()
    return setup
