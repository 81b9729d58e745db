"""The errors that a user can meet. Each message names the cause and the likely fix."""


class InputError(ValueError):
    """Something typed, measured or configured cannot be used. The command line exits with status 2."""


class DesignationError(InputError):
    """A designation is unknown, ambiguous, or names a class that its standard does not define."""


class MeasurementError(InputError):
    """A reading is impossible, or does not belong with the thread or the method."""


class OpenQuestion(DesignationError):
    """The kind of part or its stage must be settled before it is judged."""
