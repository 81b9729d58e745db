"""A document as PDF/A. Its text reaches the template as data, never as markup."""

from collections.abc import Sequence
from importlib.resources import files
from unicodedata import category

import msgspec
from typst import TypstError

from threadgauge.reports.document import Document, code_of, each_text, plain
from threadgauge.reports.logo import Logo
from threadgauge.reports.typesetting import FONTS, font_warnings, signs_in, typeset, without_font

_JOINING = ("Mn", "Mc", "Me", "Cf", "Sk")


def to_pdf(document: Document, logo: Logo | None) -> tuple[bytes, list[str]]:
    """The file, and a warning if this computer has no font for some of its characters."""
    data = plain(document) | {"fonts": FONTS, "logo": logo is not None}
    signs = signs_in(data)
    missing = without_font(signs)
    try:
        pdf = _typeset(data, missing, logo)
    except TypstError:  # a letter and the mark that joins it may each have a font, and none have both
        missing = [sign for sign in signs if sign in missing or category(sign) in _JOINING]
        pdf = _typeset(data, missing, logo)
    return pdf, font_warnings(missing, "The PDF shows their codes instead.")


def _typeset(data: object, missing: Sequence[str], logo: Logo | None) -> bytes:
    codes = {ord(sign): code_of(sign) for sign in missing}
    given = {"report.json": msgspec.json.encode(each_text(data, lambda text: text.translate(codes)))}
    source = (files("threadgauge.reports") / "templates" / "report.typ").read_bytes()
    return typeset(source, given | ({"logo": logo.data} if logo else {}))
