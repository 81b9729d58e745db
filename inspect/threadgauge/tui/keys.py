"""The keys that work now, at the foot of a screen. It takes another line rather than hide one."""

from rich.style import Style
from rich.text import Text

from threadgauge.tui.lines import Lines


class Keys(Lines):
    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, lambda _: self.redraw())

    def lay_out(self, width: int) -> list[Text]:
        keys: dict[str, Text] = {}
        for _, binding, enabled, _ in self.screen.active_bindings.values():
            if binding.show and enabled and binding.action not in keys:
                key = Text.assemble((self.app.get_key_display(binding), self.ink("text-accent", bold=True)))
                key.append(f" {binding.description}")
                key.stylize(Style(meta={"@click": f"app.simulate_key('{binding.key}')"}))
                keys[binding.action] = key
        gap = "  " if sum(key.cell_len + 2 for key in keys.values()) <= width else " "
        lines = [Text()]
        for key in keys.values():
            if lines[-1] and lines[-1].cell_len + len(gap) + key.cell_len > width:
                lines.append(Text())
            lines[-1] = Text.assemble(lines[-1], gap if lines[-1] else "", key)
        return lines
