"""Write data/names.json and data/objects.json. With the release installed: `python -m release.record_python`."""

import inspect
from enum import Enum
from importlib import import_module
from typing import get_args

from threadgauge.metrology.options import Options

from release.objects import CALLS, PACKAGES, call, members, parameters, picture
from release.support import save


def describe(thing):
    if isinstance(thing, dict):
        return {"keys": list(thing)}
    if get_args(thing):
        return {"union": [kind.__name__ for kind in get_args(thing)]}
    if not inspect.isclass(thing):
        return {"parameters": parameters(thing)}
    if issubclass(thing, Enum):
        return {"enum": {member.name: picture(member) for member in thing}}
    if issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__[1:-1]]}
    found = {name: getattr(thing, name, None) for name in members(thing)}
    methods = {
        name: parameters(member) for name, member in found.items() if inspect.isroutine(member) and callable(member)
    }
    made = {} if thing.__name__ == "Log" else {"parameters": parameters(thing)}  # a Log comes from Log.open
    return made | {"methods": methods, "attributes": [name for name in found if name not in methods]}


if __name__ == "__main__":
    modules = {package: import_module(package).__all__ for package in PACKAGES} | {"threadgauge_db.log": ["Log"]}
    names = {f"{m}:{name}": describe(getattr(import_module(m), name)) for m, own in modules.items() for name in own}
    names["threadgauge:evaluate"]["parameters"].pop()  # **options, which may as well be spelled out
    names["threadgauge:evaluate"]["keywords"] = list(Options.__annotations__)
    names["threadgauge_drivers:driver_names"]["returns"] = call("drivers.driver_names()")
    save("names.json", names)
    save("objects.json", {source: picture(call(source)) for source in CALLS})
