"""Findings as sheets write them. A word that can be read in two ways is left as it is, and so is refused."""

import re
from collections.abc import Iterable

from threadgauge.errors import InputError
from threadgauge.standards import Name, Thread
from threadgauge.standards.characteristics import USUAL_ANSWERS, answer_to, find_characteristic
from threadgauge.tables.words import Answer, answer_in, key, keys

_CONFORMS = keys("✓, ✔, √, C, in Ordnung, accepté, acceptée, bonne, RAS, rien à signaler, o.B., ohne Befund")
_DOES_NOT = keys("✗, ✘, NC, KO, nicht i.O., nicht in Ordnung, refusé, refusée, mauvais, mauvaise, rebut")
_JAMS = keys("jams, jammed, binds, sticks, stuck, klemmt, hakt, blockiert, bloque, bloqué, coince")
_PASSES = {"go": True, "passe": True, "nogo": False, "notgo": False, "nepassepas": False}
_PROPERTY_CLASS = re.compile(r"(?:[4-689]|1[02])\.[689]")  # ISO 898-1
_MAKERS_MARK = re.compile(r"^(?!NO|NG|NC|KO|NIO|BAD|FAIL)[A-Z]{1,4} +")


def worst_of(findings: Iterable[tuple[Name, str]], thread: Thread) -> tuple[tuple[Name, str], ...]:
    """A part that is looked at several times has the defect that any look finds."""
    found: dict[Name, str] = {}
    for name, word in findings:
        if name in found and (characteristic := find_characteristic(thread, name)).answers:
            answers = [answer_to(characteristic, one) for one in (found[name], word)]
            found[name] = max(answers, key=characteristic.answers.index)
        else:
            found[name] = word
    return tuple(found.items())


def in_our_words(cell: str, finding: Name, thread: Thread) -> str:
    """Under a NO-GO gauge, "No go" may say that it did not go, or that the part is no good."""
    word = key(cell)
    own = next((one for one in thread.characteristics if one.name is finding), None)
    if own and own.answers != USUAL_ANSWERS:
        return cell
    if finding in (Name.GO_GAUGE, Name.NO_GO_GAUGE) and answer_in(cell) in (Answer.ENTERS, Answer.STOPS):
        return str(answer_in(cell))
    if finding is Name.GO_GAUGE and word in _JAMS:  # a NO-GO gauge that jams may have gone on too far
        return "stops"
    if word in ("go", "nogo", "notgo") and finding is Name.NO_GO_GAUGE:
        raise InputError(
            f"Under the no go gauge, {cell!r} may say what the gauge did, or whether the part is good. Write stops or "
            "enters, or OK or NG."
        )
    if finding in (Name.GO_GAUGE, Name.VISUAL, Name.MARKING) and word in _PASSES:
        return "ok" if _PASSES[word] else "nok"
    if own and finding is Name.MARKING:
        expected, found = own.expected.partition(" ")[0], _MAKERS_MARK.sub("", cell).replace(",", ".")
        if _PROPERTY_CLASS.fullmatch(expected) and _PROPERTY_CLASS.fullmatch(found):
            return "ok" if found == expected else "nok"
    if word in _CONFORMS:
        return "ok"
    return "nok" if word in _DOES_NOT else cell
