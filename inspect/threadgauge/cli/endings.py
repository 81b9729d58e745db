"""Ending in good order when the terminal is closed or the system shuts down."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

GRACE = 5.0  # seconds for closing the log, which a screen that writes to a dead terminal might otherwise hold up


@contextmanager
def orderly() -> Iterator[None]:
    """Let SIGHUP and SIGTERM unwind the block, which closes the log and removes scratch files, and then take effect."""
    caught: list[int] = []

    def unwind(number: int, _: object) -> None:
        if caught:
            return
        caught.append(number)
        last_resort = threading.Timer(GRACE, os._exit, [128 + number])
        last_resort.daemon = True
        last_resort.start()
        raise SystemExit(128 + number)

    for name in ("SIGHUP", "SIGTERM", "SIGBREAK"):
        if (known := getattr(signal, name, None)) and signal.getsignal(known) is signal.SIG_DFL:  # nohup ignores one
            signal.signal(known, unwind)
    try:
        yield
    finally:
        if caught:
            signal.signal(caught[0], signal.SIG_DFL)
            signal.raise_signal(caught[0])
