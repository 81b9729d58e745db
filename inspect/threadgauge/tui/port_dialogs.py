"""The two steps before an instrument's set-up: choosing its port, and hearing what speaks there."""

import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.message import Message
from textual.screen import ModalScreen
from textual.widgets import Button, Input, Label, OptionList, Static

from threadgauge.bench.station import Heard, Link, Recognised, watch
from threadgauge.bench.virtual import SIMULATOR_PORT
from threadgauge.tui.base import in_background, plain
from threadgauge.tui.learning_dialogs import HandsOffWait, Learner, raw_text
from threadgauge_drivers import PortInfo, list_ports

_SIMULATOR = PortInfo(f"socket://127.0.0.1:{SIMULATOR_PORT}", "where `threadgauge simulate` serves")


class PortChooser(ModalScreen[str | None]):
    """Lists the ports, and opens none."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("down", "move('down')"),
        Binding("up", "move('up')"),
    ]
    AUTO_FOCUS = "Input"

    def __init__(self) -> None:
        super().__init__()
        self._ports: list[PortInfo] = []
        self._list = OptionList(compact=True)
        self._list.can_focus = False
        self._typed = Input(placeholder="COM3, /dev/ttyUSB0 or rfc2217://HOST:PORT", compact=True)

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static("Add an instrument, 1 of 3: its port", classes="title")
            yield Static("Plug it in. Pick its port with ↓ and ↑, or type a port or URL.", classes="intro")
            yield self._list
            with Horizontal(classes="line"):
                yield Label("Port")
                yield self._typed
            yield Static(id="hint", markup=False)
            with Horizontal(classes="buttons"):
                yield Button("Listen (Enter)", "primary", id="ok", compact=True)
                yield Button("Cancel (Esc)", action="screen.dismiss", compact=True)

    def on_mount(self) -> None:
        self._look()
        self.set_interval(2, self._look)

    def _look(self) -> None:
        in_background(self, list_ports, self._found)

    def _found(self, found: list[PortInfo]) -> None:
        ports = [*sorted(found, key=lambda info: not info.usb_id), _SIMULATOR]
        if ports != self._ports:
            self._ports = ports
            self._list.set_options(map(_port_text, ports))
            none = "This computer shows no serial port. A cable that types like a keyboard needs no set-up."
            self.query_one("#hint", Static).update("" if found else none)

    def action_move(self, direction: str) -> None:
        if direction == "down":
            self._list.action_cursor_down()
        else:
            self._list.action_cursor_up()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self._typed.value = self._ports[event.option_index].port
        self._typed.select_all()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._ports[event.option_index].port)

    @on(Input.Submitted)
    @on(Button.Pressed, "#ok")
    def _chosen(self) -> None:
        if port := self._typed.value.strip():
            self.dismiss(port)
        else:
            self.query_one("#hint", Static).update("Pick a port with ↓ first, or type one.")


def _port_text(info: PortInfo) -> Text:
    facts = {"USB": info.usb_id, "serial no.": info.usb_serial, "socket": info.usb_location}
    identity = ", ".join(f"{label} {fact}" for label, fact in facts.items() if fact)
    text = Text.assemble(plain(info.port, "bold"), "  ", plain(info.description))
    for line in filter(None, (identity, info.hint)):
        text += Text("\n  ") + plain(line)
    return text


class _Arrived(Message):
    def __init__(self, event: Heard | Link) -> None:
        super().__init__()
        self.event = event


class Found(NamedTuple):
    """The last value of each channel as the chosen driver reads it. None at all stands for "by hand"."""

    values: list[Recognised]
    streams: bool = False


class Listener(ModalScreen[Found | None]):
    """Opens the port once `until_free` has returned, and sends nothing."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "dismiss"),
        Binding("h", "by_hand"),
        Binding("l", "learn"),
    ]
    AUTO_FOCUS = "OptionList"

    def __init__(self, port: str, titles: Mapping[str, str], until_free: Callable[[], None]) -> None:
        super().__init__()
        self._port, self._titles, self._until_free = port, titles, until_free
        self._stop = threading.Event()
        self._heard_at, self._up = 0.0, False
        self._in_front: Learner | HandsOffWait | None = None
        self._bursts: deque[str] = deque(maxlen=3)
        self._values: dict[str, dict[int | None, Recognised]] = {}  # by driver, the likeliest first, and by channel
        self._list = OptionList(compact=True)

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog"):
            yield Static("Add an instrument, 2 of 3: press its data button", classes="title")
            yield Static(plain(f"Opening {self._port}..."), id="state", classes="intro")
            yield self._list
            yield Static(id="raw")
            yield Static("Nothing is sent. If it has no button and only answers polls, press H.", id="hint")
            with Horizontal(classes="buttons"):
                yield Button("Go on (Enter)", "primary", id="ok", compact=True, disabled=True)
                yield Button("Learn (L)", action="screen.learn", compact=True)
                yield Button("Driver by hand (H)", action="screen.by_hand", id="by-hand", compact=True)
                yield Button("Cancel (Esc)", action="screen.dismiss", compact=True)

    def on_mount(self) -> None:
        threading.Thread(target=self._listen, name=f"listening to {self._port}", daemon=True).start()

    def on_unmount(self) -> None:
        self._stop.set()

    def _listen(self) -> None:
        def carry(event: Heard | Link) -> None:
            if not self._stop.is_set():
                self.post_message(_Arrived(event))

        self._until_free()
        watch(self._port, carry, self._stop)

    @on(_Arrived)
    def _arrived(self, message: _Arrived) -> None:
        event = message.event
        if isinstance(event, Link):
            if self._in_front and self._in_front.is_active and not event.up:
                self._in_front.dismiss(None)  # a lost port is silent too, and must not pass for a button
            if event.up and self._bursts and not self._values:
                self._say(f"Not understood yet. {event.message}")
            else:
                self._say(event.message, alert=not event.up)
            self._up = event.up
            return
        self._heard_at = time.monotonic()
        if self._in_front:
            self._in_front.hear(event)
        self._bursts.append(f"Raw, {event.line}: {raw_text(event.raw)}")
        self.query_one("#raw", Static).update(Text("\n").join(map(plain, self._bursts)))
        if values := [match for match in event.matches if match.value is not None]:
            self._recognised(values)
        elif event.matches:
            self._say(f"{event.matches[0].message} Then press the data button again.", alert=True)
        elif event.text:
            self._say("No driver knows this line. Press L to have its layout learnt from a few presses.")
        else:
            self._say("No driver understands that. Press the data button again, or choose a driver by hand.", True)

    def _recognised(self, matches: list[Recognised]) -> None:
        before = self._values
        self._values = {each.driver: before.get(each.driver, {}) | {each.channel: each} for each in matches}
        place = self._list.highlighted if list(before) == list(self._values) else 0
        self._list.set_options(
            plain(self._titles.get(driver, driver))
            + Text("\n  ")
            + plain(", ".join(map(_value_text, of.values())), "b")
            for driver, of in self._values.items()
        )
        self._list.highlighted = place
        self.query_one("#ok").disabled = False
        advice = "Recognised. If the instrument's display shows this value, press Enter."
        if matches[0].channel is not None:
            advice += " If more tools share this port, first press the button of each."
        self._say(advice)

    def _say(self, text: str, alert: bool = False) -> None:
        state = self.query_one("#state", Static)
        state.update(plain(text))
        state.set_class(alert, "alert")

    @on(OptionList.OptionSelected)
    @on(Button.Pressed, "#ok")
    def _accepted(self) -> None:
        by_channel = list(self._values.values())[self._list.highlighted or 0]
        self._hands_off(list(by_channel.values()))

    def _hands_off(self, values: list[Recognised]) -> None:
        def told(streams: bool | None) -> None:
            self._in_front = None
            if streams is not None:
                self.dismiss(Found(values, streams))

        if self._up:
            self._in_front = HandsOffWait(self._heard_at)
            self.app.push_screen(self._in_front, told)

    def action_learn(self) -> None:
        def learnt(proven: Recognised | None) -> None:
            self._in_front = None
            if proven:
                self._hands_off([proven])

        self._in_front = Learner()
        self.app.push_screen(self._in_front, learnt)

    def action_by_hand(self) -> None:
        self.dismiss(Found([]))


def _value_text(heard: Recognised) -> str:
    channel = "" if heard.channel is None else f" on channel {heard.channel}"
    return f"{heard.value:f} {heard.unit or '(no unit)'}{channel}"
