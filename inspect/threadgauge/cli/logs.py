"""Opening the log for a command, which says so when it has to wait or to upgrade it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from threadgauge.cli.output import progress, warn
from threadgauge.local.settings import open_log

if TYPE_CHECKING:
    from threadgauge_db.log import Log


class Upgrading:
    """Prints each stage of an upgrade once, with a bar while it lasts."""

    def __init__(self) -> None:
        self.bar, self._doing = ExitStack(), ""

    def __call__(self, doing: str, done: int, total: int) -> None:
        if doing != self._doing:
            self.bar.close()
            warn(doing)
            self._doing, self._step = doing, self.bar.enter_context(progress("Upgrading"))
        self._step(done, total)
        if done >= total:
            self.bar.close()


def _waiting() -> None:
    warn("Another program is writing to the log. Waiting for it...")


@contextmanager
def log_at(db: str | None, *, create: bool = False) -> Iterator["Log"]:
    upgrading = Upgrading()
    with upgrading.bar, open_log(db, create=create, on_wait=_waiting, on_upgrade=upgrading, on_create=warn) as log:
        yield log
