"""The `ports` and `read` commands."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Literal, TextIO

from cyclopts import Parameter, validators

from threadgauge.cli.options import WHOLE, Json
from threadgauge.cli.output import Exit, say, say_json, say_table, warn
from threadgauge.errors import InputError
from threadgauge_drivers import Frame, Instrument, InstrumentError, Kind, Notice, Value, list_ports


def ports(*, json: Json = False) -> None:
    """List this computer's serial ports with their USB identity. None is opened.

    Example: `threadgauge ports`
    """
    found = list_ports()
    if json:
        for port in found:
            say_json(port)
    elif found:
        rows = [(port.port, port.usb_id, port.usb_serial, port.description, port.hint) for port in found]
        say_table(rows, ("Port", "USB id", "Serial number", "Description", "Known as"))
    if not found:
        warn(
            "No serial port was found. Plug the instrument's cable in; on Windows it may need its maker's driver.\n"
            "A keyboard-type cable has no port: it types into the bench. On Ubuntu, brltty can take over a CH340.\n"
            "To try without an instrument, run `threadgauge simulate`."
        )


def read(
    *,
    port: Annotated[str, Parameter(help="COM3, /dev/ttyUSB0, socket://HOST:PORT or rfc2217://HOST:PORT.")],
    driver: Annotated[
        str,
        Parameter(
            help="mitutoyo-mux, mitutoyo-uwave, mux-mw, digimatic-hex, opto-rs, mahr-millimar, heidenhain-nd, "
            "starrett or text-line."
        ),
    ],
    unit: Annotated[
        Literal["mm", "in"] | None, Parameter(help="What the display shows, if the instrument does not tell.")
    ] = None,
    listen: Annotated[bool, Parameter(help="Wait for the data button instead of polling.")] = False,
    count: Annotated[
        int | None,
        WHOLE,
        Parameter(
            help="Stop after so many readings or errors. Default: 1, or no end with --listen.",
            validator=validators.Number(gte=1),
        ),
    ] = None,
    timeout: Annotated[
        float | None, Parameter(help="Seconds to wait for each. Default: 1, or no limit with --listen.")
    ] = None,
    channel: Annotated[
        int | None, WHOLE, Parameter(help="The multiplexer's channel. Default: 1, or all with --listen.")
    ] = None,
    option: Annotated[
        list[str] | None,
        Parameter(help="NAME=VALUE, to override a setting of the driver: baud=2400, variant=simplex. Repeatable."),
    ] = None,
    capture: Annotated[Path | None, Parameter(help="Save the raw traffic in this new file, for a bug report.")] = None,
    json: Json = False,
) -> Exit:
    """Show what an instrument sends. Nothing is judged or logged.

    Example: `threadgauge read --port COM3 --driver mitutoyo-mux --unit mm --listen`
    """
    if timeout is not None and not 0.001 <= timeout <= 3600:
        raise InputError(f"--timeout must be from 0.001 to 3600 seconds, not {timeout:g}.")
    options: dict[str, str | float] = {"timeout": timeout} if timeout and not listen else {}
    options |= map(_name_and_value, option or ())
    instrument = Instrument(port, driver, unit=unit, options=options)
    instrument.driver.check_channel(channel)
    listen = listen or not (instrument.settings.can_ask or instrument.settings.stream)
    count = count or (None if listen else 1)
    status, shown = Exit.DONE, 0
    with ExitStack() as stack:
        if capture:
            instrument.capture = stack.enter_context(_new_file(capture))
        stack.enter_context(instrument)
        if listen:
            warn(f"Listening on {port}. Press the instrument's data button; Ctrl-C ends.")
        for frame in _frames(instrument, listen, channel, timeout):
            if isinstance(frame, Value) and frame.switched:
                instrument.confirm(frame)
            status = max(status, _show(frame, json))
            if isinstance(frame, Value) or frame.kind is not Kind.STATUS:
                shown += 1
            if shown == count:
                break
    return status


def _frames(instrument: Instrument, listen: bool, channel: int | None, timeout: float | None) -> Iterator[Frame]:
    while not listen:
        yield instrument.poll(channel)
    while frame := instrument.listen(timeout):
        if channel is None or frame.channel in (None, channel):
            yield frame
    raise InstrumentError(
        f"Nothing came from {instrument.port} within {timeout:g} s. Press the data button, and check driver, "
        f"line settings ({instrument.driver.name}, {instrument.settings.line}) and the cable's power."
    )


def _show(frame: Frame, json: bool) -> Exit:
    """A value in doubt is shown as an error, so that no script takes it. A stated change of unit is only a warning."""
    raw = frame.raw.decode("latin-1")
    if isinstance(frame, Value) and frame.doubt and not frame.switched:
        frame = Notice("doubt", f"{frame.doubt} If the change is meant, start again.", channel=frame.channel)
    if isinstance(frame, Notice):
        harmless = frame.kind is Kind.STATUS
        if json:
            say_json({"error": frame.message, "code": frame.code, "channel": frame.channel, "raw": raw})
        heading = "Note" if harmless else "Error"
        warn(f"{heading}: {frame}  {raw!a}" if raw else f"{heading}: {frame}")
        if harmless:
            return Exit.DONE
        return Exit.BAD_INPUT if frame.code in ("unknown_unit", "slow_pattern") else Exit.UNREACHABLE
    if frame.doubt:
        warn(f"Warning: {frame.doubt}")
    if json:
        warning = {"warning": frame.doubt} if frame.doubt else {}
        say_json({"value": frame.value, "unit": frame.unit, "channel": frame.channel, "raw": raw, **warning})
    else:
        channel = "" if frame.channel is None else f"channel {frame.channel}  "
        say(f"{frame.value:f} {frame.unit}  {channel}{raw!a}")
    return Exit.DONE


def _name_and_value(option: str) -> tuple[str, str]:
    name, equals, value = option.partition("=")
    if not equals:
        raise InputError(f"--option {option!r} has no value. Write NAME=VALUE, as in --option baud=2400")
    return name.strip().replace("-", "_"), value


def _new_file(path: Path) -> TextIO:
    try:
        if path.exists() and path.stat().st_size:
            raise InputError(f"{path} exists already. Give --capture the name of a new file.")
        return path.open("w", encoding="ascii")
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from error
