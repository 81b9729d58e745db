"""The two ways in which reading an instrument can fail."""


class InstrumentError(Exception):
    """The port is missing, busy, silent or lost. The message names the cause and the fix."""


class SetupError(ValueError):
    """The driver, its options or the channel make no sense, whatever is plugged in."""
