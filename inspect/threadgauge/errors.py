"""The errors that a user can meet. Each message names the cause and the likely fix."""

import os


class InputError(ValueError):
    """Something typed, measured or configured cannot be used. The command line exits with status 2."""


class DesignationError(InputError):
    """A designation is unknown, ambiguous, or names a class that its standard does not define."""


class MeasurementError(InputError):
    """A reading is impossible, or does not belong with the thread or the method."""


class OpenQuestion(DesignationError):
    """The kind of part or its stage must be settled before it is judged."""


def own_fault(error: BaseException) -> str:
    """What a user is told of an error that nothing foresaw. With THREADGAUGE_DEBUG set, it is raised instead."""
    if os.environ.get("THREADGAUGE_DEBUG"):
        raise error
    return f"threadgauge met a fault of its own ({error!r}). Set THREADGAUGE_DEBUG=1 for details to report."
