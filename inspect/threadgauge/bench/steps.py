"""A plan as the steps that the bench asks for, and what was taken at them as measurements."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.bench.machine import Part, Step
from threadgauge.bench.machine.keyboard import takes_yes_or_no
from threadgauge.bench.machine.state import Round
from threadgauge.ledger.plans import Check, Plan
from threadgauge.local.sources import Tool
from threadgauge.metrology import cones, wires
from threadgauge.metrology.readings import Measurements, Reading
from threadgauge.standards import Characteristic, Kind, Name
from threadgauge.standards.characteristics import USUAL_ANSWERS, characteristics_of
from threadgauge.standards.family import either

_TOOLS = {
    "over_wires": (Tool.RIG, Tool.ANY),
    "centres": (Tool.RIG, Tool.ANY),
    "pitch_diameter": (Tool.THREAD_MICROMETER, Tool.ANY),
    "flank_positions": (Tool.ANY,),
}
_QUESTIONS = {
    "pitch_diameter": "Measure the pitch diameter directly",
    "flank_positions": "Take the position of the next flank",
    "half_angles": "Type both half angles, such as 30.1 29:55",
    "go": "Does the GO gauge enter? Type y or n",
    "no_go": "Does the NO-GO gauge stop? Type y or n",
    "visual": "Is it free of visible defects? Type y or n",
}


def steps_of(plan: Plan) -> tuple[Step, ...]:
    """A length that has no way of its own comes from a caliper, and what is no length from the keyboard."""
    known = characteristics_of(plan.thread)
    return tuple(step for check in plan.checks for step in _steps(plan, check, known[check.characteristic]))


def spare_steps(plan: Plan) -> tuple[Step, ...]:
    """For the part's own characteristics that the plan does not require."""
    spare = [own for own in plan.thread.characteristics if not plan.check(own.name) and (own.limit or own.answers)]
    return tuple(replace(step, required=False) for own in spare for step in _steps(plan, Check(own.name), own))


def rounds_of(plan: Plan) -> tuple[Round, ...]:
    """What is taken through a sample at one time. Those of one tool follow each other, so it is picked up once."""
    tools = {step.characteristic.name: step.tools[:1] for step in steps_of(plan)}
    joint = _with_pitch_diameter(plan)
    rounds = dict.fromkeys(joint if name in joint else (name,) for name in tools)
    in_turn = list(dict.fromkeys(tools[names[0]] for names in rounds))
    return tuple(sorted(rounds, key=lambda names: in_turn.index(tools[names[0]])))


def _with_pitch_diameter(plan: Plan) -> Round:
    """All that the judge needs in one inspection with the pitch diameter."""
    thread, setup, pitch = plan.thread, plan.setup, plan.check(Name.PITCH_DIAMETER)
    if pitch is None:
        return ()
    names = {Name.PITCH_DIAMETER}
    if thread.kind is not Kind.TAP:
        names |= {Name.CUMULATIVE_PITCH, Name.FLANK_ANGLE}
    if pitch.source == "over_wires" and setup.effective_wire:
        least = wires.expected_reading(cones.section_at(thread, setup.at), setup.effective_wire, setup.method).min
        if setup.v_anvil or setup.one_wire or least is None or least <= wires.largest_major(thread):
            names.add(Name.MAJOR_DIAMETER)
    return tuple(name for name in plan.needs if name in names)


def measurements_of(steps: tuple[Step, ...], part: Part) -> Measurements:
    """In the order of the steps, whatever the order of taking."""
    readings: dict[str, tuple[Reading, ...]] = {}
    answers, angles = {}, None
    for taken in sorted(part.taken, key=lambda taken: taken.step):
        source = steps[taken.step].source
        if taken.reading:
            readings[source] = (*readings.get(source, ()), taken.reading)
        elif taken.angles:
            angles = taken.angles
        else:
            answers[source] = taken.answer
    return Measurements.of(readings, answers, half_angles=angles)


def _steps(plan: Plan, check: Check, characteristic: Characteristic) -> Iterator[Step]:
    question = _question(plan, check, characteristic)
    if characteristic.answers or check.source == "half_angles":
        yield Step(characteristic, check.source, "", question)
        return
    tools = _TOOLS.get(check.source, (Tool.CALIPER, Tool.ANY)) if characteristic.is_length else ()
    if check.source == "major" and plan.setup.v_anvil:
        tools, question = (Tool.RIG, *tools), f"{question} in the V-anvil, without the wire"
    if check.characteristic is Name.PITCH_DIAMETER and (distance := cones.where(plan.thread, plan.setup.at)):
        question += f", {distance}"
    # Repeats are known by their equal names, so even a single position needs one.
    only = "A" if check.readings > 1 and check.source != "flank_positions" else ""
    for position in check.positions or (only,):
        where = f" at {position}" if check.positions else ""
        for number in range(1, check.readings + 1):
            count = f" ({number} of {check.readings})" if check.readings > 1 else ""
            yield Step(characteristic, check.source, position, f"{question}{where}{count}", tools)


def _question(plan: Plan, check: Check, characteristic: Characteristic) -> str:
    setup, label, answers = plan.setup, characteristic.name.label, characteristic.answers
    size = f"{setup.wire or setup.effective_wire or Decimal(0):.6g} {plan.thread.unit}"
    if check.source in _QUESTIONS:
        return _QUESTIONS[check.source]
    if check.source == "centres":
        return f"Measure between the centres of {size} balls"
    if check.source == "over_wires" and setup.v_anvil:
        return f"Measure over one {size} wire in the V-anvil"
    if check.source == "over_wires":
        return f"Measure over one {size} wire" if setup.one_wire else f"Measure over three {size} wires"
    if not answers and label.startswith("across "):
        return f"Measure {label}"
    if not answers:
        return f"Measure the {label}"
    if answers == USUAL_ANSWERS and characteristic.expected:
        return f"Does the {label} show {characteristic.expected}? Type y or n"
    if answers == USUAL_ANSWERS:
        return f"Is the {label} good? Type y or n"
    if takes_yes_or_no(characteristic):
        return f"Is the {label} “{answers[0]}”? Type y, or n for “{answers[1]}”"
    return f"What do you find for the {label}? Type {either(answers)}"
