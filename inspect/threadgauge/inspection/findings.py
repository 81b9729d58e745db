"""Findings as sheets write them. A word that can be read in two ways is left as it is, and so is refused."""

import re

from threadgauge.standards import Name, Thread
from threadgauge.standards.characteristics import USUAL_ANSWERS
from threadgauge.tables.words import key, keys

_CONFORMS = keys("✓, ✔, √, C, in Ordnung, accepté, acceptée, bonne, RAS, rien à signaler, o.B., ohne Befund")
_DOES_NOT = keys("✗, ✘, NC, KO, nicht i.O., nicht in Ordnung, refusé, refusée, mauvais, mauvaise, rebut")
_ENTERS = keys("passe, entre, goes, goes on, goes in, geht, gängig")
_STOPS = keys("ne passe pas, n'entre pas, does not go, does not enter, geht nicht, nicht gängig")
_PROPERTY_CLASS = re.compile(r"(?:[4-689]|1[02])\.[689]")  # ISO 898-1


def in_our_words(cell: str, finding: Name, thread: Thread) -> str:
    """Under a NO-GO gauge, "No go" may say that it did not go, or that the part is no good."""
    word = key(cell)
    own = next((one for one in thread.characteristics if one.name is finding), None)
    if own and own.answers != USUAL_ANSWERS:
        return cell
    if finding in (Name.GO_GAUGE, Name.NO_GO_GAUGE) and (word in _ENTERS or word in _STOPS):
        return "enters" if word in _ENTERS else "stops"
    if finding is Name.GO_GAUGE and word in ("go", "nogo", "notgo"):
        return "enters" if word == "go" else "stops"
    if own and finding is Name.MARKING:
        expected, found = own.expected.partition(" ")[0], cell.replace(",", ".")
        if _PROPERTY_CLASS.fullmatch(expected) and _PROPERTY_CLASS.fullmatch(found):
            return "ok" if found == expected else "nok"
    if word in _CONFORMS:
        return "ok"
    return "nok" if word in _DOES_NOT else cell
