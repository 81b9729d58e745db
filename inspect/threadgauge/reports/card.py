"""A card of Code 128 barcodes, to be printed and laid beside the bench."""

import re
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path

import msgspec
from barcode import Code128

from threadgauge.errors import InputError
from threadgauge.local.files import replacing
from threadgauge.reports.typesetting import FONTS, typeset

_LONGEST = 30  # characters that fit across the page


def write_card(path: Path, captions: Mapping[str, str], paper: str) -> None:
    """`captions` says what each text means."""
    if path.suffix.lower() != ".pdf":
        raise InputError(f"A card is a PDF. Give a name that ends in .pdf, not {path.name}.")
    codes = [{"text": text, "caption": caption, "bars": _bars(text)} for text, caption in captions.items()]
    data = {"codes": codes, "fonts": FONTS, "paper": "us-letter" if paper == "Letter" else "a4"}
    source = (files("threadgauge.reports") / "templates" / "card.typ").read_bytes()
    with replacing(path) as scratch:
        scratch.write_bytes(typeset(source, {"card.json": msgspec.json.encode(data)}))


def _bars(text: str) -> list[tuple[int, int]]:
    """Where each bar begins and ends, in modules."""
    if not (text.isascii() and text.isprintable()) or len(text) > _LONGEST:
        raise InputError(
            f"The answer {text} fits no barcode. In the plan, spell it in at most {_LONGEST} letters without accents."
        )
    (modules,) = Code128(text).build()
    return [bar.span() for bar in re.finditer("1+", modules)]
