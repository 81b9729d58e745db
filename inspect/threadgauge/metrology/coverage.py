"""What an evaluation holds of each characteristic, and whether that is all that a plan needs."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from threadgauge.metrology.readings import Measurements, characteristic_of
from threadgauge.metrology.results import Evaluation, Need, Place, Result, Verdict, worst
from threadgauge.standards import Kind, Name, Thread

_WITHOUT_POSITIONS = (Name.CUMULATIVE_PITCH, Name.FLANK_ANGLE)  # a result's position only says where it was worst
_WAYS = {"over_wires": "over wires", "centres": "between balls", "pitch_diameter": "directly"}
_USUAL = Need()


class Outcome(NamedTuple):
    """What one inspection found at one place."""

    verdict: Verdict
    taken: Mapping[str, int]  # the number of readings, by source
    by_size: bool = False  # an error of form that counts only through the virtual pitch diameter
    rests_on: tuple[Place, ...] = ()  # the major diameters that a reading over one wire was converted with


Outcomes = Mapping[Place, Outcome]


def by_size(thread: Thread, measured: Measurements) -> list[Name]:
    """The errors of form that were measured and have no limit of their own: they count through the pitch diameter."""
    if thread.kind is Kind.TAP:
        return []
    names = []
    if (measured.flank_positions or measured.pitch_error is not None) and not thread.cumulative_pitch:
        names.append(Name.CUMULATIVE_PITCH)
    if measured.half_angles and not thread.flank_angle:
        names.append(Name.FLANK_ANGLE)
    return names


def outcomes(evaluation: Evaluation) -> dict[Place, Outcome]:
    """Readings without a position's name are taken together, since no later sitting can tell which was where."""
    taken: dict[Place, Counter[str]] = {}
    for source, reading in evaluation.measurements.readings():
        taken.setdefault(place_of(characteristic_of(source), reading.position), Counter())[source] += 1
    found: dict[Place, Outcome] = {}
    for result in evaluation.results:
        if result.verdict is not Verdict.INCOMPLETE:
            place = place_of(result.characteristic, result.position)
            verdict = worst((result.verdict, found[place].verdict)) if place in found else result.verdict
            found[place] = Outcome(verdict, taken.get(place, {}))
    sized = [place for place in found if place.characteristic is Name.PITCH_DIAMETER]
    if evaluation.measurements.over_wires and (evaluation.setup.one_wire or evaluation.setup.v_anvil):
        majors = tuple(place for place in found if place.characteristic is Name.MAJOR_DIAMETER)
        found |= {place: found[place]._replace(rests_on=majors) for place in sized}
    for place in map(Place, by_size(evaluation.thread, evaluation.measurements)):
        found[place] = Outcome(Verdict.PASS if sized else Verdict.INCOMPLETE, taken.get(place, {}), by_size=True)
    return found


def place_of(name: Name, position: str) -> Place:
    """Where a result or a reading belongs. Letter case and spaces do not tell positions apart."""
    if not position or position.startswith("#") or name in _WITHOUT_POSITIONS:
        return Place(name)
    return Place(name, _position_key(position))


def _position_key(position: str) -> str:
    return "".join(position.upper().split())


def is_founded(found: Outcomes, place: Place) -> bool:
    """False if a reading that the result was computed from has been withdrawn."""
    return all(other in found for other in found[place].rests_on)


def counting(found: Outcomes, needs: Mapping[Name, Need]) -> set[Place]:
    """The places that one inspection measured as the plan asks. One without a position stands for all of them."""
    found = {place: outcome for place, outcome in found.items() if is_founded(found, place)}
    places = {place for place in found if place.position and _fills(place, found[place], needs)}
    for place, outcome in found.items():
        if not place.position and (filled := _fills(place, outcome, needs)):
            name = place.characteristic
            if filled + sum(other.characteristic is name for other in places) >= needs.get(name, _USUAL).places:
                places.add(place)
    return places


def _fills(place: Place, outcome: Outcome, needs: Mapping[Name, Need]) -> int:
    """How many of the plan's places these readings are enough for."""
    need = needs.get(place.characteristic, _USUAL)
    if outcome.verdict is Verdict.INCOMPLETE:
        return 0
    if not outcome.taken:
        return 1
    if place.position and need.positions and place.position not in map(_position_key, need.positions):
        return 0
    readings = outcome.taken.get(need.source, 0) if need.source else max(outcome.taken.values())
    return readings // need.readings


