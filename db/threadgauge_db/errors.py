"""The errors of the log. Each message names the cause and the fix, and none holds a password."""


class LogError(Exception):
    """The log could not do what was asked."""


class LogUnavailable(LogError):
    """The server is unreachable, the log is locked or read-only, or the disk is full. Worth a retry."""


class LogRefused(LogError):
    """The log is missing, damaged, not ours or newer, or what it was given cannot be stored. A retry will not help."""
