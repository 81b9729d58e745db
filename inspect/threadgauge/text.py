"""Users' text on its way to a terminal."""

_CONTROLS = {code: f"\\x{code:02x}" for code in [*range(0x20), *range(0x7F, 0xA0)]} | {10: "\\n", 13: "\\r", 9: "\\t"}


def printable(text: str) -> str:
    r"""Spell out control characters, so that no text can break a line, move the cursor or change colours.

    >>> print(printable("two\nlines\x1b[31m"))
    two\nlines\x1b[31m
    """
    return text if text.isprintable() else text.translate(_CONTROLS)
