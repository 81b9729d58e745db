"""A log in one SQLite file: WAL, synchronous=FULL.

Only SQLite ever opens the file. Closing any other handle on it would drop this process's POSIX locks.
"""

import os
import secrets
import sqlite3
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from sqlalchemy import Connection, QueuePool, Table, create_engine, event

from threadgauge_db.chain import COLUMNS, Row
from threadgauge_db.database import ATTEMPT, Database
from threadgauge_db.errors import LogError, LogRefused, LogUnavailable
from threadgauge_db.sqlite_whole import Change, Merger, Watch, end_of
from threadgauge_db.values import Progress

READ_PATIENCE = 60_000  # milliseconds; a reader waits only while another program recovers or closes the file
COPY_STEP = 1000  # pages
_REFUSE = "BEGIN SELECT RAISE(FAIL, 'the log is append-only'); END"
_TRIGGERS = {
    name: f"CREATE TRIGGER {name} BEFORE {when} {_REFUSE}"
    for name, when in {
        "records_no_update": "UPDATE ON records",
        "records_no_delete": "DELETE ON records",
        # INSERT OR REPLACE deletes without firing the trigger above.
        "records_no_replace": "INSERT ON records"
        " WHEN EXISTS (SELECT 1 FROM records WHERE sequence >= NEW.sequence)"
        " OR EXISTS (SELECT 1 FROM records WHERE id = NEW.id)"
        " OR NEW.withdraws IS NOT NULL AND EXISTS (SELECT 1 FROM records WHERE withdraws = NEW.withdraws)",
    }.items()
}
_RESTART = "Close every program that uses the log, run `threadgauge log verify`, and start again."
_INSERT = f"INSERT OR FAIL INTO records ({', '.join(COLUMNS)}) VALUES ({', '.join('?' * len(COLUMNS))})"


class _Handle(sqlite3.Connection):
    snapshot = False  # opened as a file that cannot change, so it must not be used twice
    companions: dict[Path, os.stat_result]  # the -wal and -shm files that it has open

    def close(self) -> None:
        self.companions = {}
        super().close()


