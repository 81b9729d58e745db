"""What both engines share: connections for several threads, the one write lock, and errors in plain words.

The drivers run in autocommit mode, and no transaction outlasts one read. Only `writing` takes the lock.
"""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import Connection, Engine, Executable, Table, inspect
from sqlalchemy.exc import SQLAlchemyError

from threadgauge_db import queries
from threadgauge_db.chain import START, Row
from threadgauge_db.errors import LogError, LogRefused, LogUnavailable
from threadgauge_db.values import Head

PATIENCE = 15 * 60  # seconds that a write waits for other writers: longer than the largest import holds the lock
ATTEMPT = 200  # milliseconds that one attempt at the lock lasts
LAST_WAIT = 2.0  # seconds that anything is waited for once the program is ending


class _ThreadState(threading.local):
    connection: Connection | None = None  # set while this thread holds the write lock
    failure: LogError | None = None  # set once the database has failed inside that transaction


class Database(ABC):
    def __init__(self, name: str, engine: Engine, driver_error: type[Exception]) -> None:
        self.name = name
        self.on_wait: Callable[[], None] | None = None
        self._engine = engine
        self._errors = (SQLAlchemyError, driver_error, UnicodeError)  # a driver's message may quote damaged bytes
        self._thread = _ThreadState()
        self._closed = False
        self.hurried = False  # set by another thread, to end every wait after LAST_WAIT

    @abstractmethod
    def insert(self, rows: Sequence[Row]) -> None:
        """Add sealed rows, inside `writing`."""

    @abstractmethod
    def insert_missing(self, rows: Mapping[Table, Sequence[Row]]) -> None:
        """Add those rows of each side table whose key it lacks, inside `writing`."""

    @abstractmethod
    def look_up(self, table: Table, keys: Sequence[Row]) -> list[Row]:
        """The rows of a side table that have these primary keys, each found through the key's index."""

    @abstractmethod
    def known(self, ids: list[str]) -> set[str]:
        """Those of a few hundred ids that are stored."""

    @abstractmethod
    def protect(self) -> None:
        """Put the append-only triggers in place, inside `writing`."""

    @abstractmethod
    def is_protected(self) -> bool:
        """Whether those triggers are there, unchanged and switched on."""

    @abstractmethod
    def damage(self) -> str | None:
        """What the engine's own check finds wrong with its pages and indexes."""

    @abstractmethod
    def is_read_only(self) -> bool:
        """Whether no record can be added, as things are."""

    @abstractmethod
    def check_upgradable(self) -> None:
        """Raise the reason, if we lack the right to change the schema."""

    @abstractmethod
    def _try_lock(self, connection: Connection) -> bool:
        """Begin a transaction that holds the write lock, or give up after ATTEMPT."""

    @abstractmethod
    def _explain(self, error: BaseException) -> LogError:
        """Turn a driver's error into one of ours."""

    def close(self) -> None:
        self._closed = self.hurried = True
        self._engine.dispose()

    @property
    def place(self) -> str:
        return self.name

    def tables(self) -> list[str]:
        """The names of the tables at the log's place."""
        with self.connection() as connection:
            return inspect(connection).get_table_names()

    @contextmanager
    def adding_tables(self) -> Iterator[None]:
        """Have the tables made inside lie beside the records, and be open to the same people."""
        yield

    def head(self) -> Head:
        rows = self.rows(queries.HEAD)
        return self.head_of(*rows[0] if rows else (None, None))

    def head_of(self, count: object, hash_: object) -> Head:
        """From the last record's columns, which are None in an empty log."""
        if count is None:
            return Head(0, START)
        if not isinstance(count, int) or not isinstance(hash_, str) or not queries.storable([hash_]):
            raise self.damaged("its last record has no proper hash")
        return Head(count, hash_)

    def damaged(self, detail: object) -> LogRefused:
        return LogRefused(
            f"The log {self.name} is damaged ({detail}). Keep it as it is, and carry on from the latest backup."
        )

    def rows(self, statement: Executable | str, parameters: Mapping[str, Any] | None = None) -> Sequence[Row]:
        """Run one statement to its end."""
        with self.connection() as connection:
            if isinstance(statement, str):
                result = connection.exec_driver_sql(statement)
            else:
                result = connection.execute(statement, parameters)
            return result.all() if result.returns_rows else []

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """This thread's transaction if it is writing, or else any connection."""
        thread = self._thread
        if thread.failure:  # the engine may have rolled back by itself, so nothing more may run
            raise thread.failure
        with self._translating():
            if thread.connection:
                yield thread.connection
            else:
                with self._connect() as connection:
                    self._begin_reading(connection)
                    yield connection

    @property
    def is_writing(self) -> bool:
        return self._thread.connection is not None

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Hold the write lock. What is done inside is committed together or not at all, also when nested."""
        if self.is_writing:
            yield from self._savepoint()
        else:
            yield from self._transaction()

    def _transaction(self) -> Iterator[None]:
        thread = self._thread
        with self._translating():
            connection = self._connect()
        try:
            with self._translating():
                self._lock(connection)
            thread.connection = connection
            yield
            with self.connection():
                self._commit(connection)
        finally:
            thread.connection = thread.failure = None
            with suppress(*self._errors):
                connection.close()  # rolls back whatever was not committed

    def _begin_reading(self, connection: Connection) -> None:  # noqa: B027
        """Prepare a connection that does not hold the write lock."""

    def _commit(self, connection: Connection) -> None:
        connection.commit()

    def _savepoint(self) -> Iterator[None]:
        self.rows("SAVEPOINT nested")
        try:
            yield
        except BaseException:
            with suppress(LogError):  # which has doomed the whole transaction
                self.rows("ROLLBACK TO SAVEPOINT nested")
                self.rows("RELEASE SAVEPOINT nested")
            raise
        self.rows("RELEASE SAVEPOINT nested")

    def _lock(self, connection: Connection) -> None:
        if self._try_lock(connection):
            return
        if self.on_wait:
            self.on_wait()
        began = time.monotonic()
        while not self._try_lock(connection):
            if self._closed or time.monotonic() - began > (LAST_WAIT if self.hurried else PATIENCE):
                raise self._locked()

    def _locked(self) -> LogUnavailable:
        return LogUnavailable(
            f"Another program keeps the log {self.name} locked. Let it finish, or close it, and try again."
        )

    def _connect(self) -> Connection:
        if self._closed:
            raise LogUnavailable(f"The log {self.name} has been closed. Open it again.")
        return self._engine.connect()

    @contextmanager
    def _translating(self) -> Iterator[None]:
        try:
            yield
        except self._errors as error:
            ours = self._explain(getattr(error, "orig", None) or error)
            if self.is_writing:
                self._thread.failure = ours
            raise ours from None
