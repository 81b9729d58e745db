"""A document as PDF/A. Its text reaches the template as data, never as markup."""

from collections.abc import Sequence
from importlib.resources import files

import msgspec

from threadgauge.reports.document import Document, code_of, each_text, listed, plain
from threadgauge.reports.logo import Logo
from threadgauge.reports.typesetting import FONTS, typeset, typesets

_PROBE = b'#let (fonts, signs) = json("/signs.json")\n#for sign in signs { par(text(font: fonts, sign)) }'


def to_pdf(document: Document, logo: Logo | None) -> tuple[bytes, list[str]]:
    """The file, and a warning if this computer has no font for some of its characters."""
    data, warnings = plain(document), []
    signs = sorted(sign for sign in set(msgspec.json.encode(data).decode()) if not sign.isascii())
    if missing := _without_font(signs):
        codes = {ord(sign): code_of(sign) for sign in missing}
        data = each_text(data, lambda text: text.translate(codes))
        warnings.append(
            f"No font on this computer has {listed(f'{sign} {code_of(sign)}' for sign in missing)}. The PDF shows "
            "their codes instead. Install a font for that script, or write the report as HTML."
        )
    given = {"report.json": msgspec.json.encode(data | {"fonts": FONTS, "logo": logo is not None})}
    source = (files("threadgauge.reports") / "templates" / "report.typ").read_bytes()
    return typeset(source, given | ({"logo": logo.data} if logo else {})), warnings


def _without_font(signs: Sequence[str]) -> list[str]:
    if not signs or typesets(_PROBE, {"signs.json": msgspec.json.encode((FONTS, signs))}):
        return []
    half = len(signs) // 2
    return _without_font(signs[:half]) + _without_font(signs[half:]) if half else list(signs)
