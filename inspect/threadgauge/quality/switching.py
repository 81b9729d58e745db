"""The switching rules of MIL-STD-105E / ANSI Z1.4: how severely to sample a supplier's next lot, and why."""

from collections.abc import Sequence

import msgspec

from threadgauge.quality.sampling import Severity

SCORE_FOR_REDUCED = 30
_ACCEPTANCE_NUMBERS = (1, 2, 3, 5, 7, 10, 14, 21)  # a row of the normal table: each is one AQL step from the next


class Outcome(msgspec.Struct, frozen=True):
    """What its sample decided about a lot on first submission. A concession does not make a lot `accepted`."""

    severity: Severity
    accepted: bool
    nonconforming: int
    accept: int


class Switch(msgspec.Struct, frozen=True):
    """The severity of the next lot. `stopped`: accept no more lots by sampling until the supplier has acted."""

    severity: Severity
    reason: str
    stopped: bool = False


class Eligibility(msgspec.Struct, frozen=True):
    allowed: bool
    reason: str


def next_severity(history: Sequence[Outcome]) -> Switch:
    """Follow one supplier's lots of one article, oldest first. Reduced inspection is never entered by itself.

    >>> rejected = Outcome(Severity.NORMAL, accepted=False, nonconforming=3, accept=2)
    >>> next_severity([rejected, rejected]).reason
    'Tightened inspection: 2 of the last 2 lots on normal inspection were rejected.'
    """
    return _replay(history)[0]


def may_reduce(history: Sequence[Outcome]) -> Eligibility:
    """Whether the lots so far allow someone to approve reduced inspection.

    The switching score of ISO 2859-1 stands in for the limit numbers of MIL-STD-105E table VIII. A score of 30 takes
    at least the ten accepted lots in a row that MIL-STD-105E asks for.
    """
    switch, spell = _replay(history)
    if switch.severity == Severity.REDUCED:
        return Eligibility(False, "Inspection is already reduced.")
    if switch.severity == Severity.TIGHTENED:
        return Eligibility(False, "Inspection is tightened, and only normal inspection can be reduced.")
    score = 0
    for lot in spell:
        points = _points(lot)
        score = score + points if points else 0
    standing = f"The switching score (ISO 2859-1, unconfirmed) is {score}, and {SCORE_FOR_REDUCED} is needed"
    if score < SCORE_FOR_REDUCED:
        return Eligibility(
            False, f"{standing}. That takes 10 to 15 lots in a row that pass normal inspection comfortably."
        )
    return Eligibility(True, f"{standing}. Reduced inspection may be approved if production is steady.")


def _points(lot: Outcome) -> int:
    if not lot.accepted:
        return 0
    if lot.accept < 2:
        return 2
    one_step_tighter = max(number for number in _ACCEPTANCE_NUMBERS if number < lot.accept)
    return 3 if lot.nonconforming <= one_step_tighter else 0


def _replay(history: Sequence[Outcome]) -> tuple[Switch, list[Outcome]]:
    """The severity now due, and the lots that have counted since it began.

    A lot may differ from the severity due. If it carries on the severity before, it was opened before the switch,
    and counts only if rejected; so does any lot that escaped tightened inspection. Otherwise someone chose it.
    """
    switch = Switch(Severity.NORMAL, "Normal inspection: there are no earlier lots of this supplier and article.")
    spell: list[Outcome] = []
    previous = None
    for lot in history:
        due, carried_on, previous = switch.severity, lot.severity == previous, lot.severity
        if lot.severity != due:
            if not carried_on and due != Severity.TIGHTENED:
                due, spell = lot.severity, []
            elif lot.accepted:
                continue
        spell.append(lot)
        switch = _RULES[due](spell)
        if switch.severity != due or switch.stopped:
            spell = []
    return switch, spell


def _after_normal(spell: list[Outcome]) -> Switch:
    recent = spell[-5:]
    rejected = sum(not lot.accepted for lot in recent)
    if rejected >= 2:
        return Switch(
            Severity.TIGHTENED,
            f"Tightened inspection: 2 of the last {len(recent)} lots on normal inspection were rejected.",
        )
    if rejected:
        return Switch(Severity.NORMAL, "Normal inspection: a recent lot was rejected. A second within 5 lots tightens.")
    lots = "lot was" if len(recent) == 1 else f"{len(recent)} lots were"
    return Switch(Severity.NORMAL, f"Normal inspection: the last {lots} accepted.")


def _after_tightened(spell: list[Outcome]) -> Switch:
    if sum(not lot.accepted for lot in spell) >= 5:
        return Switch(
            Severity.TIGHTENED,
            "Stop accepting by sampling: 5 lots were rejected on tightened inspection. "
            "Resume, on tightened inspection, once the supplier has corrected the cause.",
            stopped=True,
        )
    run = next((count for count, lot in enumerate(reversed(spell)) if not lot.accepted), len(spell))
    if run >= 5:
        return Switch(Severity.NORMAL, "Back to normal inspection: 5 lots in a row passed tightened inspection.")
    return Switch(Severity.TIGHTENED, f"Tightened inspection until 5 lots in a row are accepted: {run} so far.")


def _after_reduced(spell: list[Outcome]) -> Switch:
    last = spell[-1]
    if not last.accepted:
        return Switch(Severity.NORMAL, "Back to normal inspection: a lot was rejected on reduced inspection.")
    if last.nonconforming > last.accept:
        return Switch(
            Severity.NORMAL,
            f"Back to normal inspection: a lot on reduced inspection had {last.nonconforming} nonconforming, "
            f"more than Ac {last.accept}.",
        )
    return Switch(Severity.REDUCED, "Reduced inspection, as approved: every lot since has been accepted.")


_RULES = {Severity.NORMAL: _after_normal, Severity.TIGHTENED: _after_tightened, Severity.REDUCED: _after_reduced}
