"""Delivery labels: the data identifiers of ANSI MH10.8.2, alone or in an ISO/IEC 15434 envelope of format 06."""

import re
from typing import NamedTuple

from threadgauge.errors import InputError

ENVELOPE, RS, GS, EOT = "[)>", "\x1e", "\x1d", "\x04"
IDENTIFIERS = {"P": "article", "1T": "batch", "Q": "quantity", "K": "order", "2S": "delivery_note"}
_ELEMENT = re.compile(r"(\d{0,3}[A-Z])(.*)", re.DOTALL)
_BY_HAND = "Type its data instead."


class Label(NamedTuple):
    values: dict[str, str]  # by the name of the option
    unused: tuple[str, ...]  # elements that a lot has no place for


def read_label(text: str) -> Label:
    r"""Raises InputError unless the envelope is whole and says one thing.

    >>> read_label("[)>\x1e06\x1dP4711\x1d1TB77\x1dQ5000\x1d4LDE\x1e\x04")
    Label(values={'article': '4711', 'batch': 'B77', 'quantity': '5000'}, unused=('4LDE',))
    """
    body = text.removeprefix(ENVELOPE).removesuffix(EOT)
    if not body.startswith(RS) or GS not in body:
        raise InputError(f"The label came without its separators. Set the scanner to send GS and RS. {_BY_HAND}")
    if not body.endswith(RS):
        raise InputError(f"The label is cut short. Scan it again. {_BY_HAND}")
    values: dict[str, str] = {}
    unused = []
    for record in body[1:-1].split(RS):
        header, *elements = record.split(GS)
        if header != "06":
            raise InputError(f"The label is of format {header[:2]}, and only 06 is read. {_BY_HAND}")
        for element in filter(None, elements):
            found = _ELEMENT.fullmatch(element)
            if not found or found[1] not in IDENTIFIERS:
                unused.append(element)
            elif value := found[2].strip():
                name = IDENTIFIERS[found[1]]
                if name in values and (values[name] != value or name == "quantity"):
                    raise InputError(f"The label has more than one {name}: {values[name]} and {value}. {_BY_HAND}")
                values[name] = value
    if not re.fullmatch(r"[0-9]*", values.get("quantity", "")):
        raise InputError(f"The label's quantity {values['quantity']} is no number of pieces. {_BY_HAND}")
    if not values:
        raise InputError(f"The label names no article, batch, quantity, order or delivery note. {_BY_HAND}")
    return Label(values, tuple(unused))


def bare_quantity(text: str) -> str:
    """Less the identifier of a quantity's own barcode.

    >>> bare_quantity("Q5000"), bare_quantity("Quite a few")
    ('5000', 'Quite a few')
    """
    return text[1:] if re.fullmatch(r"Q[0-9]+", text) else text


def possible_identifier(name: str, text: str) -> str:
    """The field's own identifier, if the text begins with it. Only a person can tell: P4711 may be the article."""
    return next((sign for sign, field in IDENTIFIERS.items() if field == name and text.startswith(sign)), "")
