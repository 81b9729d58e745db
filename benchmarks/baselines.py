"""What the targets compare with: the plain way to do the same with scipy or SQLModel."""

import math
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any


def brentq_loop(readings: list[float], wire: float, pitch: float) -> list[float]:
    """Berndt's equation in θ for a 60° bolt, one `brentq` call a reading."""
    from scipy.optimize import brentq

    def radical(theta: float, m: float) -> float:
        return math.sqrt(1 - (m * math.sin(theta) / wire) ** 2)

    def equation(theta: float, m: float) -> float:
        r = radical(theta, m)
        return math.sin(theta) * (math.cos(theta) - wire / m * r / 2) - wire * pitch / (math.pi * m * m) * half * r

    half, found = math.sqrt(3) / 2, []
    for reading in readings:
        m = reading - wire
        theta = brentq(equation, 0, 0.9 * wire / m, args=(m,), xtol=1e-14)
        found.append(m * math.cos(theta) - 2 * wire * radical(theta, m) + pitch * (1 - 2 * theta / math.pi) * half)
    return found


@cache
def _bare_row() -> Any:
    from sqlmodel import Field, SQLModel

    class BareRow(SQLModel, table=True):
        id: int | None = Field(default=None, primary_key=True)
        part: str
        value: float
        verdict: str

    return BareRow


@cache
def _history_row() -> Any:
    from sqlmodel import Field, SQLModel

    class HistoryRow(SQLModel, table=True):
        id: int | None = Field(default=None, primary_key=True)
        date: str
        part: str
        designation: str
        over_wires: float
        wire: float
        major_diameter: float
        lot: str
        supplier: str
        operator: str
        instrument: str
        caliper: str

    return HistoryRow


def _session(path: Path, row: Any) -> Any:
    """With the log's own durability: WAL and synchronous=FULL."""
    from sqlalchemy import event
    from sqlmodel import Session, create_engine

    engine = create_engine(f"sqlite:///{path}")
    event.listen(
        engine, "connect", lambda raw, _: raw.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL")
    )
    row.__table__.create(engine)
    return Session(engine)


def add_all(path: Path, count: int) -> float:
    row = _bare_row()
    with _session(path, row) as session:
        start = time.perf_counter()
        session.add_all([row(part=f"P{number}", value=8.9, verdict="pass") for number in range(count)])
        session.commit()
        return time.perf_counter() - start


def add_all_of(path: Path, rows: list[dict[str, Any]]) -> float:
    """Of the very rows that an import is given, already parsed."""
    row = _history_row()
    with _session(path, row) as session:
        start = time.perf_counter()
        session.add_all([row(**values) for values in rows])
        session.commit()
        return time.perf_counter() - start


def one_commit(path: Path) -> Callable[[], float]:
    """A function that commits one row and returns how long that took."""
    return _committing(_session(path, _bare_row()))


def server_commit(url: str, create: bool = False) -> Callable[[], float]:
    from sqlmodel import Session, create_engine

    engine = create_engine(url.replace("postgresql:", "postgresql+psycopg:"))
    if create:
        _bare_row().__table__.create(engine)
    return _committing(Session(engine))


def _committing(session: Any) -> Callable[[], float]:
    row = _bare_row()

    def commit() -> float:
        start = time.perf_counter()
        session.add(row(part="P", value=8.9, verdict="pass"))
        session.commit()
        return time.perf_counter() - start

    return commit
