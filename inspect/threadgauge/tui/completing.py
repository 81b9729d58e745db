"""Names that the log knows, offered while one is typed. Only the right arrow takes one, so a scan stays as scanned."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from textual.suggester import Suggester

from threadgauge.ledger.equipment import Register
from threadgauge.ledger.plans import all_plans
from threadgauge_db import LogError

if TYPE_CHECKING:
    from threadgauge_db.log import Log

_Names = Callable[["Log"], Sequence[str]]


def _equipment(log: "Log") -> list[str]:
    return [*(piece.id for piece in Register(log)), *log.distinct("equipment")]


KNOWN: dict[str, _Names] = {
    "supplier": lambda log: log.distinct("supplier"),
    "article": lambda log: [saved.plan.article for saved in all_plans(log)],
    "instrument": _equipment,
    "caliper": _equipment,
    "equipment": _equipment,
}
"""By the name of the field."""


class Completion(Suggester):
    """It asks the log at the first letter, on a thread. Of a list of equipment it completes the last name."""

    def __init__(self, log: "Log", field: str) -> None:
        super().__init__(use_cache=False, case_sensitive=True)
        self._log, self._field = log, field
        self._names: Sequence[str] | None = None

    async def get_suggestion(self, value: str) -> str | None:
        if self._names is None:
            try:
                self._names = await asyncio.to_thread(KNOWN[self._field], self._log)
            except LogError:  # submitting the form will say what is wrong
                self._names = ()
        begun = value.rpartition(",")[2].lstrip() if self._field == "equipment" else value
        fitting = [name for name in self._names if name[: len(begun)].casefold() == begun.casefold()]
        return value.removesuffix(begun) + min(fitting, key=len) if begun and fitting else None
