"""The names of characteristics: the built-in ones, their spellings, and any that a drawing brings."""

import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum
from typing import Self

from threadgauge.errors import InputError

_WELL_FORMED = re.compile(r"[^\W\d_]\w{0,39}")


class Name(StrEnum):
    """The name of a characteristic. The list is open: the members are the built-in ones, and any other can be made.

    >>> Name("collar_height").label, Name("collar_height") is Name("collar_height")
    ('collar height', True)
    """

    MAJOR_DIAMETER = "major_diameter"
    PITCH_DIAMETER = "pitch_diameter"
    MINOR_DIAMETER = "minor_diameter"
    VIRTUAL_PITCH_DIAMETER = "virtual_pitch_diameter"
    CUMULATIVE_PITCH = "cumulative_pitch"
    FLANK_ANGLE = "flank_angle"
    GO_GAUGE = "go_gauge"
    NO_GO_GAUGE = "no_go_gauge"
    VISUAL = "visual"
    MARKING = "marking"

    @classmethod
    def _missing_(cls, value: object) -> Self | None:
        if not isinstance(value, str) or not _WELL_FORMED.fullmatch(value):
            return None
        name = str.__new__(cls, value)
        name._name_, name._value_ = value.upper(), value
        cls._value2member_map_.setdefault(value, name)
        return cls(value)

    @property
    def label(self) -> str:
        return _LABELS.get(self) or self.replace("_", " ")

    @property
    def short(self) -> str:
        """As people type it: pitch for the pitch diameter."""
        return _SHORT.get(self, self.value)


_LABELS = {Name.GO_GAUGE: "GO gauge", Name.NO_GO_GAUGE: "NO-GO gauge", Name("stand_off"): "stand-off"}
_SHORT = {name: name.removesuffix("_diameter").removesuffix("_gauge") for name in Name}
_SPELLINGS = {
    **{name.value: name for name in Name},
    **{short: name for name, short in _SHORT.items()},
    "pd": Name.PITCH_DIAMETER,
    "virtual": Name.VIRTUAL_PITCH_DIAMETER,
    "nogo": Name.NO_GO_GAUGE,
}
BUILT_IN = frozenset(Name)
STAND_OFF = Name("stand_off")
"""How many turns a taper gauge stops short of, or goes past, its basic position."""
ROOT_RADIUS, TRUNCATED_MAJOR = Name("root_radius"), Name("truncated_major_diameter")
OF_THE_THREAD = (BUILT_IN | {STAND_OFF, ROOT_RADIUS, TRUNCATED_MAJOR}) - {Name.MARKING}


def name_of(text: str) -> Name:
    """A name as it was typed. Letter case, spaces and hyphens do not matter.

    >>> print(name_of("No-Go"), name_of(" Head height"))
    no_go_gauge head_height
    """
    spelled = re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFKC", text).strip().lower())
    if not _WELL_FORMED.fullmatch(spelled):
        raise InputError(
            f"{text[:40]!r} cannot name a characteristic. Begin with a letter, and use up to 40 letters, digits and "
            "underscores, as in collar_height."
        )
    return _SPELLINGS.get(spelled) or Name(spelled)


def nearest(name: str, names: Iterable[Name]) -> Name:
    """The one of `names` that is most like `name`, in any of its spellings."""
    spellings = _spellings_of(names)
    return spellings[max(spellings, key=lambda spelling: _likeness(name, spelling))]


def mistyped(name: Name, names: Iterable[Name]) -> Name | None:
    """The one of `names` that `name` misses by a slip of the hand. Each word must be nearly the same.

    >>> print(mistyped(Name("pich"), Name), mistyped(Name("pilot_diameter"), Name))
    pitch_diameter None
    """
    words = name.split("_")
    for spelling, meant in _spellings_of(names).items():
        others = spelling.split("_")
        alike = len(words) == len(others) and all(map(_nearly, words, others))
        if meant is not name and (alike or "".join(words) == "".join(others)):
            return meant
    return None


def _spellings_of(names: Iterable[Name]) -> dict[str, Name]:
    own = {name.value: name for name in names}
    return own | {spelling: name for spelling, name in _SPELLINGS.items() if name in own}


def _nearly(word: str, other: str) -> bool:
    if other == "diameter" and word in ("dia", "diam", "diametre"):
        return True
    return word == other or (len(other) > 3 and abs(len(word) - len(other)) <= 1 and _likeness(word, other) >= 0.8)


def _likeness(first: str, second: str) -> float:
    from difflib import SequenceMatcher

    return SequenceMatcher(None, first, second).ratio()
