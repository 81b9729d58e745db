"""What a result that did not pass means, in the inspector's words."""

from decimal import Decimal

from threadgauge.metrology.results import Characteristic, Verdict
from threadgauge.standards.model import Kind, Limit, Side, Thread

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
    Characteristic.CUMULATIVE_PITCH: ("Pitch too long", "Pitch too short"),
    Characteristic.FLANK_ANGLE: ("Angle too wide", "Angle too narrow"),
}
FINDINGS = {
    Characteristic.GO_GAUGE: "The GO gauge stops: too much material, so it will not assemble.",
    Characteristic.NO_GO_GAUGE: "The NO-GO gauge enters: too little material, so it will be loose and weak.",
    Characteristic.VISUAL: "A defect is visible.",
}


def describe(
    thread: Thread, characteristic: Characteristic, value: Decimal, limit: Limit, unit: str, verdict: Verdict
) -> tuple[str, str]:
    """The side (GO is that of maximum material) and a sentence, for a value that failed or is inconclusive."""
    beyond = {True: None if limit.max is None else value - limit.max}
    beyond[False] = None if limit.min is None else limit.min - value
    excess, high = max((excess, high) for high, excess in beyond.items() if excess is not None)
    diameter = characteristic not in _NOT_DIAMETERS
    side = "" if not diameter else "GO" if high == (thread.side is Side.EXTERNAL) else "NO-GO"
    amount = f"{abs(excess):f} {unit}"
    name = f"{side or ('upper' if high else 'lower')} limit"
    if verdict is Verdict.INCONCLUSIVE:
        where = f"{amount} {'outside' if excess > 0 else 'inside'}" if excess else "on"
        return side, f"Too near to decide: {where} the {name}. Measure with less uncertainty."
    if not diameter:
        return side, f"{_NOT_DIAMETERS[characteristic][0 if high else 1]}: {amount} beyond the {name}."
    size = "Oversize" if high else "Undersize"
    return side, f"{size} {thread.kind}, {amount} beyond the {name}: {_CONSEQUENCES[thread.kind, side]}."
