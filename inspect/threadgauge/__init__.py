"""Screw-thread inspection: limits from a designation, pitch diameter from wires, and the verdict.

>>> import threadgauge
>>> threadgauge.limits("M10x1.5-6g").pitch_diameter.max
Decimal('8.994')
>>> round(threadgauge.pitch_diameter(10.3817, wire=0.895, pitch=1.5), 5)
8.99395
>>> print(threadgauge.evaluate("M14 ISO2", pitch_diameter="12.770").verdict)
pass
"""

from typing import TYPE_CHECKING

from threadgauge.errors import InputError

if TYPE_CHECKING:
    from threadgauge._api import evaluate, limits, over_wires, pitch_diameter

__version__ = "0.2.0"
__all__ = ["InputError", "evaluate", "limits", "over_wires", "pitch_diameter"]


def __getattr__(name: str) -> object:
    """Load the functions on first use, so that a command starts without the layers it does not need."""
    if name not in __all__:
        raise AttributeError(f"module 'threadgauge' has no attribute {name!r}")
    from threadgauge import _api

    return getattr(_api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
