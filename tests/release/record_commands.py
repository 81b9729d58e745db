"""Write data/commands.json. Run it with the release installed, from tests/: `python -m release.record_commands`."""

from release.support import save
from threadgauge.cli.main import build


def describe(argument):
    count, repeats = argument.token_count()
    found = {
        "values": count,
        "repeats": repeats and count > 0,
        "several": bool(argument.parameter.consume_multiple) or argument.is_var_positional(),
        "required": argument.required,
        "choices": list(argument.get_choices() or ()) if count else [],
        "fraction": argument.hint is float,
    }
    return {key: value for key, value in found.items() if value}


def commands(app, path, defaults):
    if app.default_command:
        positional, flags = [], {}
        for argument in app.assemble_argument_collection(default_parameter=defaults):
            if argument.children:
                continue
            if argument.index is not None:
                positional.append({"name": argument.names[0]} | describe(argument))
            else:
                flags |= dict.fromkeys(argument.names, describe(argument))
        yield " ".join(path), {"positional": positional, "flags": flags}
    for name in app:
        if not name.startswith("-"):
            yield from commands(app[name], [*path, name], defaults)


if __name__ == "__main__":
    root = build()
    save("commands.json", dict(commands(root, [], root.default_parameter)))
