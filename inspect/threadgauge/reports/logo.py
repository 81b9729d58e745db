"""The company's logo. One that cannot be used costs a report its logo and nothing else."""

from pathlib import Path

from msgspec import Struct

from threadgauge.errors import InputError
from threadgauge.reports.typesetting import typesets

LARGEST = 5_000_000
_STARTS = {b"\x89PNG": "image/png", b"\xff\xd8": "image/jpeg"}


class Logo(Struct, frozen=True):
    data: bytes
    media_type: str


def read_logo(name: str) -> Logo:
    try:
        with Path(name).open("rb") as file:
            data = file.read(LARGEST + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"The logo {name} cannot be read ({getattr(error, 'strerror', error)}).") from None
    if len(data) > LARGEST:
        raise InputError(f"The logo {name} is larger than {LARGEST // 1_000_000} MB.")
    media_type = next((kind for start, kind in _STARTS.items() if data.startswith(start)), "")
    if not (media_type or b"<svg" in data) or not typesets(b'#image("/logo")', {"logo": data}):
        raise InputError(f"The logo {name} is not a whole PNG, JPEG or SVG picture.")
    return Logo(data, media_type or "image/svg+xml")
