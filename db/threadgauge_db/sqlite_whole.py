"""Keeping a SQLite log whole in its one file, and noticing when something else writes to that file.

A commit goes to the `-wal` file, and is merged into the log's own file a moment later, so that no verdict waits for it.
Every merge holds the write lock: SQLite before 3.51.3 can lose a commit that overlaps one ("the WAL-reset bug" in its
page on write-ahead logging). That is why its automatic merging is off, and why the FULL and TRUNCATE modes are not
used, which go on without the lock if it is taken.
"""

import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from enum import Enum, auto
from pathlib import Path
from typing import Any

from threadgauge_db.tables import version

QUIET = 0.05  # seconds without a commit before a merge
OVERDUE = 1.0  # seconds after which a writer that never pauses merges by itself, and a merge that failed is tried again

_END = (  # in hex, so that a hash which is no longer text is left for `verify` to report
    f"SELECT sequence, hex(hash), (SELECT version_num FROM {version.name})"
    " FROM (SELECT 1) LEFT JOIN (SELECT sequence, hash FROM records ORDER BY sequence DESC LIMIT 1)"
)


class Merger:
    """Calls `merge` soon after each commit, until it says that it is done."""

    def __init__(self, merge: Callable[[], bool]) -> None:
        self._merge = merge
        self._turn = threading.Lock()
        self._wanted, self._stopped = threading.Event(), threading.Event()
        self._thread: threading.Thread | None = None
        self._first = self._last = 0.0  # when the commits were made that wait to be merged

    def committed(self) -> None:
        self._last = time.monotonic()
        if not self._wanted.is_set():
            self._first = self._last
            self._wanted.set()
        elif self._last - self._first > OVERDUE:
            self._attempt()
        if self._thread is None:
            self._thread = threading.Thread(target=self._run, name="merge", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        """Merge what is left. SQLite does so itself only when the last program closes the file."""
        if not self._stopped.is_set():
            self._stopped.set()
            self._attempt()
            self._wanted.set()
            if self._thread:
                self._thread.join()

    def _run(self) -> None:
        while not self._stopped.is_set() and self._wanted.wait() and not self._stopped.wait(QUIET):
            if time.monotonic() - self._last >= QUIET and not self._attempt():
                self._stopped.wait(OVERDUE)

    def _attempt(self) -> bool:
        with self._turn:
            if not self._wanted.is_set():
                return True
            self._wanted.clear()
            if self._merge():
                return True
            self._first = time.monotonic()
            self._wanted.set()
            return False


class Change(Enum):
    """What became of the file since it was last looked at."""

    NONE = auto()  # or only what other benches merged into it
    REWRITTEN = auto()  # it has the same records, but what is cached of its pages may be wrong
    OVERWRITTEN = auto()


class Watch:
    """Notices a file that was overwritten in place. SQLite would go on from its cached pages, and ruin it.

    Apart from the first look, its methods are called with the write lock held.
    """

    def __init__(self, path: Path, handle: sqlite3.Connection, file_alone: Callable[[], sqlite3.Connection]) -> None:
        self._path, self._file_alone = path, file_alone
        self._stamp, self.end = self._stamped(), end_of(handle)
        self.is_merged = True
        with suppress(OSError):
            self.is_merged = not Path(f"{path}-wal").stat().st_size

    def committing(self, end: tuple[Any, ...]) -> None:
        self.end, self.is_merged = end, False

    def merged(self, handle: sqlite3.Connection, wholly: bool) -> None:
        self._stamp, self.end, self.is_merged = self._stamped(), end_of(handle), wholly

    def change(self, handle: sqlite3.Connection) -> Change:
        stamp = self._stamped()
        if stamp == self._stamp:
            return Change.NONE
        handle.execute("PRAGMA shrink_memory")  # forgets the cached pages
        try:
            end = end_of(handle)
            if not self._has_all(handle, end):
                return Change.OVERWRITTEN
        except sqlite3.DatabaseError:
            return Change.OVERWRITTEN
        unexplained = self.is_merged and end == self.end
        self._stamp, self.end, self.is_merged = stamp, end, False
        return Change.REWRITTEN if unexplained else Change.NONE

    def _has_all(self, handle: sqlite3.Connection, end: tuple[Any, ...]) -> bool:
        if end == self.end:  # nobody has committed, so only a merge of all that there is may have changed the file
            with closing(self._file_alone()) as file:
                return end_of(file) == end
        sequence, hash_, _ = self.end
        found = handle.execute("SELECT hex(hash) FROM records WHERE sequence = ?", (sequence,)).fetchall()
        return sequence is None or found == [(hash_,)]

    def _stamped(self) -> tuple[int, int]:
        status = self._path.stat()
        return status.st_size, status.st_mtime_ns


def end_of(handle: sqlite3.Connection) -> tuple[Any, ...]:
    """The last record's number and hash, and the log's revision: one of them changes with each commit."""
    return tuple(handle.execute(_END).fetchall()[0])
