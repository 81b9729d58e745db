"""What a result that did not pass means, in the inspector's words."""

from decimal import Decimal

from threadgauge.metrology.results import Verdict
from threadgauge.standards.model import DIAMETERS, Characteristic, Kind, Limit, Side, Thread
from threadgauge.standards.names import Name

_CONSEQUENCES = {
    (Kind.BOLT, "GO"): "it will not assemble",
    (Kind.BOLT, "NO-GO"): "it will be loose and weak",
    (Kind.NUT, "GO"): "it will not assemble",
    (Kind.NUT, "NO-GO"): "it will be loose and weak",
    (Kind.TAP, "GO"): "it will cut loose, weak threads",
    (Kind.TAP, "NO-GO"): "it will cut tight threads or wear out early",
    (Kind.GAUGE, "GO"): "it has too much material and will misjudge parts",
    (Kind.GAUGE, "NO-GO"): "it is worn or has too little material, and will misjudge parts",
}
_NOT_DIAMETERS = {
    Name.CUMULATIVE_PITCH: ("Pitch too long", "Pitch too short"),
    Name.FLANK_ANGLE: ("Angle too wide", "Angle too narrow"),
}
_FINDINGS = {
    Name.GO_GAUGE: "The GO gauge stops: too much material, so it will not assemble.",
    Name.NO_GO_GAUGE: "The NO-GO gauge enters: too little material, so it will be loose and weak.",
    Name.VISUAL: "A defect is visible.",
    Name.MARKING: "The marking is wrong, missing or cannot be read.",
}


def describe_finding(characteristic: Characteristic, answer: str) -> str:
    """A sentence for an answer that does not conform."""
    return _FINDINGS.get(characteristic.name) or f"Found: {answer}. Required: {characteristic.answers[0]}."


def describe(thread: Thread, name: Name, value: Decimal, limit: Limit, unit: str, verdict: Verdict) -> tuple[str, str]:
    """The side (GO is that of maximum material) and a sentence, for a value that failed or is inconclusive."""
    beyond = {True: None if limit.max is None else value - limit.max}
    beyond[False] = None if limit.min is None else limit.min - value
    excess, high = max((excess, high) for high, excess in beyond.items() if excess is not None)
    side, bound = "", "upper limit" if high else "lower limit"
    if name.removeprefix("virtual_") in DIAMETERS:
        side = "GO" if high == (thread.side is Side.EXTERNAL) else "NO-GO"
        bound = f"{side} limit"
    amount = f"{abs(excess):f} {unit}"
    if verdict is Verdict.INCONCLUSIVE:
        where = "outside" if excess > 0 else "inside"
        distance = f"{amount} {where}" if excess else "on"
        return side, f"Too near to decide: {distance} the {bound}. Measure with less uncertainty."
    if not side:
        too_high, too_low = _NOT_DIAMETERS.get(name, ("Too large", "Too small"))
        fault = too_high if high else too_low
        return side, f"{fault}: {amount} beyond the {bound}."
    size = "Oversize" if high else "Undersize"
    return side, f"{size} {thread.kind}, {amount} beyond the {bound}: {_CONSEQUENCES[thread.kind, side]}."
