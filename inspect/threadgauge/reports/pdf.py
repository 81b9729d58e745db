"""A document as PDF/A. Its text reaches the template as data, never as markup."""

from collections.abc import Sequence
from importlib.resources import files
from unicodedata import category

import msgspec
from typst import TypstError

from threadgauge.reports.document import Document, code_of, each_text, listed, plain
from threadgauge.reports.logo import Logo
from threadgauge.reports.typesetting import FONTS, typeset, typesets

_JOINING = ("Mn", "Mc", "Me", "Cf", "Sk")
_PROBE = b'#let (fonts, signs) = json("/signs.json")\n#for sign in signs { par(text(font: fonts, sign)) }'


def to_pdf(document: Document, logo: Logo | None) -> tuple[bytes, list[str]]:
    """The file, and a warning if this computer has no font for some of its characters."""
    data = plain(document) | {"fonts": FONTS, "logo": logo is not None}
    signs = sorted(sign for sign in set(msgspec.json.encode(data).decode()) if not sign.isascii())
    missing = _without_font(signs)
    try:
        pdf = _typeset(data, missing, logo)
    except TypstError:  # a letter and the mark that joins it may each have a font, and none have both
        missing = [sign for sign in signs if sign in missing or category(sign) in _JOINING]
        pdf = _typeset(data, missing, logo)
    warning = (
        f"No font on this computer has {listed(f'{sign} {code_of(sign)}' for sign in missing)}. The PDF shows "
        "their codes instead. Install a font for that script, or write the report as HTML."
    )
    return pdf, [warning] if missing else []


def _typeset(data: object, missing: Sequence[str], logo: Logo | None) -> bytes:
    codes = {ord(sign): code_of(sign) for sign in missing}
    given = {"report.json": msgspec.json.encode(each_text(data, lambda text: text.translate(codes)))}
    source = (files("threadgauge.reports") / "templates" / "report.typ").read_bytes()
    return typeset(source, given | ({"logo": logo.data} if logo else {}))


def _without_font(signs: Sequence[str]) -> list[str]:
    if not signs or typesets(_PROBE, {"signs.json": msgspec.json.encode((FONTS, signs))}):
        return []
    half = len(signs) // 2
    return _without_font(signs[:half]) + _without_font(signs[half:]) if half else list(signs)
