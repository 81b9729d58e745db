"""Typst, set to write PDF/A and to see no file but those that it is handed."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec
import typst

from threadgauge.reports.document import code_of, listed

FONTS = ("Arial", "Liberation Sans", "Helvetica", "Libertinus Serif")
"""The first three have the same widths. The last comes with Typst."""
_PROBE = b'#let (fonts, signs) = json("/signs.json")\n#for sign in signs { par(text(font: fonts, sign)) }'


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def typeset(source: bytes, files: Mapping[str, bytes]) -> bytes:
    """PDF/A forbids the box that stands for a missing character, so such text raises TypstError."""
    with TemporaryDirectory() as folder:
        root = Path(folder)
        for name, data in {**files, "main.typ": source}.items():
            (root / name).write_bytes(data)
        return typst.compile(root / "main.typ", root=root, font_paths=_fonts(), pdf_standards="a-2b")


def typesets(source: bytes, files: Mapping[str, bytes]) -> bool:
    try:
        typeset(source, files)
    except typst.TypstError:
        return False
    return True


def signs_in(data: object) -> list[str]:
    """The characters beyond ASCII in a plain document."""
    return sorted(sign for sign in set(msgspec.json.encode(data).decode()) if not sign.isascii())


def without_font(signs: Sequence[str]) -> list[str]:
    if not signs or typesets(_PROBE, {"signs.json": msgspec.json.encode((FONTS, signs))}):
        return []
    half = len(signs) // 2
    return without_font(signs[:half]) + without_font(signs[half:]) if half else list(signs)


def font_warnings(missing: Sequence[str], consequence: str) -> list[str]:
    named = listed(f"{sign} {code_of(sign)}" for sign in missing)
    return [f"No font on this computer has {named}. {consequence} Install a font for that script."] if missing else []
