"""What reports and exports both check before they write."""

import os
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from threadgauge.errors import InputError

if TYPE_CHECKING:
    from threadgauge_db.log import Log

NO_MATCH = (
    "No inspection matches, so no file was written. Check the spelling and the dates: "
    "`threadgauge log list` shows what is logged."
)


def require_replaceable(log: "Log", output: Path) -> None:
    """Refuse to write over the log, another database such as a backup, or anything that is no plain file."""
    name = os.path.normcase(os.path.realpath(output))
    own = os.path.normcase(os.path.realpath(log.location))
    database = name in (own + suffix for suffix in ("", "-wal", "-shm", "-journal"))
    with suppress(OSError):
        if output.exists() and not output.is_file():
            raise InputError(f"{output} is a folder or a device. Give the name of a file.")
        # The open log is never opened again: closing it would drop its locks.
        if not (database := database or (Path(own).exists() and output.samefile(own))):
            with output.open("rb") as file:
                database = file.read(16) == b"SQLite format 3\0"
    if database:
        raise InputError(f"{output} is a log or a part of one, and is never written over. Choose another name.")
