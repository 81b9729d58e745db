"""Connections to PostgreSQL that never wait long for a server which has gone silent.

TCP's keepalives notice a pulled cable. They do not notice a frozen server or relay, whose system still answers them.
"""

import re
import threading
import time
from collections.abc import Callable, Generator
from concurrent.futures import Future, wait
from contextlib import closing
from os import environ
from select import select
from typing import Any, TypeVar

import psycopg
from psycopg.conninfo import make_conninfo

from threadgauge_db.database import LAST_WAIT
from threadgauge_db.errors import LogRefused
from threadgauge_db.location import Server

# Seconds. A save may queue behind one look at the log, and both together must end within half a minute.
SILENCE = 5.0  # after this the server is asked whether it is at work, and has as long again to say so
LONGEST_WRITE = 15.0  # for one statement of a write, even if the server is at work on it

_DEFAULTS = {
    "application_name": "threadgauge",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}
_SEARCH_PATH = re.compile(r"(?:^|\s)(?:-c\s*|--)search[_-]path=((?:\\.|\S)*)")
_AT_WORK = "SELECT FROM pg_stat_activity WHERE pid = %s AND state = 'active'"

T = TypeVar("T")


class Silent(psycopg.OperationalError):
    def __init__(self) -> None:
        super().__init__("the server does not answer")


class Handle(psycopg.Connection[Any]):
    link: "Link"
    process: int | None = None  # the server's, for this transaction: a pooler has another for the next
    longest = LONGEST_WRITE

    def wait(self, gen: Generator[Any, Any, T], *arguments: Any, **named: Any) -> T:
        """Every exchange with the server passes through here."""
        return super().wait(self._watched(gen), *arguments, **named)

    def _watched(self, exchange: Generator[Any, Any, T]) -> Generator[Any, Any, T]:
        heard = vouched = time.monotonic()
        try:
            wanted = next(exchange)
            while True:
                ready = yield wanted  # comes back ten times a second, with nothing if the socket is not ready
                now = time.monotonic()
                if ready:
                    heard = vouched = now
                elif now - heard > (LAST_WAIT if self.link.hurried() else self.longest):
                    raise Silent
                elif now - vouched > SILENCE * (1 if self.process else 2):
                    if not (self.process and self.link.is_at_work(self.process)) and not self._has_answer():
                        raise Silent
                    vouched = time.monotonic()
                wanted = exchange.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result
        except Silent:
            self.pgconn.finish()  # without a COMMIT, the server drops the transaction when it wakes
            raise

    def _has_answer(self) -> bool:
        """The statement may have ended while the server was asked about it."""
        return bool(select([self.fileno()], [], [], 0)[0])


class Link:
    """The way to one database. `hurried` says whether the program is ending."""

    def __init__(self, server: Server, hurried: Callable[[], bool]) -> None:
        self.hurried = hurried
        given = dict(server.parameters)
        # A pooler refuses or drops the options of a connection, so each transaction sets the path itself.
        options = given.get("options", environ.get("PGOPTIONS", ""))
        paths = _SEARCH_PATH.findall(options)
        self.search_path: str | None = re.sub(r"\\(.)", r"\1", paths[-1]) if paths else None
        if paths:
            given["options"] = _SEARCH_PATH.sub("", options).strip()
        hosts = given.get("host", "").count(",") + 1
        given.setdefault("connect_timeout", str(max(2, int(2 * SILENCE / hosts))))
        try:
            self._address = make_conninfo("", **{**_DEFAULTS, **given, "client_encoding": "UTF8"})
        except (psycopg.Error, TypeError, UnicodeError):
            raise LogRefused(
                f"The address of {server.name} has an option that PostgreSQL does not know. Check their spelling."
            ) from None

    def connect(self) -> Handle:
        return self._aside(self._connect, float("inf"))

    def is_at_work(self, process: int) -> bool:
        def ask() -> bool:
            with closing(self._connect()) as handle:
                return bool(handle.execute(_AT_WORK, [process]).rowcount)

        try:
            return self._aside(ask, SILENCE)
        except psycopg.Error:
            return False

    def _connect(self) -> Handle:
        # No prepared statements: a plan made without the values cannot use the partial indexes well.
        handle = Handle.connect(self._address, autocommit=True, prepare_threshold=None)
        handle.link = self
        return handle

    def _aside(self, work: Callable[[], T], patience: float) -> T:
        """Do on a thread of its own what cannot be interrupted, so that it can be left behind."""
        outcome: Future[T] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

        threading.Thread(target=run, name="connect", daemon=True).start()
        began = time.monotonic()
        while not wait([outcome], 0.1).done:
            if time.monotonic() - began > (LAST_WAIT if self.hurried() else patience):
                raise Silent
        return outcome.result()
