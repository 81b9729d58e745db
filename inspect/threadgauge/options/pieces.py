"""The options that say where a delivery's pieces went."""

from typing import Annotated

from msgspec import Struct

from threadgauge.options import shapes
from threadgauge.options.declaring import Group, Option


class PiecesOptions(Struct, frozen=True, kw_only=True):
    kept: Annotated[
        int | None,
        Option(
            shapes.WHOLE, Group.DELIVERY, "Kept", "How many pieces are kept. Default: the rest, unless it is rejected."
        ),
    ] = None
    returned: Annotated[
        int | None,
        Option(shapes.WHOLE, Group.DELIVERY, "Returned", "How many go back. Default: the rest, if it is rejected."),
    ] = None
    scrapped: Annotated[int | None, Option(shapes.WHOLE, Group.DELIVERY, "Scrapped", "How many are scrapped.")] = None
