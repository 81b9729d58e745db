"""The copy of a SQLite log that an upgrade leaves beside it: page for page, so that the older program opens it."""

import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from math import ceil
from pathlib import Path

from msgspec import Struct

from threadgauge_db.database import Database
from threadgauge_db.errors import LogRefused, LogUnavailable
from threadgauge_db.sqlite import SqliteFile, file_errors, new_file
from threadgauge_db.values import OnUpgrade, Progress, Verification
from threadgauge_db.verification import Walk

ROOM = 1.15  # times the log's size: the copy, and the side tables both in the write-ahead log and in the file
SPARE = 2_000_000  # bytes


class Backup(Struct, frozen=True):
    path: Path
    remark: str  # what its user must know about it, if anything


@contextmanager
def set_aside(database: SqliteFile, label: str, tell: OnUpgrade) -> Iterator[Backup]:
    """Copy the log and check the copy, inside `writing` and before any change.

    The copy gets its name only if the block ends well, so that failed attempts do not fill the disk.
    """
    log = database.path
    target = log.with_name(f"{log.stem}.{label}-{datetime.now(UTC):%Y%m%d-%H%M%S%f}{log.suffix}")
    _remove_drafts(log, label)
    _check_room(database)
    with new_file(target) as copy:
        with suppress(OSError):  # some disks keep no permissions
            shutil.copymode(log, copy.path)
        database.copy_pages(copy, partial(tell, "Upgrading the log: making a backup first."))
        chain = _check(database, copy, tell)
        yield Backup(target, "" if chain.ok else f"The log did not verify before the upgrade either. {chain.problem}")


def _check(database: Database, copy: Database, tell: OnUpgrade) -> Verification:
    """Refuse a copy that is not the log. A chain that is broken in both stops no work, and stays as evident."""
    checking_pages = partial(tell, "Upgrading the log: checking the backup's pages and indexes.")
    checking_chain = partial(tell, "Upgrading the log: checking the backup's records.")
    checking_pages(0, 1)
    if _damage(copy):
        if found := database.damage():
            raise database.damaged(found)
    else:
        checking_pages(1, 1)
        chain = _walk(copy, checking_chain)
        if chain.ok and chain.head == database.head().hash:
            return chain
        if not chain.ok and (original := _walk(database, checking_chain)).head == chain.head and not original.ok:
            return original
    raise LogRefused(
        f"The log {database.name} was not upgraded, because its backup read back wrong. "
        "Have the disk checked, or move the log to another."
    )


def _damage(copy: Database) -> bool:
    try:
        return copy.damage() is not None
    except LogRefused:  # too damaged for the check to run
        return True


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
