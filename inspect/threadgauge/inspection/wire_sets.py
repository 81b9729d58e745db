"""A registered wire set beside the wire sizes that a plan or a sitting states."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.inspection.job import Job
from threadgauge.ledger.equipment import Equipment, Register
from threadgauge.ledger.names import key
from threadgauge.ledger.plans import Plan
from threadgauge.metrology.setup import Setup
from threadgauge.options import Options
from threadgauge.options.effects import is_off_nominal
from threadgauge.options.equipment import EquipmentKind
from threadgauge.units import Unit, convert
from threadgauge.views.equipment import sized

SAME_SIZE = Decimal("0.0001")
"""In mm: two statements of one calibrated size differ by no more."""
_ANOTHER_SET = Decimal("0.02")  # of the size


def _sets(register: Register, ids: Iterable[str]) -> list[Equipment]:
    found = dict.fromkeys(filter(None, map(register.find, ids)))
    return [item for item in found if item.kind is EquipmentKind.WIRES]


def one_set(register: Register, ids: Sequence[str], own: Sequence[str]) -> Sequence[str]:
    """These IDs, where a wire set among the sitting's `own` takes the place of the plan's."""
    if not (own and ids[1:] and _sets(register, own)):
        return ids
    return [id for id in ids if id in own or not _sets(register, [id])]


def require_one(items: Iterable[Equipment]) -> None:
    if (sets := [item.id for item in items if item.kind is EquipmentKind.WIRES])[1:]:
        raise InputError(f"Two wire sets are named, {sets[0]} and {sets[1]}. Name only the one in use (--equipment).")


def is_of_another(wire: Decimal | None, item: Equipment, unit: Unit) -> bool:
    return wire is not None and is_off_nominal(convert(wire, unit, Unit.MM), item.sizes, Unit.MM)


def with_sizes(job: Job, setup: Setup, item: Equipment) -> Setup:
    """A plan's wire may be no more than the recommended one, so it gives way to a set near it, or the sitting's."""
    unit = job.thread.unit
    own = replace(setup, wire=None, wire_sizes=tuple(convert(size, Unit.MM, unit) for size in item.sizes))
    size = own.effective_wire or Decimal()
    if setup.wire_sizes:
        if convert(abs((setup.effective_wire or 0) - size), unit, Unit.MM) <= SAME_SIZE:
            return setup
        stated, its = (" ".join(f"{each:f}" for each in sizes) for sizes in (setup.wire_sizes, own.wire_sizes))
        raise InputError(
            f"The wire sizes {stated} {unit} disagree with those of {sized(item)}. "
            f"Give the set's (--wire-sizes {its}), or name the set in use with --equipment."
        )
    if setup.wire is None or not is_of_another(setup.wire, item, unit):
        return replace(own, wire=setup.wire)
    planned = key(item.id) not in map(key, job.own_equipment)
    if job.wire_stated or (planned and abs(setup.wire - size) > _ANOTHER_SET * size):
        raise InputError(_disagreement(setup.wire, item, unit))
    return own


def _disagreement(wire: Decimal, item: Equipment, unit: Unit) -> str:
    return (
        f"The wire of {wire:f} {unit} disagrees with the wire set {sized(item)}. "
        f"Give --wire {item.sizes[0]:f}mm, or name the set in use with --equipment."
    )


def with_set_of(register: Register, plan: Plan, options: Options) -> Plan:
    """A plan that is being made from options, with the wire set that they name and a wire that agrees with it."""
    sets, setup, unit = _sets(register, options.equipment), plan.setup, plan.thread.unit
    require_one(sets)
    if not sets:
        return plan
    if sets[0].sizes and setup.wire and is_of_another(setup.wire, sets[0], unit):
        if options.wire:
            raise InputError(_disagreement(setup.wire, sets[0], unit))
        setup = replace(setup, wire=convert(sets[0].sizes[0], Unit.MM, unit), wire_sizes=())
    return replace(plan, setup=setup, equipment=tuple(one_set(register, plan.equipment, options.equipment)))