class SqliteFile(Database):
    def __init__(self, path: Path, *, read_only: bool = False, name: Path | None = None) -> None:
        engine = create_engine(
            "sqlite://", creator=self._open, poolclass=QueuePool, pool_size=2, max_overflow=-1, pool_use_lifo=True
        )
        event.listen(engine, "checkin", _drop_snapshot)
        super().__init__(str(name or path), engine, sqlite3.Error)
        self.path = path
        self._read_only = read_only
        self._handles: list[_Handle] = []
        self._watch: Watch | None = None
        self._merger = Merger(self._merge)
        with file_errors(path):
            self._identity = path.stat()

    def keep_whole(self, writer: bool) -> None:
        """Begin to look after a file that has turned out to be a log. A writer merges what a killed one left."""
        with file_errors(self.path), self.connection() as connection:
            self._note_companions(_handle(connection))
            self._watch = Watch(self.path, _handle(connection), lambda: self._open_as("ro&immutable=1"))
        if writer and not self._watch.is_merged:
            self._merger.committed()

    def close(self) -> None:
        self._merger.stop()
        super().close()

    def insert(self, rows: Sequence[Row]) -> None:
        with self.connection() as connection:
            _handle(connection).executemany(_INSERT, rows)

    def insert_missing(self, rows: Mapping[Table, Sequence[Row]]) -> None:
        with self.connection() as connection:
            for table, own in rows.items():
                marks = ", ".join("?" * len(table.columns))
                _handle(connection).executemany(f"INSERT OR IGNORE INTO {table.name} VALUES ({marks})", own)

    def look_up(self, table: Table, keys: Sequence[Row]) -> list[Row]:
        same = " AND ".join(f"{column.name} = ?" for column in table.primary_key)
        statement = f"SELECT * FROM {table.name} WHERE {same}"
        with self.connection() as connection:
            handle = _handle(connection)
            return [row for key in keys for row in handle.execute(statement, key)]

    def known(self, ids: list[str]) -> set[str]:
        with self.connection() as connection:
            found = _handle(connection).execute(f"SELECT id FROM records WHERE id IN ({','.join('?' * len(ids))})", ids)
            return {id_ for (id_,) in found}

    def protect(self) -> None:
        for name, statement in _TRIGGERS.items():
            self.rows(f"DROP TRIGGER IF EXISTS {name}")
            self.rows(statement)

    def is_protected(self) -> bool:
        found = self.rows("SELECT sql FROM sqlite_master WHERE type = 'trigger'")
        return {sql for (sql,) in found} == set(_TRIGGERS.values())

    def damage(self) -> str | None:
        found = str(self.rows("PRAGMA integrity_check(1)")[0][0])
        return None if found == "ok" else " ".join(found.split())

    def is_read_only(self) -> bool:
        return self._read_only or not _is_writable(self.path)

    def check_upgradable(self) -> None:
        self._check_still_there()
        if self.is_read_only():
            raise self._unwritable()

    def copy_pages(self, copy: "SqliteFile", progress: Progress) -> None:
        """Make an empty file the same as what is committed in this one."""
        with self._translating(), closing(self._open()) as source, copy.connection() as connection:
            source.backup(
                _handle(connection), pages=COPY_STEP, progress=lambda _, left, total: progress(total - left, total)
            )

    def use_write_ahead_log(self) -> None:
        self.rows("PRAGMA journal_mode = WAL")

    def _open(self) -> _Handle:
        path = self.path
        self._check_companions()  # a new handle would make new ones, which the others know nothing of
        # Reading a WAL database makes two files beside it. Those of a read-only file would stay, and be read-only too.
        snapshot = not _is_writable(path) and not has_write_ahead_log(path)
        handle = self._open_as("ro&immutable=1" if snapshot else "ro" if self._read_only else "rw")
        handle.snapshot = snapshot
        try:
            handle.executescript(
                "PRAGMA page_size = 16384; PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;"
                "PRAGMA cache_size = -65536; PRAGMA journal_size_limit = 16777216; PRAGMA wal_autocheckpoint = 0;"
            )
        except BaseException:
            handle.close()
            raise
        self._note_companions(handle)
        return handle

    def _open_as(self, mode: str) -> _Handle:
        return sqlite3.connect(
            f"file:{quote(os.fsencode(self.path), safe='')}?mode={mode}",
            uri=True,
            timeout=READ_PATIENCE / 1000,
            isolation_level=None,
            check_same_thread=False,
            factory=_Handle,
        )

    def _try_lock(self, connection: Connection) -> bool:
        self._check_still_there()
        handle = _handle(connection)
        handle.execute(f"PRAGMA busy_timeout = {ATTEMPT}")
        try:
            connection.begin()
            handle.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            connection.rollback()
            if _code(error) == sqlite3.SQLITE_BUSY:
                return False
            raise
        finally:
            handle.execute(f"PRAGMA busy_timeout = {READ_PATIENCE}")
        self._check_contents(connection)
        return True

    def _commit(self, connection: Connection) -> None:
        if self._watch is None:
            connection.commit()
            return
        before, end = self._watch.end, end_of(_handle(connection))
        self._watch.committing(end)
        try:
            connection.commit()
        except BaseException:
            self._watch.committing(before)
            raise
        self._merger.committed()
        self._check_still_there()

    def _merge(self) -> bool:
        """Copy what is committed into the file itself. False if a writer, a reader or a fault is in the way."""
        assert self._watch
        with (
            suppress(LogError, OSError, *self._errors),
            self._engine.connect() as lock,
            self._engine.connect() as other,
        ):
            if self._try_lock(lock):
                deadline = time.monotonic() + ATTEMPT / 1000
                while not (done := _checkpoint(_handle(other))) and time.monotonic() < deadline:
                    time.sleep(0.002)  # for a read that began before the last commit
                self._watch.merged(_handle(lock), done)
                return done
        return False

    def _check_contents(self, connection: Connection) -> None:
        with file_errors(self.path):
            change = self._watch.change(_handle(connection)) if self._watch else Change.NONE
        if change is Change.REWRITTEN:
            connection.invalidate()
            self._engine.dispose()
            raise LogUnavailable(
                f"Another program wrote to the log's file {self.name}. No record is missing: try again."
            )
        if change is Change.OVERWRITTEN:
            raise LogUnavailable(
                f"The log {self.name} was overwritten while in use, and may lack its latest records. {_RESTART}"
            )

    def _note_companions(self, handle: _Handle) -> None:
        with suppress(OSError):
            files = [Path(f"{self.path}{suffix}") for suffix in ("-wal", "-shm")]
            handle.companions = {file: file.stat() for file in files}
            self._handles = [*(other for other in self._handles if other.companions), handle]

    def _check_companions(self) -> None:
        for handle in self._handles:
            for file, identity in handle.companions.items():
                if not _is_still(file, identity) and handle.companions:  # it may have been closed meanwhile
                    raise LogUnavailable(f"{file}, a part of the log, was deleted or replaced while in use. {_RESTART}")

    def _check_still_there(self) -> None:
        """SQLite would go on committing to a file that has lost its name, and those records would vanish."""
        if not _is_still(self.path, self._identity):
            raise LogUnavailable(
                f"The log {self.name} was moved, replaced or deleted while in use. Put it back and try again."
            )
        self._check_companions()

    def _unwritable(self) -> LogUnavailable:
        return LogUnavailable(
            f"The log {self.name} is read-only. Allow writing to it and to its folder, and try again."
        )

    def _explain(self, error: BaseException) -> LogError:
        match _code(error):
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_LOCKED | sqlite3.SQLITE_PROTOCOL:
                return self._locked()
            case sqlite3.SQLITE_FULL:
                return LogUnavailable(f"The disk that holds {self.name} is full. Free some space and try again.")
            case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_PERM:
                self._engine.dispose()  # a handle stays read-only after the file no longer is
                return self._unwritable()
            case sqlite3.SQLITE_IOERR | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_NOMEM:
                return LogUnavailable(
                    f"The log {self.name} cannot be reached ({error}). "
                    "Check that its disk is connected and not full, and that you may use the file; then try again."
                )
            case sqlite3.SQLITE_NOTADB:
                return LogRefused(
                    f"{self.name} is not a threadgauge log, or its start is damaged. Check the path, or use a backup."
                )
            case sqlite3.SQLITE_TOOBIG:
                return LogRefused("Nothing was logged: the record is too large. Shorten its texts.")
        return self.damaged(ascii(str(error)[:120])[1:-1])


