"""Options that were given and can have no effect. Each is named, so that nobody relies on it."""

from collections.abc import Collection, Iterator

from threadgauge.metrology.readings import PITCH_SOURCES, Measurements, characteristic_of
from threadgauge.metrology.setup import Setup
from threadgauge.options.declaring import given
from threadgauge.options.table import Options
from threadgauge.quality.sampling import Sampling, Scheme
from threadgauge.standards import EDITIONS, TAP_EDITIONS, Kind, Name, Thread, characteristics_of
from threadgauge.standards.taps import metric_taps
from threadgauge.units import Unit

_TURNS = "no_go_turns"
_UNIFIED_EDITION, _TAP_EDITION = "edition", "edition of taps"
_Idle = Iterator[tuple[tuple[str, ...], str]]
"""Options that would have no effect, with the reason."""


def stated(options: Options) -> frozenset[str]:
    """The names of the options that were given, and of a budget's inputs."""
    names = {*given(options), *(f"budget {name}" for name, _ in options.budget)}
    if options.edition in TAP_EDITIONS:
        names = names - {_UNIFIED_EDITION} | {_TAP_EDITION}
    return frozenset(names)


def sources_of(measured: Measurements) -> tuple[str, ...]:
    """Where its numbers came from."""
    sources = tuple(measured.by_source())
    if measured.half_angles:
        sources += ("half_angles",)
    if measured.pitch_error is not None:
        sources += ("pitch_error",)
    if measured.no_go_turns is not None:
        sources += (_TURNS,)
    return sources


def in_judging(asked: Collection[str], thread: Thread, setup: Setup, sources: Collection[str]) -> tuple[str, ...]:
    """Sentences on the options that a part with numbers from these sources has no use for."""
    return _sentences(asked, _idle_in_judging(thread, setup, set(sources)))


def in_planning(
    asked: Collection[str], thread: Thread, setup: Setup, sources: Collection[str], sampling: Sampling
) -> tuple[str, ...]:
    """The same for a plan whose checks have these sources."""
    known = characteristics_of(thread)
    numbers = {source for source in sources if not known[characteristic_of(source)].answers}
    return _sentences(asked, _idle_in_planning(thread, setup, numbers, sampling, "no_go" in sources))


def _sentences(asked: Collection[str], idle: _Idle) -> tuple[str, ...]:
    left, found = set(asked), []
    for names, reason in idle:
        if flags := [f"--{name.removesuffix(' of taps').replace('_', '-')}" for name in names if name in left]:
            found.append(f"Not used: {', '.join(flags)}, since {reason}.")
        left -= set(names)
    return tuple(found)


def _lengths(thread: Thread, sources: set[str]) -> set[str]:
    known = characteristics_of(thread)
    return {source for source in sources - {"pitch_error"} if known[characteristic_of(source)].is_length}


def _idle_in_judging(thread: Thread, setup: Setup, sources: set[str]) -> _Idle:
    yield ("drop_conditions",), "no saved plan proposes any"
    yield ("override",), "no equipment is out of calibration"
    if thread.standard == metric_taps.STANDARD:
        yield (_UNIFIED_EDITION,), "the limits are not those of a Unified thread"
        if "flank_positions" not in sources:
            yield (_TAP_EDITION,), "no cumulative pitch is judged"
    else:
        yield (_TAP_EDITION,), "the part is no tap of ISO 2857"
        if thread.unit is Unit.MM or not (thread.edition in EDITIONS or thread.kind is Kind.GAUGE):
            yield (_UNIFIED_EDITION,), "the limits are not those of a Unified thread"
    if thread.stage is None:
        yield ("stage",), "the limits are the same before and after coating"
    if thread.coating is None:
        yield ("coating",), "it does not change the limits after coating"
    if _TURNS not in sources:
        yield ("most_turns",), "the turns of a NO-GO gauge are not counted"
    sources = sources - {_TURNS}
    probed = bool(sources & {"over_wires", "centres"})
    if not probed:
        yield ("wire", "wire_sizes", "method", "probe_material"), "nothing is measured over wires or between balls"
    if "over_wires" not in sources:
        yield ("one_wire",), "nothing is measured over wires"
    if setup.force is None:
        yield ("probe_material",), "it only serves the correction for --force"
    if not _lengths(thread, sources):
        names = ("part_material", "part_temperature", "instrument_temperature", "uncertainty")
        yield names, "no length is measured"
    if not sources:
        yield ("rule", "budget"), "no number is measured"
    elif setup.uncertainty is not None and not (thread.flank_angle and "half_angles" in sources):
        yield ("budget",), "the stated uncertainty takes its place"
    else:
        if not sources & set(PITCH_SOURCES) and not setup.v_anvil:
            yield ("budget resolution", "budget repeatability", "budget instrument"), "no pitch diameter is measured"
        if not probed:
            yield ("budget wires", "budget force"), "nothing is measured over wires or between balls"
        if not probed and not sources & {"flank_positions", "pitch_error"}:
            yield ("budget pitch",), "nothing that is measured depends on the pitch"
        if not probed and "half_angles" not in sources:
            yield ("budget angle",), "nothing that is measured depends on the angle"


def _idle_in_planning(thread: Thread, setup: Setup, sources: set[str], sampling: Sampling, gauged: bool) -> _Idle:
    names = set(map(characteristic_of, sources))
    if Name.PITCH_DIAMETER not in names:
        yield ("by", "positions", "repeats", "zero", "master"), "the plan does not require the pitch diameter"
    if Name.CUMULATIVE_PITCH not in names:
        yield ("flanks",), "the plan does not require the cumulative pitch"
    if not sources & {"over_wires", "centres"}:
        yield ("force", "force_correction"), "nothing is measured over wires or between balls"
    if not (lengths := _lengths(thread, sources) - {"flank_positions"}):
        yield ("instrument",), "no length is measured"
    if not lengths - set(PITCH_SOURCES):
        yield ("caliper",), "the plan requires no length that a caliper takes"
    yield from _idle_in_judging(thread, setup, sources | {_TURNS} if gauged else sources)
    if sampling.scheme is not Scheme.AQL:
        yield ("level",), f"the scheme {sampling.scheme} has no levels"
    if sampling.scheme in (Scheme.ALL, Scheme.CUSTOM):
        yield ("aql",), f"the scheme {sampling.scheme} has no AQL"
