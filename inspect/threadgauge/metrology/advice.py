"""Questions and warnings about whether a method suits a part, and about what a verdict hangs on."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal

from msgspec.structs import replace

from threadgauge.errors import MeasurementError
from threadgauge.metrology import decision, wires
from threadgauge.metrology.conversion import Probe
from threadgauge.metrology.diameters import Calculator
from threadgauge.metrology.readings import PITCH_SOURCES, Measurements, Reading
from threadgauge.metrology.results import Result, Verdict
from threadgauge.metrology.setup import Rule, Setup
from threadgauge.standards.model import DIAMETERS, Basis, Clue, Kind, Limit, Side, Thread
from threadgauge.standards.names import Name
from threadgauge.standards.taps import metric_taps
from threadgauge.units import Unit, convert

MARKS = {
    Basis.COMPUTED: "computed by formula, and stand in no table of the standard",
    Basis.UNCONFIRMED: "unconfirmed: they rest on a figure that was not checked against the standard",
    Basis.CUSTOM: "custom, not those of the standard",
}
EVEN_FLUTES = "An even number of flutes was assumed. Count them, and give --flutes: 3 or 5 read otherwise."
SKIPPED_THREADS = "The flank positions leave out threads. A thread of a coarser pitch could give the same positions."


def require_fitting(thread: Thread, setup: Setup, sources: Sequence[str], kind_stated: bool) -> None:
    """Ask instead of judging when the readings suggest another kind of part than the designation does."""
    name, kind_stated = thread.designation, kind_stated or thread.kind_by is Clue.WORDS
    if thread.side is Side.EXTERNAL:
        if thread.kind_by is Clue.LENGTH and not kind_stated and set(sources) == {"minor"}:
            raise MeasurementError(
                f"Is the part a bolt or a nut? Its length suggests the bolt {name}, but a minor diameter alone "
                "suggests a nut or a tapped hole. Add --kind nut or --kind bolt."
            )
        if "centres" in sources:
            raise MeasurementError(
                f"Ball centres measure an internal thread, and {name} is external. Use --over-wires."
            )
    elif "over_wires" in sources:
        raise MeasurementError(
            f"{name} is internal (a {thread.kind}), and wires measure an external thread. Is the part a tap or a bolt? "
            "Then write it so: M10-6H tap, or M10-6g. For an internal thread give --centres."
        )
    elif thread.kind is Kind.NUT and not kind_stated and {"pitch_diameter", "major"} & set(sources):
        raise MeasurementError(
            f"{name} is a nut, but a thread micrometer or a major diameter suggests an external thread. Is the part a "
            "tap or a bolt? Then write it so: M10-6H tap, or M10-6g. If it is a nut, add --kind nut."
        )
    if "over_wires" in sources and "major" not in sources and (setup.v_anvil or setup.one_wire):
        raise MeasurementError("A reading over one wire needs the major diameter measured at the same place: --major.")


def method(thread: Thread, setup: Setup, sources: Sequence[str]) -> str:
    """How the pitch diameter was obtained."""
    size = f"{setup.wire or setup.effective_wire or 0:.6g} {thread.unit}, {setup.method} method"
    over = "one wire" if setup.one_wire else "three wires"
    if setup.v_anvil:
        over = f"V-anvil ({setup.flutes} flutes) and one wire"
    ways = {
        "over_wires": f"{over} of {size}",
        "centres": f"balls of {size}",
        "pitch_diameter": "read directly",
    }
    return "; ".join(ways[source] for source in sources if source in ways)


def on_setup(setup: Setup, probe: Probe | None) -> list[str]:
    found = wires.cautions(probe.groove, probe.wire, probe.method) if probe else []
    if not probe and (setup.force or setup.force_correction):
        found.append("The force correction applies to wires and balls only, and was not used.")
    elif setup.force:
        found.append("The force correction follows an unconfirmed formula for balls. Wires flatten about half as much.")
    if (setup.part_temperature is None) != (setup.instrument_temperature is None):
        other = "part" if setup.part_temperature is None else "instrument"
        found.append(f"The temperature of the {other} was not given, and is taken as 20 °C.")
    return found


def on_unused_zero(setup: Setup, sources: Sequence[str]) -> list[str]:
    """A lot's zero is of its pitch-diameter instrument, so a sitting without a pitch diameter does not miss it."""
    if setup.zero_planned and not set(sources) & set(PITCH_SOURCES):
        return []
    instrument = setup.zero_of or "the instrument that it was stated for"
    return [f"The zero of {setup.zero:+.6g} was not used: no reading is known to come from {instrument}."]


def on_rule(result: Result, rule: Rule) -> list[str]:
    if rule is Rule.SIMPLE or result.uncertainty is not None:
        return []
    return [f"The {result.characteristic.label} has no known uncertainty, so it is judged by simple acceptance."]


def no_limit(thread: Thread, characteristic: Name) -> str:
    fix = f" Give one with --limit {characteristic}=MIN..MAX." if characteristic in DIAMETERS else ""
    return f"{thread.designation} has no limit for the {characteristic.label}, so it is not judged.{fix}"


