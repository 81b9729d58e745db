"""The options that select records. `log list`, `export`, `report`, `study` and the screens' filters share them."""

from typing import Annotated

from msgspec import Struct

from threadgauge.metrology.results import Verdict
from threadgauge.options import shapes
from threadgauge.options.declaring import Group, Option
from threadgauge.options.periods import PERIOD, Period

COMMON = ("lot", "part", "since", "until", "supplier", "designation", "batch")
"""Those that every command with a selection takes."""


class Selection(Struct, frozen=True, kw_only=True):
    """None selects any."""

    since: Annotated[
        Period | None,
        Option(PERIOD, Group.WHICH_RECORDS, "From", "From this month, day or time on, such as 2026-03 or 2026-03-01."),
    ] = None
    until: Annotated[
        Period | None, Option(PERIOD, Group.WHICH_RECORDS, "Until", "Up to and including this month, day or time.")
    ] = None
    lot: Annotated[str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Lot", "Only this lot.")] = None
    batch: Annotated[
        str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Batch", "Only the lots of this supplier's batch.")
    ] = None
    part: Annotated[str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Part", "Only this part.")] = None
    designation: Annotated[str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Thread", "Only this thread.")] = None
    supplier: Annotated[str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Supplier", "Only this supplier.")] = None
    verdict: Annotated[
        Verdict | None, Option(shapes.one_of(Verdict), Group.WHICH_RECORDS, "Verdict", "Only this verdict.")
    ] = None
    operator: Annotated[str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Operator", "Only this operator's.")] = (
        None
    )
    instrument: Annotated[
        str | None, Option(shapes.TEXT, Group.WHICH_RECORDS, "Equipment ID", "Only those made with this equipment.")
    ] = None
