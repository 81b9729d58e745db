"""The copy of a SQLite log that an upgrade leaves beside it: page for page, so that the older program opens it."""

import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from functools import partial
from math import ceil
from pathlib import Path

from msgspec import Struct

from threadgauge_db.database import Database
from threadgauge_db.errors import LogRefused, LogUnavailable
from threadgauge_db.sqlite import SqliteFile, file_errors, new_file
from threadgauge_db.values import Progress, Verification
from threadgauge_db.verification import Walk

ROOM = 1.15  # times the log's size: the copy, and the side tables both in the write-ahead log and in the file
SPARE = 2_000_000  # bytes


class Backup(Struct, frozen=True):
    path: Path
    remark: str  # what its user must know about it, if anything


@contextmanager
def set_aside(
    database: SqliteFile, label: str, now: datetime, tell: Callable[[str, int, int], None]
) -> Iterator[Backup]:
    """Copy the log and check the copy, inside `writing` and before any change.

    The copy gets its name only if the block ends well, so that failed attempts do not fill the disk.
    """
    log = database.path
    target = log.with_name(f"{log.stem}.{label}-{now:%Y%m%d-%H%M%S%f}{log.suffix}")
    _remove_drafts(log, label)
    _check_room(database)
    with new_file(target) as copy:
        with suppress(OSError):  # some disks keep no permissions
            shutil.copymode(log, copy.path)
        database.copy_pages(copy, partial(tell, "Upgrading the log: making a backup first."))
        checking = partial(tell, "Upgrading the log: checking the backup.")
        chain = _walk(copy, checking)
        if found := copy.damage():
            raise database.damaged(found)
        # A broken chain stops no work, and stays as evident as it was.
        faithful = chain.head == database.head().hash if chain.ok else chain == _walk(database, checking)
        if not faithful:
            raise LogRefused(
                f"The log {database.name} was not upgraded, because its backup read back wrong. "
                "Have the disk checked, or move the log to another."
            )
        yield Backup(target, "" if chain.ok else f"The log did not verify before the upgrade either. {chain.problem}")


def _walk(database: Database, progress: Progress) -> Verification:
    walk = Walk(database)
    for _ in walk.pages(progress):
        pass
    return walk.result


def _remove_drafts(log: Path, label: str) -> None:
    """Delete what killed upgrades left. None is at work on these, since we hold the write lock."""
    draft = re.compile(
        rf"{re.escape(log.stem)}\.{label}-\d{{8}}-\d{{12}}{re.escape(log.suffix)}\.[0-9a-f]{{8}}\.partial(-\w+)?"
    )
    with file_errors(log):
        for path in log.parent.iterdir():
            if draft.fullmatch(path.name):
                with suppress(OSError):
                    path.unlink()


def _check_room(database: SqliteFile) -> None:
    size = database.rows("PRAGMA page_count")[0][0] * database.rows("PRAGMA page_size")[0][0]
    needed = size * ROOM + SPARE
    with file_errors(database.path):
        free = shutil.disk_usage(database.path.parent).free
    if free < needed:
        raise LogUnavailable(
            f"The log {database.name} must be upgraded before it is written to. With its backup that takes "
            f"{ceil(needed / 1e6):,} MB, and its disk has {free // 10**6:,} MB free. Nothing was changed. "
            "Free some space and try again."
        )
