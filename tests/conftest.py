"""Fixtures that every part of the suite shares."""

import csv
import gc
import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

pytest.register_assert_rewrite("lot_answers")
gc.set_threshold(50_000)  # as the command does; or a seventh of the suite's time goes to searching for garbage

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_xdist_auto_num_workers():
    """One more than there are cores, since many tests wait for a port, a screen or a server."""
    return (os.cpu_count() or 1) + 1


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep every test away from the user's own log and settings."""
    monkeypatch.setenv("THREADGAUGE_DB", str(tmp_path / "default.db"))
    monkeypatch.setenv("THREADGAUGE_SETTINGS", str(tmp_path / "settings.toml"))
    return tmp_path


@pytest.fixture(scope="session")
def shared_rows():
    """Read a table of other people's data, which the project does not carry."""

    def read(name):
        path = SHARED / name
        if not path.exists():
            pytest.skip(f"{name} is other people's data and is not beside this checkout")
        with path.open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def json(self):
        (only,) = self.lines
        return only


@pytest.fixture
def cli(capsys):
    """Run a command in this process: `cli("limits", "M10-6g", "--json").json`."""
    from threadgauge.cli.main import run

    def call(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        outcome = Outcome(status, *capsys.readouterr())
        assert "fault of its own" not in outcome.err
        return outcome

    return call
