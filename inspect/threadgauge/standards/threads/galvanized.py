"""Hot-dip galvanized metric threads: 6az bolts (ISO 965-4:2021) and the oversize nuts 6AZ and 6AX (ISO 965-5)."""

from decimal import Decimal

from msgspec.structs import replace

from threadgauge.standards.family import noted
from threadgauge.standards.model import Side, Thread
from threadgauge.standards.tables import find, millimetres
from threadgauge.standards.threads.metric_size import MetricSize
from threadgauge.standards.threads.metric_tolerances import Figure

POSITIONS = ("az", "AZ", "AX")
SCOPE = "6az is for the coarse threads M8 to M64, 6AZ and 6AX for M10 to M64."
STRIPS = "A 6az bolt in a 6AZ or 6AX nut strips: both are cut away for the same coat of zinc (ISO 965-4, clause 4)."


def deviation(position: str, size: MetricSize) -> Figure | None:
    """es = -(300 + 20 P) for az (ISO 965-4, formula 1); EI = 300 + 20 P for AZ and 220 P - 20 for AX."""
    row = find("iso261_pitches", diameter=size.diameter, pitch=size.pitch, series="coarse")
    if row is None or row["choice"] == "3" or size.starts > 1:
        return None
    if not (8 if position == "az" else 10) <= size.diameter <= 64:
        return None
    micrometres = 220 * size.pitch - 20 if position == "AX" else 300 + 20 * size.pitch
    return Figure(millimetres(Decimal(int(-micrometres if position == "az" else micrometres))))


def described(thread: Thread, size: MetricSize, offset: Decimal) -> Thread:
    """Add what these standards say beyond ISO 965-1."""
    if thread.side is Side.INTERNAL:
        note = "This nut is tapped oversize after galvanizing, for a bolt of position h. Never use it on a 6az bolt."
        return noted(replace(thread, standard="ISO 965-5", edition="1998"), note)
    stress = ("Stress minor diameter", f"{size.basic('1.226869') + offset} mm, for the stress area only")
    thread = replace(thread, standard="ISO 965-4", edition="2021", details=(*thread.details, stress))
    if thread.stage is not None:
        return thread
    question = (
        f"Is this {thread.designation} bolt measured before or after galvanizing? "
        "The limits differ: give the stage, --stage before or --stage after."
    )
    return noted(replace(thread, open_question=question), "These limits apply before galvanizing.")
