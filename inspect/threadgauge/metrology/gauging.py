"""Hard gauges: how far a NO-GO gauge may go on, and which gauging system a part's evidence meets."""

from collections.abc import Iterable
from decimal import Decimal

from threadgauge.errors import MeasurementError
from threadgauge.metrology.readings import Gauging, Measurements
from threadgauge.metrology.setup import Setup
from threadgauge.standards import Kind, Name, Side, Thread
from threadgauge.units import Unit

_MOST_CREDIBLE = 1000


def most_turns(thread: Thread, setup: Setup) -> tuple[Decimal, str]:
    """With where the figure comes from: the plan, ASME B1.2 for a thread of 60° in inches, or else ISO 1502."""
    if setup.most_turns is not None:
        return setup.most_turns, "as stated"
    if thread.unit is Unit.INCH and thread.profile.half_angle == 30:
        return Decimal(3), "ASME B1.2"
    return Decimal(2), "ISO 1502"


def no_go_by_turns(thread: Thread, setup: Setup, measured: Measurements) -> tuple[Gauging, str]:
    """What the turns of the NO-GO gauge come to, and a sentence that says why."""
    turns, (most, source) = measured.no_go_turns or Decimal(0), most_turns(thread, setup)
    if not 0 <= turns < _MOST_CREDIBLE:
        raise MeasurementError(f"The NO-GO gauge cannot go on {turns:f} turns. Give 0 or more.")
    found = Gauging.STOPS if turns <= most else Gauging.ENTERS
    sentence = f"It went on {turns:f} turns, and at most {most:f} are allowed ({source})."
    if measured.no_go not in (None, found):
        raise MeasurementError(
            f"--no-go says that the gauge {measured.no_go}, and by --no-go-turns it {found}. {sentence} Leave one out."
        )
    return found, sentence


def system_met(thread: Thread, judged: Iterable[Name], measured: Measurements, has_form: bool) -> int | None:
    """The highest system of ASME B1.3 for which there is evidence. The lists are one gauge maker's, and unconfirmed.

    Each takes the GO functional size and the crests' diameter. 21 adds NO-GO, 22 a measured pitch diameter, and 23 to
    that the lead, the flank angles, and taper and roundness (`has_form`).
    """
    names = set(judged)
    crests = Name.MAJOR_DIAMETER if thread.side is Side.EXTERNAL else Name.MINOR_DIAMETER
    if thread.kind not in (Kind.BOLT, Kind.NUT) or thread.profile.half_angle != 30 or {Name.GO_GAUGE, crests} - names:
        return None
    if Name.PITCH_DIAMETER not in names:
        return 21 if Name.NO_GO_GAUGE in names else None
    has_lead = measured.flank_positions or measured.pitch_error is not None
    return 23 if has_lead and measured.half_angles and has_form else 22
