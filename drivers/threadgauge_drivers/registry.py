"""The drivers by name: those built in, and those that other packages add through an entry point."""

from importlib.metadata import entry_points

from threadgauge_drivers.driver import Driver
from threadgauge_drivers.errors import SetupError
from threadgauge_drivers.protocols import BUILT_IN

GROUP = "threadgauge.drivers"


def driver_names() -> list[str]:
    """The names of all drivers, without loading any other package."""
    return [*BUILT_IN, *sorted(entry_points(group=GROUP).names - set(BUILT_IN))]


def find_driver(name: str) -> Driver:
    """The driver of that name. No package can replace one that is built in."""
    if name in BUILT_IN:
        return BUILT_IN[name]
    for entry in entry_points(group=GROUP, name=name):
        try:
            driver = entry.load()
        except Exception as error:
            raise SetupError(f"The driver {name} failed to load ({error}). Reinstall its package.") from error
        if not isinstance(driver, Driver) or driver.name != name:
            raise SetupError(f"The entry point {entry.value} is not a Driver named {name}. Tell its author.")
        return driver
    raise SetupError(f"There is no driver {name!r}. Use one of {', '.join(driver_names())}.")
