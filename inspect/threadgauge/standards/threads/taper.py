"""What the taper pipe threads share: a cone of 1 in 16, with a tolerance in turns of a gauge."""

from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.family import noted
from threadgauge.standards.model import Basis, Characteristic, Limit, Side, Taper, Thread
from threadgauge.standards.names import STAND_OFF
from threadgauge.standards.tables import places
from threadgauge.units import Unit

SLOPE = Decimal(1) / 16


def tapered(thread: Thread, turns: Decimal, gauge_plane: Decimal, length: Decimal, basis: Basis) -> Thread:
    """A nut's gauge plane is its face. One turn is a sixteenth of the pitch on the diameter."""
    external, profile = thread.side is Side.EXTERNAL, thread.profile
    either_way = places(turns * profile.pitch * SLOPE, 5 if thread.unit is Unit.INCH else 3)
    taper = Taper(SLOPE, gauge_plane, length) if external else Taper(-SLOPE, Decimal(0), length)
    where = f"{gauge_plane} {thread.unit} from the small end" if external else "at the face, or where a chamfer ends"
    thread = replace(
        thread,
        pitch_diameter=Limit(profile.pitch_diameter - either_way, profile.pitch_diameter + either_way, basis),
        characteristics=(Characteristic(STAND_OFF, Limit(-turns, turns, basis), "turns", usual=True),),
        details=(*thread.details, ("Taper", "1 in 16 on the diameter"), ("Gauge plane", where)),
        taper=taper,
    )
    play = "±1 turn" if turns == 1 else f"±{turns} turns"
    return noted(thread, f"The limits hold at the gauge plane, {where}. The standard's are {play} of a gauge.")


def without_stand_off(thread: Thread, when: str) -> Thread:
    """The standard's turns say nothing of other pitch-diameter limits than its own. A drawing's turns stay."""
    own = tuple(each for each in thread.characteristics if each.name is not STAND_OFF or each.required)
    if own == thread.characteristics:
        return thread
    note = f"The stand-off has no limits {when}. Measure the pitch diameter, with --at."
    return noted(replace(thread, characteristics=own), note)
