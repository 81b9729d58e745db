"""Noticing when a channel's frames stop looking as they did: the only trace that a lost digit leaves."""

from dataclasses import replace

from threadgauge_drivers.frames import Value


class Habits:
    """The first value on a channel sets what is normal there. Only `confirm` changes that, never repetition."""

    def __init__(self) -> None:
        self._units: dict[int | None, str | None] = {}
        self._shapes: dict[tuple[int | None, str | None], tuple[int | None, int]] = {}

    def confirm(self, value: Value) -> None:
        self._units[value.channel] = value.unit
        self._shapes[value.channel, value.unit] = value.width, value.decimals

    def judge(self, value: Value, configured: str | None, stated: bool) -> Value:
        """The value, with its doubt. `stated` says that the unit is the instrument's word and not the set-up's."""
        unit = self._units.setdefault(value.channel, configured or value.unit)
        width, decimals = self._shapes.setdefault((value.channel, value.unit), (value.width, value.decimals))
        if width != value.width:
            cause = "A digit may have been lost" + ("" if stated else ", or the unit switched")
            return replace(value, doubt=f"The number has {value.width} characters, not the usual {width}. {cause}.")
        if decimals != value.decimals:
            cause = "The resolution has changed, or a digit was lost" if stated else f"Check that the unit is {unit}"
            return replace(value, doubt=f"The number has {value.decimals} decimals, not the usual {decimals}. {cause}.")
        if (unit == "in") != (value.unit == "in"):
            return replace(value, doubt=f"The instrument has switched from {unit} to {value.unit}.", switched=stated)
        return value