def _checkpoint(handle: _Handle) -> bool:
    busy, frames, merged = handle.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()[0]
    return not busy and merged == frames


def _is_still(path: Path, identity: os.stat_result) -> bool:
    if os.name == "nt":  # which lets nobody move or delete a file that SQLite has open, and may not tell its identity
        return True
    try:
        return os.path.samestat(identity, path.stat())
    except OSError:
        return False


def _is_writable(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


def has_write_ahead_log(path: Path) -> bool:
    return os.access(f"{path}-wal", os.F_OK)


@contextmanager
def file_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError):
        raise LogRefused(f"{path} cannot be a file, since part of its path is not a folder. Check the path.") from None
    except OSError as error:
        raise LogUnavailable(
            f"{path} cannot be reached ({error.strerror}). "
            "Check the path, that its disk is connected and not full, and that you may write there."
        ) from None


class AlreadyThere(LogRefused):
    def __init__(self, path: Path) -> None:
        super().__init__(f"{path} already exists, and is never overwritten. Choose another name.")


@contextmanager
def new_file(path: Path) -> Iterator[SqliteFile]:
    """Build a database under another name, and give it this one only when it is whole. Never overwrites."""
    draft = path.parent / f"{path.name}.{secrets.token_hex(4)}.partial"
    with file_errors(path):
        leftover = has_write_ahead_log(path)
        if path.exists():
            raise AlreadyThere(path)
        if leftover:
            raise LogRefused(
                f"{path}-wal may hold the newest records of a log that was moved or deleted. "
                "Put it beside that log, or choose another name."
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch(exist_ok=False)
    try:
        with closing(SqliteFile(draft, name=path)) as database:
            yield database
            database.use_write_ahead_log()
        with file_errors(path):
            _publish(draft, path)
    finally:
        for suffix in ("", "-journal", "-wal", "-shm"):
            with suppress(OSError):
                Path(f"{draft}{suffix}").unlink()


def _publish(draft: Path, path: Path) -> None:
    try:
        os.link(draft, path)
    except OSError:  # the name is taken, or the disk has no hard links, as on a memory stick
        if path.exists():
            raise AlreadyThere(path) from None
        draft.rename(path)
    with suppress(OSError):  # Windows cannot open a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _handle(connection: Connection) -> _Handle:
    handle = connection.connection.driver_connection
    assert isinstance(handle, _Handle)
    return handle


def _code(error: BaseException) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _drop_snapshot(handle: _Handle | None, pooled: Any) -> None:
    if handle and handle.snapshot:
        pooled.invalidate()
