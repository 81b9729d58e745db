"""What a conforming part reads at a step, what a reading comes to, and why one is likelier a slip than a size."""

from decimal import Decimal

from threadgauge.bench.machine.state import Part, Sitting, Step, Taken
from threadgauge.errors import MeasurementError
from threadgauge.metrology import plausibility, wires
from threadgauge.metrology.cones import section_at
from threadgauge.metrology.corrections import one_wire_factor
from threadgauge.metrology.explain import limits_text
from threadgauge.metrology.judge import shared_judge
from threadgauge.metrology.readings import PITCH_SOURCES, Reading
from threadgauge.metrology.uncertainty import resolution_of
from threadgauge.standards import Limit, Name
from threadgauge.standards.model import DIAMETERS
from threadgauge.units import MM_PER_INCH, convert

_NEAR = Decimal("0.1")  # of a lone limit: sizes are taken to lie no further from it


def expected(sitting: Sitting, part: Part, index: int) -> Limit:
    """The readings that a conforming part gives at a step, before corrections, as far as they are known."""
    step, setup = sitting.steps[index], sitting.setup
    thread = section_at(sitting.thread, setup.at)
    if step.source == "pitch_diameter":
        return thread.pitch_diameter
    if step.source not in ("over_wires", "centres"):
        return step.characteristic.limit
    if setup.effective_wire is None:
        return Limit()
    three_wires = wires.expected_reading(thread, setup.effective_wire, setup.method)
    if step.source == "centres" or one_wire_factor(setup) == 1:
        return three_wires
    major = _major(sitting, part, index)
    size = convert(major.value, major.unit, thread.unit) if major else wires.largest_major(thread)
    return wires.over_one_wire(three_wires, size, setup, thread.unit)


def value(sitting: Sitting, part: Part, taken: Taken) -> Decimal | None:
    """What a reading comes to by itself, for showing before the part is judged. None if it has no such value."""
    try:
        return _value(sitting, part, taken)
    except MeasurementError:
        return None


def impossible(sitting: Sitting, part: Part) -> str:
    """Why the part's readings cannot be converted, if they cannot."""
    try:
        for taken in part.taken:
            _value(sitting, part, taken)
    except MeasurementError as error:
        return str(error)
    return ""


def doubt(sitting: Sitting, part: Part, taken: Taken) -> str:
    """Why a reading must be repeated or confirmed, if it must."""
    reading, step = taken.reading, sitting.steps[taken.step]
    if reading is None:
        return ""
    shown = f"{reading.value:f} {reading.unit or step.characteristic.unit}"
    if step.source == "flank_positions":
        return "" if _next_flank(sitting, part, taken) else f"{shown} is not one pitch from the flank before."
    size = value(sitting, part, taken)
    if size is None or not plausibility.plausible(sitting.thread, step.characteristic.name).holds(size):
        return f"{shown} {_far(sitting, part, taken, reading)}"
    if contradiction := _contradiction(sitting, part, taken, size):
        return contradiction
    if _distance(step.characteristic.limit, size) and (other := _better(sitting, part, taken, reach=1)):
        return f"{shown} fits the {other.characteristic.name.label} better, and the {step.label} is asked for."
    return ""


def _better(sitting: Sitting, part: Part, taken: Taken, reach: int) -> Step | None:
    """Another length that the same tool gives, and that a reading lies nearer to, within `reach` tolerances.

    A lone limit lets most other sizes of the part pass, so this holds readings that conform too.
    """
    step, reading = sitting.steps[taken.step], taken.reading
    own = expected(sitting, part, taken.step)
    if not (reading and step.characteristic.is_size and own):
        return None
    size = convert(reading.value, reading.unit, sitting.thread.unit)
    best, least = None, _distance(own, size)
    for index, other in enumerate(sitting.steps):
        alike = other.characteristic.is_size and (taken.sender is None or other.tools[0] in step.tools)
        if not alike or other.source == step.source or not (limit := expected(sitting, part, index)):
            continue
        lone = None in (limit.min, limit.max)
        if lone and other.characteristic.name in DIAMETERS:
            continue  # such as a tap's major diameter, which every oversize reading over a wire would fit
        if lone and own.holds(size) and not _distance(own, size, 3 * _NEAR):
            continue  # two lone limits near each other, as of a bolt's shank and grip, tell nothing apart
        tolerance = 0 if limit.min is None or limit.max is None else limit.max - limit.min
        if (distance := _distance(limit, size)) < least and distance <= reach * tolerance:
            best, least = other, distance
    return best


