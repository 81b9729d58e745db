"""The settings of one bench: one TOML file in the user's config folder."""

import getpass
import os
import platform
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import platformdirs
from msgspec import Struct, structs

from threadgauge.errors import InputError
from threadgauge.local.files import expanded, from_plain, read_toml, write_toml
from threadgauge.local.sources import Source
from threadgauge.options.shapes import words
from threadgauge.standards import EDITIONS
from threadgauge.units import Unit, length_in
from threadgauge_db import is_server

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from threadgauge_db.log import Log


class Settings(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    operator: str = ""
    station: str = ""
    log: str = ""
    company: str = ""
    address: str = ""
    logo: str = ""
    paper: Literal["A4", "Letter"] = "A4"
    theme: Literal["dark", "light"] = "dark"
    unit: Literal["thread", "mm", "in"] = "thread"
    edition: str = ""
    wires: tuple[str, ...] = ()
    instruments: tuple[Source, ...] = ()

    def __post_init__(self) -> None:
        if self.edition and self.edition not in EDITIONS:
            raise InputError(f"There is no edition {self.edition!r}. Use one of {', '.join(EDITIONS)}")
        for size in self.wires:
            if length_in(size, Unit.MM, "The wire") <= 0:
                raise InputError(f"A wire cannot be {size}")
        names = [source.name for source in self.instruments]
        if len(set(names)) < len(names):
            raise InputError("Two instruments have the same name")

    @property
    def shown_unit(self) -> Unit | None:
        return None if self.unit == "thread" else Unit(self.unit)

    @property
    def station_name(self) -> str:
        return self.station or platform.node()

    def who(self, operator: str | None = None) -> str:
        """The name to log. It is declared, not authenticated."""
        try:
            return (operator or "").strip() or self.operator or getpass.getuser()
        except (KeyError, OSError, ImportError):
            raise InputError("Nobody is named. Give --operator, or set `operator` in the settings.") from None


HELP = {
    "operator": "Your name, logged with each record. Default: the login name.",
    "station": "This bench's name. Default: the computer's name.",
    "log": "A SQLite path or a PostgreSQL URL. Default: a file in your data folder.",
    "company": "The name at the head of reports.",
    "address": "The address at the head of reports.",
    "logo": "A PNG, JPEG or SVG file for reports.",
    "paper": "A4 or Letter.",
    "theme": "dark or light.",
    "unit": "How the bench shows lengths: thread (its own unit), mm or in.",
    "edition": "Rounding of Unified limits: asme-1989 (default), asme-2019 or iso-5864.",
    "wires": "Your wire sets, with spaces between: 0.895 1.1 0.040in. Default: the usual series.",
}
"""The settings that are edited as text. Instruments are set up on their own screen."""


def settings_path() -> Path:
    given = os.environ.get("THREADGAUGE_SETTINGS")
    return expanded(given) if given else platformdirs.user_config_path("threadgauge", appauthor=False) / "settings.toml"


def load_settings(path: Path | None = None) -> Settings:
    path = path or settings_path()
    return read_toml(path, Settings) if path.exists() else Settings()


def save_settings(settings: Settings, path: Path | None = None) -> None:
    write_toml(path or settings_path(), settings)


def save_edits(old: Settings, new: Settings, path: Path | None = None) -> None:
    """Write only what differs between the two, and keep whatever else was put into the file since `old` was read."""
    path = path or settings_path()
    stored = load_settings(path) if path.exists() else old
    edits = {name: value for name, value in structs.asdict(new).items() if value != getattr(old, name)}
    if "instruments" in edits:
        gone = {source.name for source in old.instruments} - {source.name for source in new.instruments}
        sources = {source.name: source for source in stored.instruments if source.name not in gone}
        sources |= {source.name: source for source in new.instruments if source not in old.instruments}
        edits["instruments"] = tuple(sources.values())
    save_settings(structs.replace(stored, **edits), path)


def as_text(settings: Settings) -> dict[str, str]:
    return {name: " ".join(settings.wires) if name == "wires" else getattr(settings, name) for name in HELP}


def changed(settings: Settings, texts: "Mapping[str, str]") -> Settings:
    """The settings with some entries replaced by text. Empty text restores the default."""
    values = structs.asdict(settings)
    for name, typed in texts.items():
        text = typed.strip()
        if name not in HELP:
            raise InputError(f"There is no setting {name!r}. There are: {', '.join(HELP)}.")
        if not text:
            del values[name]
        elif name == "wires":
            values[name] = [word.rstrip(",") for word in words(text)]
        elif name == "logo" or (name == "log" and not is_server(text)):  # the bench may later start from any folder
            values[name] = str(expanded(text).absolute())
        else:
            values[name] = text.capitalize() if name == "paper" else text
    return from_plain(values, Settings, "Settings")


def log_location(db: str | None = None) -> str:
    """Where the log is: as given, else by THREADGAUGE_DB, else by the settings, else in the user's data folder."""
    if db is not None and not db.strip():
        raise InputError("--db is empty. Give a SQLite path or a PostgreSQL URL, or leave it out.")
    given = db or os.environ.get("THREADGAUGE_DB") or load_settings().log
    return given or str(platformdirs.user_data_path("threadgauge", appauthor=False, ensure_exists=True) / "log.db")


def existing_log(db: str | None = None) -> "AbstractContextManager[Log | None]":
    """For a dry run: the log if there is one, without making it."""
    location = log_location(db)
    return open_log(location) if is_server(location) or expanded(location).exists() else nullcontext()


def open_log(
    db: str | None = None,
    *,
    create: bool = False,
    on_wait: "Callable[[], None] | None" = None,
    on_upgrade: "Callable[[str, int, int], None] | None" = None,
    on_create: "Callable[[str], None] | None" = None,
) -> "Log":
    """Only what writes may `create` a log, so that a mistyped name never reads as an empty one."""
    from threadgauge_db.log import Log

    return Log.open(log_location(db), create=create, on_wait=on_wait, on_upgrade=on_upgrade, on_create=on_create)
