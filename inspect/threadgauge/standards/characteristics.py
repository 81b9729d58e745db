"""The open list of a part's characteristics: those of every thread, then the part's own."""

import re

from threadgauge.errors import InputError
from threadgauge.standards.family import either
from threadgauge.standards.model import DIAMETERS, Characteristic, Thread
from threadgauge.standards.names import ROOT_RADIUS, STAND_OFF, Name, nearest

USUAL_ANSWERS = ("good", "defect")
NO_STAND_OFF = (
    "A gauge's stand-off has no limits before coating, or beside a drawing's pitch diameter, unless you give them: "
    "--limit stand_off=MIN..MAX."
)
_FINDINGS = (
    Characteristic(Name.GO_GAUGE, answers=("enters", "stops")),
    Characteristic(Name.NO_GO_GAUGE, answers=("stops", "enters")),
    Characteristic(Name.VISUAL, answers=USUAL_ANSWERS),
    Characteristic(Name.MARKING, answers=USUAL_ANSWERS),
)
# Yes and no are left out: they answer a question, and an option or a column asks none.
_CONFORMS = "ok okay good pass passed accept accepted conforming io gut bon conforme"
_DOES_NOT = "nok notok ng bad defect defective fail failed reject rejected nonconforming nio schlecht nonconforme"


def further(thread: Thread) -> tuple[Characteristic, ...]:
    """Those that not every thread has: a root radius, and the part's own."""
    root = (Characteristic(ROOT_RADIUS, thread.root_radius, thread.unit),) if thread.root_radius else ()
    return (*root, *thread.characteristics)


def characteristics_of(thread: Thread) -> dict[Name, Characteristic]:
    """Everything that a part of this thread can be judged by, in the order in which it is measured."""
    listed = [
        *(Characteristic(Name(name), getattr(thread, name), thread.unit) for name in DIAMETERS),
        Characteristic(Name.VIRTUAL_PITCH_DIAMETER, unit=thread.unit),
        Characteristic(Name.CUMULATIVE_PITCH, unit=thread.unit),
        Characteristic(Name.FLANK_ANGLE, unit="deg"),
        *(own for own in further(thread) if not own.answers),
        *_FINDINGS,
        *(own for own in thread.characteristics if own.answers),
    ]
    return {characteristic.name: characteristic for characteristic in listed}


def find_characteristic(thread: Thread, name: Name) -> Characteristic:
    """An unknown name is refused with the nearest one."""
    known = characteristics_of(thread)
    if name is STAND_OFF and thread.taper and name not in known:
        raise InputError(NO_STAND_OFF)
    if name not in known:
        raise InputError(
            f"{thread.designation} has no characteristic {name.value!r}. The nearest is {nearest(name, known)}. "
            f"To define it, give --limit {name}=MIN..MAX, or for a finding --limit {name}=ok."
        )
    return known[name]


def answer_to(characteristic: Characteristic, text: str) -> str:
    """The allowed answer that a word stands for. OK, NOK and their like say whether the part conforms.

    >>> answer_to(_FINDINGS[1], "i.O."), answer_to(_FINDINGS[1], "Enters")
    ('stops', 'enters')
    """
    answers, word = characteristic.answers, _bare(text)
    for answer in answers:
        if _bare(answer) == word:
            return answer
    if word in _CONFORMS.split():
        return answers[0]
    if word in _DOES_NOT.split() and len(answers) == 2:
        return answers[1]
    option = characteristic.name.short.replace("_", " ")
    raise InputError(f"The {option} value {text[:40]!r} is unknown. Use {either(answers)}.")


def _bare(text: str) -> str:
    return re.sub(r"[\s._-]", "", text.casefold())
