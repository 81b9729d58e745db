"""What the rules of format 1 did otherwise, so that its records are judged again as they were judged."""

from collections.abc import Collection

from msgspec.structs import replace

from threadgauge.metrology.coverage import by_size, place_of
from threadgauge.metrology.plausibility import doubt
from threadgauge.metrology.readings import PITCH_SOURCES
from threadgauge.metrology.results import Evaluation, Place, Result, Verdict, worst
from threadgauge.metrology.setup import Setup
from threadgauge.standards import Name
from threadgauge.standards.model import DIAMETERS


def zeroed(setup: Setup, taken: Collection[tuple[str, str]]) -> set[tuple[str, str]]:
    """The zero went to the pitch diameter, and to every diameter in a V-anvil, whichever instrument gave them."""
    return {(source, equipment) for source, equipment in taken if source in PITCH_SOURCES or setup.v_anvil}


def impossible(evaluation: Evaluation) -> set[Place]:
    """Where it passed a value that cannot be true. Only a lone limit lets one through."""
    return {
        place_of(result.characteristic, result.position)
        for result in evaluation.results
        if None in (result.min, result.max) and result.characteristic in DIAMETERS and result.verdict is Verdict.PASS
        if result.value is not None and doubt(evaluation.thread, result.characteristic, result.value)
    }


def completed(evaluation: Evaluation) -> Evaluation:
    """Only the number of positions was binding, and each record had to hold all that was required."""
    required = evaluation.required
    if sized := by_size(evaluation.thread, evaluation.measurements):
        required = {Name.PITCH_DIAMETER: 1} | {name: count for name, count in required.items() if name not in sized}
    results = list(evaluation.results)
    for name, wanted in required.items():
        found = len({result.position for result in evaluation.results if result.characteristic is name})
        if found < wanted:
            message = f"Measured at {found} of {wanted} positions." if found else "Required, and not measured."
            results.append(Result(name, Verdict.INCOMPLETE, message=message))
    verdict = worst([result.verdict for result in results] or [Verdict.INCOMPLETE])
    return replace(evaluation, verdict=verdict, results=tuple(results))
