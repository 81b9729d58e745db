"""Text on its way to a reader."""

_CONTROLS = {code: f"\\x{code:02x}" for code in [*range(0x20), *range(0x7F, 0xA0)]} | {10: "\\n", 13: "\\r", 9: "\\t"}


def printable(text: str) -> str:
    r"""Spell out control characters, so that no text can break a line, move the cursor or change colours.

    >>> print(printable("two\nlines\x1b[31m"))
    two\nlines\x1b[31m
    """
    return text if text.isprintable() else text.translate(_CONTROLS)


def counted(number: int, thing: str) -> str:
    """
    >>> counted(1, "part"), counted(2000, "part")
    ('1 part', '2,000 parts')
    """
    return f"1 {thing}" if number == 1 else f"{number:,} {thing}s"


def capital(text: str) -> str:
    """With a capital first letter, and the rest as it is: "GO gauge" stays."""
    return text[:1].upper() + text[1:]
