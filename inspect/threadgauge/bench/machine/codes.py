"""What a scanner or a foot switch types in place of a hand."""

from collections.abc import Iterable
from enum import StrEnum

from threadgauge.bench.machine.state import Step


class Code(StrEnum):
    """Only letters that lie alike on QWERTY, QWERTZ and AZERTY, since a scanner may be set to any of them."""

    GOOD = "TGGOOD"
    DEFECT = "TGDEFECT"
    KEEP = "TGKEEP"
    UNDO = "TGUNDO"


_MEANINGS = {
    Code.GOOD: "Conforms: GO enters, NO-GO stops, no defect",
    Code.DEFECT: "Does not conform",
    Code.KEEP: "Confirm the held reading",
    Code.UNDO: "Take back the last reading",
}


def code_in(text: str) -> Code | None:
    """In either case, for Caps Lock turns a scan round."""
    return next((code for code in Code if code == text.strip().upper()), None)


def on_card(steps: Iterable[Step]) -> dict[str, str]:
    """What a card's barcodes type, and their captions. A finding with several defects has a barcode for each."""
    captions = {code.value: meaning for code, meaning in _MEANINGS.items()}
    for step in steps:
        if len(step.characteristic.answers) > 2:
            captions |= {answer: f"Defect: {answer}" for answer in step.characteristic.answers[1:]}
    return captions
