"""What a bench has in hand and the log has not, kept on this computer so that it outlasts a kill or a power cut.

A journal is a small SQLite file. SQLite makes each write whole, and its lock, which ends with the process, tells a
running bench's journal from one that was left behind.
"""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from pathlib import Path

import msgspec
from msgspec import Raw, Struct

from threadgauge.bench.machine import State
from threadgauge.errors import InputError

_MOST_BENCHES = 64  # on one computer, with one log and one settings file


class Unfinished(Struct, frozen=True):
    id: str  # that its record has, or will have
    at: datetime
    recipe: Raw  # from which its recorder is made again
    state: State


class Journal:
    """Opening one takes its lock. Raises sqlite3.Error if another bench has it, or it is damaged."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = sqlite3.connect(path, timeout=0, isolation_level=None, check_same_thread=False)
        try:
            self._file.executescript(
                "PRAGMA locking_mode=EXCLUSIVE; PRAGMA journal_mode=WAL; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS journal (one INTEGER PRIMARY KEY, unfinished BLOB); COMMIT"
            )
            (stored,) = self._file.execute("SELECT unfinished FROM journal").fetchone() or (None,)
        except sqlite3.Error:
            self._file.close()
            raise
        self._stored: bytes | None = stored
        self._durable: bool | None = None

    @property
    def empty(self) -> bool:
        return self._stored is None

    def read(self) -> Unfinished:
        try:
            return msgspec.json.decode(self._stored or b"", type=Unfinished)
        except msgspec.DecodeError:
            raise InputError(
                f"{self.path} holds unsaved readings that this version cannot read. "
                "Go on with the version that wrote them, or delete that file while no bench runs."
            ) from None

    def write(self, unfinished: Unfinished | None, *, durable: bool = True) -> None:
        """Any write outlasts the process. A `durable` one waits for the disk, and outlasts a power cut."""
        stored = self._stored = msgspec.json.encode(unfinished) if unfinished else None
        try:
            if durable != self._durable:
                self._file.execute("PRAGMA synchronous=FULL" if durable else "PRAGMA synchronous=NORMAL")
                self._durable = durable
            self._file.execute("REPLACE INTO journal VALUES (1, ?)", (stored,))
        except sqlite3.Error as error:
            raise InputError(f"Cannot write {self.path}: {error}.") from None

    def close(self) -> None:
        self._file.close()


@contextmanager
def journals(settings: Path, log: str) -> Iterator[tuple[Journal | None, list[Journal]]]:
    """An empty journal for this run, if one can be had, and those that earlier runs left with something in them.

    They lie beside the settings file, and belong to that file and that log. The newest comes first.
    """
    folder = settings.parent / "journal"
    bench = hashlib.sha256(ascii((settings.name, log)).encode()).hexdigest()[:16]
    own, left = None, []
    with ExitStack() as stack:
        for number in range(_MOST_BENCHES):
            path = folder / f"{bench}-{number}.journal"
            try:
                if own and not path.exists():
                    continue
                folder.mkdir(parents=True, exist_ok=True)
                journal = stack.enter_context(closing(Journal(path)))
            except (OSError, sqlite3.Error):
                continue
            if not journal.empty:
                left.append(journal)
            elif own is None:
                own = journal
            else:
                journal.close()
        yield own, sorted(left, key=_written_at, reverse=True)


def _written_at(journal: Journal) -> float:
    try:
        return journal.read().at.timestamp()
    except InputError:
        return 0
