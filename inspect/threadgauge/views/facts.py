"""Facts by name, as every view lists them."""

from threadgauge.standards import Thread

Facts = list[tuple[str, str]]


def filled(*facts: tuple[str, str]) -> Facts:
    """Those that have something to say."""
    return [fact for fact in facts if fact[1]]


def standard_of(thread: Thread) -> str:
    return f"{thread.standard} ({thread.edition})" if thread.edition else thread.standard
