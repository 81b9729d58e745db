"""What a screen is given to work with, and the messages by which it asks the application for more."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from textual.message import Message

from threadgauge.bench.runner import Runner
from threadgauge.local.settings import Settings, save_edits
from threadgauge.standards import Stage

if TYPE_CHECKING:
    from threadgauge.bench.demo import Demo
    from threadgauge_db.log import Log


@dataclass
class Context:
    """Only the application replaces `settings`: a screen posts `SettingsChanged`."""

    log: "Log"
    settings: Settings
    runner: Runner
    demo: "Demo | None" = None

    def store(self, settings: Settings) -> Settings:
        """Save what differs from the present settings to their file. It blocks, so call it in the background."""
        save_edits(self.settings, settings, self.demo.settings_path if self.demo else None)
        return settings


@dataclass
class SettingsChanged(Message):
    settings: Settings


@dataclass
class ToBench(Message):
    """Go on at the bench with a lot, an article or a designation."""

    text: str
    stage: Stage | None = None
