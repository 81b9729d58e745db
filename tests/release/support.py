"""What the tests and the scripts that recorded their data share."""

import gc
import io
import json
import os
import sys
import time
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

DATA = Path(__file__).with_name("data")


@contextmanager
def isolated(folder):
    """Work in this folder, with its own log and settings, in UTC."""
    names = {"THREADGAUGE_DB": str(folder / "log.db"), "THREADGAUGE_SETTINGS": str(folder / "settings.toml")}
    tzset = getattr(time, "tzset", lambda: None)
    try:
        with patch.dict(os.environ, names, TZ="UTC", COLUMNS="120", NO_COLOR="1"), chdir(folder):
            tzset()
            yield
    finally:
        tzset()


def run(arguments):
    """Call the entry point in this process. Gives the exit status, stdout and stderr."""
    from threadgauge.cli.main import main

    out, err, threshold = io.StringIO(), io.StringIO(), gc.get_threshold()
    with patch.object(sys, "argv", ["threadgauge", *arguments]), redirect_stdout(out), redirect_stderr(err):
        try:
            status = main()
        except SystemExit as stop:
            status = stop.code
        finally:
            gc.unfreeze()
            gc.set_threshold(*threshold)
    assert "fault of its own" not in err.getvalue()
    return int(status or 0), out.getvalue(), err.getvalue()


def load(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def save(name, entries):
    """One entry a line."""
    import threadgauge

    assert threadgauge.__version__ == "0.1.0", "Only the release may be recorded."
    lines = [f"{json.dumps(key)}:{json.dumps(value, separators=(',', ':'))}" for key, value in entries.items()]
    (DATA / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