def on_root(thread: Thread, minor: Decimal) -> list[str]:
    """ISO 2857, 4.3: a tap's minor diameter has no tolerance, but should lie below the nut's basic one."""
    basic = thread.profile.minor
    if thread.standard != metric_taps.STANDARD or minor <= basic:
        return []
    return [
        f"The tap's root lies {minor - basic:f} {thread.unit} above the basic minor diameter of {basic} {thread.unit}. "
        "By ISO 2857, 4.3 it should lie below: it may rub or cut the crests of the nut."
    ]


def on_result(result: Result, resolution: Decimal | None = None) -> list[str]:
    """Marks on the limits, and the fitness of the method for the tolerance."""
    name, unit = result.characteristic.label, result.unit
    found = [f"The {name} limits are {MARKS[result.basis]}."] if result.basis in MARKS else []
    if result.min is not None and result.max is not None:
        tolerance = result.max - result.min
        width = f"the {name} tolerance of {tolerance:f} {unit}"
        if resolution is not None and resolution * 10 > tolerance:
            found.append(
                f"The resolution of {resolution:.2g} {unit} is over a tenth of {width}. Use a finer instrument."
            )
        if result.uncertainty is not None and result.uncertainty * 4 > tolerance:
            found.append(f"The uncertainty of {result.uncertainty:f} {unit} is over a quarter of {width}.")
    return found


def on_uncertainty(result: Result, resolution: Decimal) -> list[str]:
    """The rounding of the last digit alone gives a U of one step over √3."""
    if result.uncertainty is None or 3 * result.uncertainty**2 >= resolution**2:
        return []
    return [
        f"The uncertainty of {result.uncertainty:f} {result.unit} is less than a resolution of {resolution:.2g} "
        f"{result.unit} allows. Check it."
    ]


def on_stated(result: Result, usual: Result) -> list[str]:
    """For a pass under a stated uncertainty: what the `usual` budget makes of it. No pass may hang on a U of zero."""
    if usual.verdict is Verdict.PASS:
        return []
    other = f"With the usual budget's {usual.uncertainty:f} {usual.unit} the {usual.label} is {usual.verdict.upper()}."
    if not result.uncertainty:
        raise MeasurementError(
            f"No measurement has an uncertainty of zero, and this verdict hangs on it. {other} "
            "Give the true uncertainty, or leave it out."
        )
    return [f"The stated uncertainty decides. {other}"]


def on_span(thread: Thread, span: Decimal) -> list[str]:
    """ISO 965-1 begins the normal length of engagement at 2.24 P d^0.2, in mm."""
    pitch, major = (convert(size, thread.unit, Unit.MM) for size in (thread.profile.pitch, thread.profile.major))
    least = convert(Decimal("2.24") * pitch * major ** Decimal("0.2"), Unit.MM, thread.unit)
    if span >= least:
        return []
    return [
        f"The flank positions span {span:.4g} {thread.unit}, which is shorter than a normal engagement of "
        f"{least:.2g} {thread.unit} or more. Over its whole length the virtual pitch diameter may be worse."
    ]


def flutes_unknown(thread: Thread, setup: Setup, sources: Iterable[str]) -> bool:
    """Whether a reading over wires is about to be converted on the guess that the tap has an even number."""
    return thread.kind is Kind.TAP and "over_wires" in sources and not (setup.flutes or setup.one_wire)


def on_flutes(thread: Thread, setup: Setup, measured: Measurements) -> list[str]:
    """For a tap that fails with even flutes: the odd number whose V-anvil would give these readings of a good one."""
    for flutes in (3, 5):
        calculator = Calculator(thread, replace(setup, flutes=flutes))
        usual = Reading(thread.major_diameter.min or thread.profile.major, thread.unit)
        major = calculator.diameter("major", "", measured.major or [usual])
        with suppress(MeasurementError):
            sizes = [calculator.diameter("over_wires", "", [one], major, [True]) for one in measured.over_wires]
            if all(thread.pitch_diameter.holds(size.value) for size in sizes):
                return [f"The reading fits {flutes} flutes in a V-anvil. If the tap has them, give --flutes {flutes}."]
    return []


def other_editions(editions: Iterable[Thread], result: Result, rule: Rule) -> list[str]:
    found = []
    name = result.characteristic.removeprefix("virtual_")
    for other in editions if name in DIAMETERS else ():
        whole: Limit = getattr(other, name)
        limit = Limit(None if result.min is None else whole.min, None if result.max is None else whole.max)
        if result.value is not None and result.uncertainty is not None:
            verdict = decision.decide(result.value, limit, result.uncertainty, rule)
            if verdict is not result.verdict:
                found.append(
                    f"The edition decides: under {other.edition} the {result.label} would be {verdict.upper()}."
                )
    return found


def other_classes(classes: Iterable[Thread], results: Iterable[Result]) -> list[str]:
    """For a tap whose pitch diameter fails: the classes whose diameters it does meet."""
    sizes = [r for r in results if r.characteristic in DIAMETERS and r.value is not None]
    if not any(r.characteristic is Name.PITCH_DIAMETER and r.verdict is Verdict.FAIL for r in sizes):
        return []
    return [
        f"It fails its own class, but the diameters measured meet {other.designation}."
        for other in classes
        if all(getattr(other, result.characteristic).holds(result.value) for result in sizes)
    ]
