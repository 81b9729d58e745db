"""Supplies, to the Python under Wine alone, the one function that pyserial looks up on import and Wine 8 lacks."""

import ctypes

ERROR_NOT_FOUND = 1168
_look_up = ctypes.WinDLL.__getitem__


def _look_up_or_supply(library, name):
    try:
        return _look_up(library, name)
    except AttributeError:
        if name != "CM_MapCrToWin32Err":
            raise
        return lambda result, default: ERROR_NOT_FOUND  # which pyserial takes as "this port has no parent device"


ctypes.WinDLL.__getitem__ = _look_up_or_supply
