"""One inspection, judged again with the error of a piece of equipment taken out."""

from collections.abc import Callable, Collection
from decimal import Decimal
from itertools import combinations

from msgspec.structs import replace

from threadgauge.errors import InputError
from threadgauge.ledger.audit import rejudge
from threadgauge.ledger.records import Inspection, Logged
from threadgauge.metrology.judge import shared_judge
from threadgauge.metrology.readings import PITCH_SOURCES, Measurements, Reading
from threadgauge.metrology.results import Evaluation, Verdict
from threadgauge.options.equipment import EquipmentKind
from threadgauge.units import Unit, convert

IsIt = Callable[[str], bool]
"""Whether an ID in a record means the recalled piece."""

_MOST_DOUBTFUL = 4  # sources, since each doubles the ways in which the part may have been measured


def reworked(found: Logged, is_it: IsIt, kind: EquipmentKind | None, error: Decimal) -> Inspection | None:
    """None unless every way in which the piece may have been used comes to the same. `error` is in mm."""
    try:
        if kind is EquipmentKind.GAUGE:  # what it did cannot be worked out from its size
            return None
        if kind is EquipmentKind.MASTER:
            ways = _with_master(found.inspection, error)
        elif kind is EquipmentKind.WIRES:
            ways = _with_wires(found.inspection, error)
        else:
            ways = _with_instrument(found, is_it, kind is not None, error)
    except InputError:
        return None
    outcomes = {_verdicts(found, way) for way in ways}
    if len(outcomes) == 1 or (outcomes and all(Verdict.FAIL in verdicts for verdicts in outcomes)):
        return replace(found.inspection, evaluation=ways[0])
    return None


def _verdicts(found: Logged, evaluation: Evaluation) -> tuple[Verdict, ...]:
    return tuple(result.verdict for result in evaluation.results if found.stands(result))


def _with_master(inspection: Inspection, error: Decimal) -> list[Evaluation]:
    old = inspection.evaluation
    setup = replace(old.setup, zero=(old.setup.zero or 0) - convert(error, Unit.MM, old.thread.unit))
    judge = shared_judge(old.thread, setup, old.needs, kind_stated=True, rules=inspection.format)
    return [rejudge(inspection, old.measurements, setup)] if judge.zeroed(old.measurements) else []


def _with_wires(inspection: Inspection, error: Decimal) -> list[Evaluation]:
    old = inspection.evaluation
    measured, setup, amount = old.measurements, old.setup, convert(error, Unit.MM, old.thread.unit)
    if measured.pitch_diameter:  # someone may have worked it out from these wires
        return []
    sizes = setup.wire_sizes or ((setup.wire,) if setup.wire else ())
    return [rejudge(inspection, measured, replace(setup, wire=None, wire_sizes=tuple(s + amount for s in sizes)))]


def _with_instrument(found: Logged, is_it: IsIt, registered: bool, error: Decimal) -> list[Evaluation]:
    inspection, measured = found.inspection, found.evaluation.measurements
    own = [(source, reading) for source, reading in measured.readings() if is_it(reading.equipment)]
    if not (own or registered):  # it may as well be wires or a gauge
        return []
    choices = [set[str]()] if own else _unnamed_choices(inspection, is_it)
    ways = [rejudge(inspection, _shifted(measured, is_it, each, error), found.evaluation.setup) for each in choices]
    # An error in length says nothing of spans, angles or other units. Only a FAIL that it brings is then certain.
    beyond = not all(_is_size(*pair) for pair in own)
    if not own or any(source in PITCH_SOURCES for source, _ in own):
        spans = measured.pitch_error is not None or any(not each.equipment for each in measured.flank_positions)
        beyond = beyond or spans or bool(measured.half_angles)
    if not own:
        beyond = beyond or any(not r.equipment and r.unit is Unit.OTHER for _, r in measured.readings())
    if beyond and (
        Verdict.FAIL in _verdicts(found, found.evaluation)
        or not all(Verdict.FAIL in _verdicts(found, way) for way in ways)
    ):
        return []
    return ways


def _unnamed_choices(inspection: Inspection, is_it: IsIt) -> list[set[str]]:
    """Which sources an instrument may have given, if the record names it and no reading does.

    With no other such instrument, the pitch diameter or the only size is taken to be its own.
    """
    readings = list(inspection.evaluation.measurements.readings())
    unnamed = list(dict.fromkeys(source for source, r in readings if not r.equipment and _is_size(source, r)))
    credited = {reading.equipment for _, reading in readings}
    rivals = any(
        piece.kind in ("", EquipmentKind.INSTRUMENT) and piece.id not in credited and not is_it(piece.id)
        for piece in inspection.equipment
    )
    certain = set() if rivals else {source for source in unnamed if source in PITCH_SOURCES or len(unnamed) == 1}
    doubtful = [source for source in unnamed if source not in certain]
    if not unnamed or len(doubtful) > _MOST_DOUBTFUL:
        return []
    return [certain | set(some) for count in range(len(doubtful) + 1) for some in combinations(doubtful, count)]


def _is_size(source: str, reading: Reading) -> bool:
    return source != "flank_positions" and reading.unit is not Unit.OTHER


def _shifted(measured: Measurements, is_it: IsIt, unnamed: Collection[str], error: Decimal) -> Measurements:
    """Less the error: the instrument's sizes, and those of the `unnamed` sources that name no instrument."""

    def shifted(source: str, reading: Reading) -> Reading:
        is_own = is_it(reading.equipment) if reading.equipment else source in unnamed
        if is_own and _is_size(source, reading):
            return replace(reading, value=reading.value - convert(error, Unit.MM, reading.unit))
        return reading

    by_source = measured.by_source().items()
    return measured.with_readings({source: tuple(shifted(source, r) for r in taken) for source, taken in by_source})
