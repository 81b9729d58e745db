"""What a typed line means at a step."""

from decimal import Decimal

from threadgauge.bench.machine.codes import Code, code_in
from threadgauge.bench.machine.events import Typed
from threadgauge.bench.machine.state import Sitting, Step, Taken
from threadgauge.errors import InputError
from threadgauge.metrology.readings import Reading
from threadgauge.standards import Characteristic
from threadgauge.standards.characteristics import answer_to
from threadgauge.units import Unit, parse_angle, parse_length, parse_quantity

_YES, _NO = ("y", "yes", "+"), ("n", "no", "-")


def understood(sitting: Sitting, index: int, line: Typed) -> Taken:
    """Raises InputError, with what to type instead."""
    step = sitting.steps[index]
    characteristic = step.characteristic
    if code := code_in(line.text):
        return Taken(index, answer=_coded(step, code), at=line.at, coded=True)
    if characteristic.answers:
        return Taken(index, answer=_answer(step, line.text), at=line.at)
    if step.source == "half_angles":
        return Taken(index, angles=_angles(line.text), at=line.at)
    what = f"The {characteristic.name.label} reading"
    if characteristic.is_length:
        return Taken(index, Reading(*parse_length(line.text, sitting.thread.unit, what), at=line.at))
    value, unit = parse_quantity(line.text, what)
    if unit and unit != characteristic.unit.lower():
        raise InputError(f"{what} is in {characteristic.unit}, not in {unit}. Type the number alone.")
    return Taken(index, Reading(value, Unit.OTHER, at=line.at))


def takes_yes_or_no(characteristic: Characteristic) -> bool:
    """Not where a word for yes or no is itself an answer, as in `burr=no/yes`: y could then mean either."""
    answers = [answer.casefold() for answer in characteristic.answers]
    return len(answers) == 2 and not set(answers) & {*_YES, *_NO}


def _coded(step: Step, code: Code) -> str:
    """The first answer is the one that conforms."""
    answers = step.characteristic.answers
    if not answers:
        raise InputError(f"That answers a gauge or a finding, and none is asked for. {step.question}.")
    if code is Code.GOOD:
        return answers[0]
    if code is Code.DEFECT and len(answers) == 2:
        return answers[1]
    raise InputError(f"Say which defect it is. {step.question}.")


def _answer(step: Step, text: str) -> str:
    """Each question is put so that yes conforms."""
    characteristic, word = step.characteristic, text.casefold()
    if takes_yes_or_no(characteristic) and word in (*_YES, *_NO):
        return characteristic.answers[0 if word in _YES else 1]
    try:
        return answer_to(characteristic, text)
    except InputError:
        raise InputError(f"{text[:40]} is no answer. {step.question}.") from None


def _angles(text: str) -> tuple[Decimal, Decimal]:
    angles = [parse_angle(word) for word in text.replace(";", " ").split()]
    if len(angles) != 2:
        raise InputError("Type two half angles with a space between, such as 30.1 29:55.")
    return angles[0], angles[1]
