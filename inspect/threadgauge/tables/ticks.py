"""Columns whose heading states a finding, such as "NG" or "Go gauge enters", and whose cells affirm or deny it."""

import re

from threadgauge.errors import InputError
from threadgauge.tables.cells import DASHES, read_text
from threadgauge.tables.headings import Field
from threadgauge.tables.model import Cell
from threadgauge.tables.words import Answer, answer_in, key, keys

_YES = keys("yes, y, true, 1, ja, j, wahr, oui, vrai")
_NO = keys("no, n, nein, non")
_UNTICKED = keys("false, 0, falsch, faux, ☐, □")
_TICKS = keys("✓, ✔, ✔️, √, ☑, ✅, v, ü, +, *, •, ●, ■")  # ü is the tick of the font Wingdings
_BOXES = keys("x, ×, ☒")
_CROSSES = keys("✗, ✘, ✕, ✖, ❌")
_MARKS = _TICKS | _BOXES | _CROSSES
_OF_THE_NO_GO = re.compile(r"(?i)\bnot?[\s_-]?go\b|ausschuss|\bNEP\b")


def is_a_mark(text: str) -> bool:
    return key(text) in _MARKS


def affirms(text: str) -> bool:
    return text == "1" if text[-1:].isdigit() else key(text) in _YES or is_a_mark(text)


def denies(text: str) -> bool:
    return text == "0" if text[-1:].isdigit() else key(text) in _NO or key(text) in _UNTICKED


def is_of_the_no_go(field: Field) -> bool:
    return field.column.name == "no_go" if field.is_read else _OF_THE_NO_GO.search(field.heading) is not None


def states_conformity(field: Field) -> bool:
    """Whether the heading says what holds of a good part: the GO gauge enters it, and the NO-GO gauge does not."""
    return field.answer in (Answer.OK, Answer.STOPS if is_of_the_no_go(field) else Answer.ENTERS)


def may_be_ticked_off(field: Field, text: str) -> bool:
    """Whether a cell that is not read affirms a rejection, or denies that a gauge did what it should."""
    if not field.answer:
        return False
    if states_conformity(field):
        return field.answer is not Answer.OK and (denies(text) or key(text) in _CROSSES)
    return affirms(text)


def read_tick(field: Field, is_paired: bool, cell: Cell) -> str:
    """The finding, as "ok" or "nok". A cell that has a finding of its own keeps it.

    `is_paired` tells whether another column states the opposite. Only then is a cross a tick.
    """
    text, is_good = read_text(cell), states_conformity(field)
    word = text if text[-1:].isdigit() else key(text)
    if text in DASHES or (is_paired and word in _UNTICKED):
        return ""
    if denies(text):
        return "nok" if is_good else "ok"
    if is_good:
        if word in _YES or word in _TICKS or (is_paired and word in _BOXES):
            return "ok"
        if word not in (_MARKS if is_paired else _BOXES):
            return text
    elif word in _YES or (word in _MARKS and (is_paired or field.answer is Answer.NG)):
        return "nok"
    elif answer_in(text) not in (Answer.NONE, Answer.OK):
        return text
    raise InputError(f"Under this heading, {text[:40]!r} does not tell whether the part conforms. Write yes or no.")
