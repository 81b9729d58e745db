"""`settings`: this bench's TOML file."""

from typing import Annotated

from cyclopts import App, Parameter

from threadgauge.cli.options import Json
from threadgauge.cli.output import say, say_json, say_table
from threadgauge.local.settings import HELP, as_text, changed, load_settings, save_settings, settings_path
from threadgauge_db import without_password

app = App(name="settings", help="This bench's settings.\n\nExample: `threadgauge settings show`")


@app.command
def show(*, json: Json = False) -> None:
    """Every setting, what it means, and where the file is.

    Example: `threadgauge settings show`
    """
    settings = load_settings()
    values = as_text(settings) | {"log": without_password(settings.log)}
    if json:
        say_json(values | {"instruments": settings.instruments, "file": str(settings_path())})
        return
    rows = [(name, value, HELP[name]) for name, value in values.items()]
    rows += [("instrument", source.name, f"{source.driver} on {source.port}") for source in settings.instruments]
    say_table(rows, ("Setting", "Value", "Meaning"))
    say(f"File: {settings_path()}")


@app.command(name="set")
def set_value(
    name: Annotated[str, Parameter(help="The setting.")],
    value: Annotated[str, Parameter(help="Its value. Leave it out for the default.")] = "",
    /,
) -> None:
    """Change one setting.

    Example: `threadgauge settings set company "Goods-in laboratory"`
    """
    save_settings(changed(load_settings(), {name: value}))
    say(f"Saved {name} in {settings_path()}.")
