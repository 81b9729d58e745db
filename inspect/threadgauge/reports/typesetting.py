"""Typst, set to write PDF/A and to see no file but those that it is handed."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

FONTS = ("Arial", "Liberation Sans", "Helvetica", "Libertinus Serif")
"""The first three have the same widths. The last comes with Typst."""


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
