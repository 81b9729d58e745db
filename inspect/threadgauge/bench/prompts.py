"""A plan as the questions that the bench asks, one after another."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct

from threadgauge.ledger.plans import Check, Plan
from threadgauge.local.sources import Tool
from threadgauge.metrology.results import Characteristic
from threadgauge.standards.model import DIAMETERS

_TOOLS = {
    "over_wires": (Tool.RIG, Tool.ANY),
    "centres": (Tool.RIG, Tool.ANY),
    "pitch_diameter": (Tool.THREAD_MICROMETER, Tool.ANY),
    "major": (Tool.CALIPER, Tool.ANY),
    "minor": (Tool.CALIPER, Tool.ANY),
    "flank_positions": (Tool.ANY,),
}
_QUESTIONS = {
    "pitch_diameter": "Measure the pitch diameter directly",
    "major": "Measure the major diameter",
    "minor": "Measure the minor diameter",
    "half_angles": "Type both half angles, such as 30.1 29:55",
    "go": "Does the GO gauge enter? Type y or n",
    "no_go": "Does the NO-GO gauge stop? Type y or n",
    "visual": "Is it free of visible defects? Type y or n",
}


class Prompt(Struct, frozen=True):
    """One reading or answer."""

    characteristic: Characteristic
    field: str  # of Measurements
    position: str
    question: str
    tools: tuple[Tool, ...]  # whose readings may fill it; none where it must be typed


def prompts(plan: Plan) -> list[Prompt]:
    return [prompt for check in plan.checks for prompt in _prompts(plan, check)]


def _prompts(plan: Plan, check: Check) -> Iterator[Prompt]:
    tools, question = _TOOLS.get(check.field, ()), _question(plan, check)
    if check.field == "major" and plan.setup.v_anvil:
        tools, question = (Tool.RIG, *tools), f"{question} in the V-anvil, without the wire"
    repeats = check.readings if check.characteristic in DIAMETERS or check.field == "flank_positions" else 1
    # Repeats are known by their equal names, so even a single position needs one.
    for position in check.positions or ("A" if repeats > 1 and check.characteristic in DIAMETERS else "",):
        for number in range(1, repeats + 1):
            where = f" at {position}" if check.positions else ""
            count = f" ({number} of {repeats})" if repeats > 1 else ""
            yield Prompt(check.characteristic, check.field, position, f"{question}{where}{count}", tools)


def _question(plan: Plan, check: Check) -> str:
    setup = plan.setup
    size = f"{setup.wire or setup.effective_wire or Decimal(0):.6g} {plan.thread.unit}"
    if check.field == "over_wires":
        anvil = " in the V-anvil" if setup.v_anvil else ""
        return f"Measure over one {size} wire{anvil}" if anvil or setup.one_wire else f"Measure over three {size} wires"
    if check.field == "centres":
        return f"Measure between the centres of {size} balls"
    return _QUESTIONS.get(check.field, "Take the position of the next flank")
