"""Instruments: what is set up and what it sends, and adding, changing and removing it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import ClassVar, NamedTuple

from rich.console import Group, RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Static

from threadgauge.bench.runner import Change
from threadgauge.bench.station import Cancelled, Frame, Link, Measured, Streamed, editing
from threadgauge.local.settings import Settings
from threadgauge.local.sources import Channel, Source
from threadgauge.tui import setup_texts
from threadgauge.tui.base import grid, in_background, plain
from threadgauge.tui.context import Context, SettingsChanged
from threadgauge.tui.dialogs import Field, Form, Question
from threadgauge.tui.learning_dialogs import raw_text
from threadgauge.tui.listing import Listing
from threadgauge.tui.port_dialogs import Found, Listener, PortChooser

_NAME = Field("name", "Name", "The bench shows it, and records keep it.")
_PORT = Field("port", "Port", "Such as COM3, /dev/ttyUSB0 or socket://HOST:PORT.")
_OPTIONS = Field("options", "Options", "Such as baud=4800 parity=E, or variant=simplex. Empty: the driver's own.")
_SIMULATED = Field("simulated", "Simulated", "Records of a simulated instrument are marked so.", ("no", "yes"))
_NUMBER = Field("number", "Channel", "Its number on the multiplexer or receiver. Empty: the port has one tool.")
_TOOL = Field("tool", "Measures", "The arrow keys open the list. Enter goes on.", ("", *setup_texts.TOOLS.values()))
_UNIT = Field("unit", "Unit", "What its display shows. Needed where it sends no unit.", ("", "mm", "in"))
_EQUIPMENT = Field("equipment", "Equipment ID", "Its ID in the register (F8), such as MIC-1. It may stay empty.")
_STREAMS = "It sends by itself. At the bench, Enter or a foot switch takes each reading."
_KEPT = 50  # events shown of each instrument


class Row(NamedTuple):
    source: Source
    place: int

    @property
    def channel(self) -> Channel:
        return self.source.channels[self.place]


def _of_channel(place: int, *fields: Field, prefix: str = "") -> list[Field]:
    return [field._replace(name=f"{field.name}_{place}", label=prefix + field.label) for field in fields]


class InstrumentsPage(Listing[Row]):
    HELP = (
        "To add an instrument, press N, pick its port and press its data button: the protocol is recognised from what "
        "arrives, or learnt from a few presses (L). No port is opened until you pick it. To try this without hardware, "
        "run `threadgauge simulate` in another window.\n\n"
        "Each tool on a multiplexer or receiver has a row. To add one later, press C, or pick the same port again.\n\n"
        "Readings that arrive here are only shown. To judge a part, go to the bench (F2)."
    )
    SHOWS_READINGS = True
    HEADER = ("Name", "Link", "Channel", "Measures", "Last value")
    EMPTY = (
        "No instrument is set up. Plug one in and press N.\n\n"
        "To try it without hardware, run `threadgauge simulate` in another window first.\n"
        "A cable that types like a keyboard needs no set-up: use it on the bench (F2)."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("n", "new", "New", tooltip="Add an instrument"),
        Binding("p", "poll", "Poll", tooltip="Ask this tool, and any other that measures the same, for a reading"),
        Binding("e", "edit", "Edit", tooltip="Change its set-up (also Enter)"),
        Binding("c", "channel", "Channel", tooltip="Add a tool on another channel of this port"),
        Binding("delete", "remove", "Remove", tooltip="Remove this tool"),
        Binding("f12", "app.settings", "Settings", key_display="F12"),
    ]

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._traffic: dict[str, tuple[tuple[datetime, Frame], ...]] = {}  # by name, the newest first

    def body(self) -> ComposeResult:
        yield from super().body()
        yield Static(id="next")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in ("poll", "edit", "channel", "remove") or bool(self.items)

    # What is set up, and what it sends

    def load(self) -> Sequence[Row]:
        sources = self.context.settings.instruments
        return [Row(source, place) for source in sources for place in range(len(source.channels))]

    def row(self, item: Row) -> Sequence[object]:
        source, number = item.source, item.channel.number
        link = self.context.runner.state.link(source.name)
        state = "connecting"
        if link:
            state = "● up" if link.up else "✕ OFFLINE"
        events = (event for _, event in self._traffic.get(source.name, ()) if isinstance(event, Measured))
        last = next((_value_text(event) for event in events if number in (None, event.channel)), "–")
        measures = setup_texts.TOOLS[item.channel.tool].partition(" (")[0]
        return source.name, state, "–" if number is None else number, measures, last

    def details(self, item: Row) -> RenderableType:
        source, channel, link = item.source, item.channel, self.context.runner.state.link(item.source.name)
        facts = (
            source.port,
            f"driver {source.driver} {setup_texts.options_text(source)}".strip(),
            channel.unit and f"unit {channel.unit}",
            channel.equipment and f"equipment {channel.equipment}",
            source.usb_serial and f"USB serial no. {source.usb_serial}",
            source.simulated and "SIMULATED",
        )
        traffic = [(f"{at:%H:%M:%S}", *_event_text(event)) for at, event in self._traffic.get(source.name, ())]
        return Group(
            plain(link.message if link else "Connecting...", "bold"),
            plain(" · ".join(str(fact) for fact in facts if fact)),
            "",
            grid(traffic, ("Time", "Arrived", "Raw bytes")) if traffic else "Press its data button, or P to poll it.",
        )

    def on_mount(self) -> None:
        self.context.runner.watchers.append(self._changed)

    def on_unmount(self) -> None:
        self.context.runner.watchers.remove(self._changed)

    def _changed(self, change: Change) -> None:
        event = change.event
        if not (self.is_active and isinstance(event, Frame)):
            return
        if not isinstance(event, Link):
            earlier = self._traffic.get(event.source, ())[: _KEPT - 1]
            self._traffic[event.source] = ((datetime.now().astimezone(), event), *earlier)
        self.reload()

    def action_poll(self) -> None:
        if item := self.chosen:
            self.context.runner.station.request(item.channel.tool)

    def on_screen_suspend(self) -> None:
        self.context.runner.station.discard()  # the answer to a poll from here must not become a reading at the bench

    # Adding

    def action_new(self) -> None:
        self.app.push_screen(PortChooser(), self._port_chosen)

    def _port_chosen(self, port: str | None) -> None:
        def look(port: str) -> tuple[Source | None, Source, Mapping[str, str]]:
            old = editing.source_on(self.context.settings, port)
            return old, old or editing.blank(self.context.settings, port), setup_texts.driver_titles()

        if port:
            in_background(self, lambda: look(port), lambda found: self._listen(port, *found))

    def _listen(self, port: str, old: Source | None, base: Source, titles: Mapping[str, str]) -> None:
        context = self.context
        if old and context.runner.state.senders:  # a cancel would go to the set-up, and its reading would be used
            self.notify("The bench has readings that are not in the log. Finish that part first.", severity="warning")
            return
        others = [source for source in context.settings.instruments if source != old]
        freed = context.runner.connect(others).result if old else lambda: None

        def heard(found: Found | None) -> None:
            if old:
                context.runner.connect(context.settings.instruments)
            if found and found.values:
                self._ask_the_rest(old, editing.proposed(base, found.values, found.streams), found)
            elif found:
                self._ask_all(old, base)

        self.app.push_screen(Listener(port, titles, freed), heard)

    def _ask_the_rest(self, old: Source | None, source: Source, found: Found) -> None:
        """Ask for what the frames do not tell."""
        units = {each.channel: each.unit for each in found.values}
        values, fields, needing_unit = setup_texts.as_text(source), [], []
        for place, channel in enumerate(source.channels):
            if channel.number in units:
                asked = (_TOOL, _EQUIPMENT) if units[channel.number] else (_TOOL, _UNIT, _EQUIPMENT)
                prefix = f"Ch. {channel.number} " if len(source.channels) > 1 else ""
                fields += _of_channel(place, *asked, prefix=prefix)
                if _UNIT in asked:
                    needing_unit.append(place)
                if not (old and channel in old.channels):
                    values[f"tool_{place}"] = ""
        title = "Add an instrument, 3 of 3: what it measures"
        self._ask(title, old, source, [*fields, _NAME, _SIMULATED], values, needing_unit, found.streams)

    # Changing

    def action_edit(self) -> None:
        self.on_data_table_row_selected()

    def open(self, item: Row) -> None:
        self._ask_all(item.source, item.source, item.place)

    def _ask_all(self, old: Source | None, source: Source, place: int = 0) -> None:
        def ask(titles: Mapping[str, str]) -> None:
            driver = Field("driver", "Driver", "The arrow keys open the list. Enter goes on.", ("", *titles.values()))
            fields = [
                driver,
                _OPTIONS,
                *_of_channel(place, _NUMBER, _TOOL, _UNIT, _EQUIPMENT),
                _NAME,
                _PORT,
                _SIMULATED,
            ]
            values = setup_texts.as_text(source) | {"driver": titles.get(source.driver, "")}
            if old:
                self._ask(old.name, old, source, fields, values)
            else:
                self._ask("Add an instrument, 3 of 3: its driver", None, source, fields, values | {"tool_0": ""})

        in_background(self, setup_texts.driver_titles, ask)

    def action_channel(self) -> None:
        if item := self.chosen:
            source = item.source
            fields = _of_channel(len(source.channels), _NUMBER, _TOOL, _UNIT, _EQUIPMENT)
            self._ask(f"Another tool on {source.name}", source, source, fields, {})

    def _ask(
        self,
        title: str,
        old: Source | None,
        source: Source,
        fields: Sequence[Field],
        values: Mapping[str, str],
        needing_unit: Sequence[int] = (),
        streams: bool = False,
    ) -> None:
        context = self.context

        def save(typed: dict[str, str]) -> Settings:
            return context.store(
                editing.with_source(context.settings, old, setup_texts.changed(source, typed, needing_unit))
            )

        def saved(settings: Settings | None) -> None:
            if settings:
                how = "take each reading with Enter" if streams else "press the data button"
                self._adopt(settings, source, f"Saved. Next: press F2, type the thread, and {how}.")

        intro = _STREAMS if streams else ""
        self.app.push_screen(Form(title, fields, save, values, intro=intro, verb="Save"), saved)

    def action_remove(self) -> None:
        context, item = self.context, self.chosen
        if item is None:
            return

        def remove(yes: bool | None) -> None:
            if yes:
                in_background(
                    self,
                    lambda: context.store(editing.without_channel(context.settings, *item)),
                    lambda settings: self._adopt(settings, item.source, ""),
                )

        part = f"channel {item.channel.number} of " if len(item.source.channels) > 1 else ""
        question = Question(f"Remove {part}{item.source.name}? Its records stay in the log.", "Remove")
        self.app.push_screen(question, remove)

    def _adopt(self, settings: Settings, changed: Source, message: str) -> None:
        self._traffic.pop(changed.name, None)
        self.query_one("#next", Static).update(message)
        self.post_message(SettingsChanged(settings))


def _value_text(event: Measured) -> str:
    text = f"{event.reading.value:f} {event.reading.unit}"
    return f"{text} ?" if event.doubt else text


def _event_text(event: Frame) -> tuple[str, str]:
    if isinstance(event, Streamed):
        return "It sends by itself, and its first frames were taken for presses.", ""
    if not isinstance(event, Measured | Cancelled):
        return event.message, "" if isinstance(event, Link) else raw_text(event.raw)
    channel = "" if event.channel is None else f"Channel {event.channel}: "
    if isinstance(event, Cancelled):
        return f"{channel}The last reading was cancelled.", ""
    return f"{channel}{_value_text(event)} {event.doubt}".strip(), raw_text(event.reading.raw)