def _distance(limit: Limit, size: Decimal, near: Decimal = _NEAR) -> Decimal:
    """From the sizes that such parts usually have."""
    only = limit.min or limit.max or Decimal(0)
    low = only - abs(only) * near if limit.min is None else limit.min
    high = only + abs(only) * near if limit.max is None else limit.max
    return max(low - size, size - high, Decimal(0))


def _contradiction(sitting: Sitting, part: Part, taken: Taken, size: Decimal) -> str:
    """Why a value cannot be true beside the part's others. One that was held and confirmed is not asked about again."""
    step, name = sitting.steps[taken.step], sitting.steps[taken.step].characteristic.name
    repeats, others = [size], {}
    for earlier in part.taken:
        if not earlier.doubt and (found := value(sitting, part, earlier)) is not None:
            before = sitting.steps[earlier.step]
            others[before.characteristic.name] = [found]
            if step.position and (before.source, before.position) == (step.source, step.position):
                repeats.append(found)
    resolution = Decimal(0)
    if taken.reading and step.characteristic.is_length:
        gain = one_wire_factor(sitting.setup) if step.source == "over_wires" else 1
        resolution = resolution_of(taken.reading, sitting.thread.unit) * Decimal(f"{gain:.4g}")
    contradiction = plausibility.on_repeats(sitting.thread, name, repeats, resolution)
    if contradiction or name not in DIAMETERS:
        return contradiction
    others[name] = [size]
    return plausibility.on_order([others.get(Name(diameter), []) for diameter in DIAMETERS])


def _value(sitting: Sitting, part: Part, taken: Taken) -> Decimal | None:
    step = sitting.steps[taken.step]
    if taken.reading is None or step.source == "flank_positions":
        return None
    if not step.characteristic.is_length:
        return taken.reading.value
    calculator = shared_judge(sitting.thread, sitting.setup, {}, kind_stated=True).calculator
    major = _major(sitting, part, taken.step) if step.source == "over_wires" else None
    across = calculator.diameter("major", "", [major]) if major else None
    return calculator.diameter(step.source, "", [taken.reading], across, [step.source in PITCH_SOURCES]).value


def _major(sitting: Sitting, part: Part, index: int) -> Reading | None:
    """The one taken at this step's place along the thread, or else the first."""
    majors = [taken.reading for taken in part.taken if taken.reading and sitting.steps[taken.step].source == "major"]
    place = sitting.steps[index].position.partition("/")[0]
    return next((major for major in majors if major.position == place), majors[0] if majors else None)


def _next_flank(sitting: Sitting, part: Part, taken: Taken) -> bool:
    before = part.at(taken.step - 1)
    if not (before and before.reading and taken.reading and sitting.steps[before.step].source == "flank_positions"):
        return True
    unit, pitch = sitting.thread.unit, sitting.thread.profile.pitch
    first, second = (convert(reading.value, reading.unit, unit) for reading in (before.reading, taken.reading))
    return abs(abs(second - first) - pitch) <= pitch / 10


def _far(sitting: Sitting, part: Part, taken: Taken, reading: Reading) -> str:
    """What was expected, and the likeliest cause."""
    step, unit, limit = sitting.steps[taken.step], sitting.thread.unit, expected(sitting, part, taken.step)
    wanted = f"is far from what is expected: {limits_text(limit.min, limit.max)}"
    if not step.characteristic.is_length:
        return f"{wanted} {step.characteristic.unit}. Is it mistyped?"
    size = convert(reading.value, reading.unit, unit)
    aim = limit.min or limit.max or size or Decimal(1)
    if abs(size) < aim / 100:
        cause = "Are the anvils closed?"
    elif other := _better(sitting, part, taken, reach=1):
        cause = f"It fits the {other.characteristic.name.label}, and the {step.label} is asked for."
    elif any(abs(size * factor / aim - 1) < Decimal("0.1") for factor in (MM_PER_INCH, 1 / MM_PER_INCH)):
        cause = "Is the instrument in the wrong unit?"
    elif any(abs(size + lost - aim) < aim / 100 for lost in (10, 100, 200, 300)):
        cause = "Did the cable drop the first digit?"
    elif step.source == "over_wires" and size < aim:
        cause = "Did a wire drop, or is it the wrong size?"
    else:
        cause = "Is it the right part?"
    return f"{wanted} {unit}. {cause}" if limit else f"cannot be a size of this part. {cause}"