def covers(new: Outcomes, old: Outcomes, place: Place) -> bool:
    """Whether a new inspection measured one place of an old one again.

    Where names do not tell, it takes as many readings as are left to account for. A virtual pitch diameter takes its
    pitch diameter and every error of form that went into it.
    """
    name = place.characteristic
    if name is Name.VIRTUAL_PITCH_DIAMETER:
        inputs = [Place(Name.PITCH_DIAMETER, place.position), *(other for other in old if old[other].by_size)]
        return any(other.characteristic is name for other in new) and all(covers(new, old, one) for one in inputs)
    if place in new and (place.position or not new[place].taken or place not in old):
        return True
    was = {other: outcome for other, outcome in old.items() if other.characteristic is name}
    if place.position:
        left = [_readings(outcome) if not other.position else int(other not in new) for other, outcome in was.items()]
        return Place(name) in new and _readings(new[Place(name)]) >= sum(left)
    spare = [new[other] for other in new if other.characteristic is name and not (other.position and other in was)]
    return sum(map(_readings, spare)) >= (_readings(was[place]) if place in was else 1)


def _readings(outcome: Outcome) -> int:
    return max(outcome.taken.values(), default=1)


def is_met(name: Name, need: Need, places: Collection[Place]) -> bool:
    return Place(name) in places or sum(place.characteristic is name for place in places) >= need.places


def completed(evaluation: Evaluation, earlier: Collection[Place] = ()) -> Evaluation:
    """The evaluation with a result for each thing that is missing. What `earlier` records hold is not."""
    needs, found = evaluation.needs, outcomes(evaluation)
    own = counting(found, needs)
    results = [result for result in evaluation.results if result.verdict is not Verdict.INCOMPLETE]
    waiting = [place.characteristic for place, outcome in found.items() if outcome.verdict is Verdict.INCOMPLETE]
    if waiting:
        message = f"Not measured. The {waiting[0].label} counts only together with it, in one inspection."
        results.append(Result(Name.PITCH_DIAMETER, Verdict.INCOMPLETE, message=message))
        waiting.append(Name.PITCH_DIAMETER)
    relied_on: list[Place] = []
    for name, need in needs.items():
        if name in waiting or is_met(name, need, own):
            continue
        before = sorted(place for place in earlier if place.characteristic is name)
        relied_on += before
        # Short readings are no verdict of their own, whatever was measured before.
        short = any(place.characteristic is name and place not in own for place in found)
        if short or not is_met(name, need, {*own, *before}):
            message = _shortfall(name, need, found, {*own, *before})
            results.append(Result(name, Verdict.INCOMPLETE, message=message))
    verdict = worst([result.verdict for result in results] or [Verdict.INCOMPLETE])
    return replace(evaluation, verdict=verdict, results=tuple(results), earlier=tuple(relied_on))


def _shortfall(name: Name, need: Need, found: Outcomes, places: Collection[Place]) -> str:
    own = {place: outcome for place, outcome in found.items() if place.characteristic is name}
    done = {place.position for place in places if place.characteristic is name}
    if not own and not done:
        return "Required, and not measured."
    sources = {source for outcome in own.values() for source in outcome.taken}
    sentences = []
    if need.source and sources and need.source not in sources:
        sentences.append(f"The plan has it measured {_WAYS[need.source]}.")
    fewest = min((max(outcome.taken.values(), default=0) for outcome in own.values()), default=need.readings)
    if name is Name.CUMULATIVE_PITCH:
        return f"Measured on {fewest} of {need.readings} flanks."
    if need.readings > 1 and (fewest < need.readings or Place(name) in own):
        example = (need.positions or ("A",))[0]
        sentences.append(f"The plan asks for {need.readings} readings at each position, each as VALUE@{example}.")
    if need.places > 1 or need.positions:
        unnamed = _fills(Place(name), own[Place(name)], {name: need}) if Place(name) in own else 0
        sentences.append(f"Measured at {len(done - {''}) + unnamed} of {need.places} positions.")
        if not unnamed and (missing := [each for each in need.positions if _position_key(each) not in done]):
            sentences.append(f"Missing: {', '.join(missing)}.")
    return " ".join(sentences)
