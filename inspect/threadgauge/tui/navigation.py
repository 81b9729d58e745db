"""The line of pages at the top of every screen."""

from textual.content import Content
from textual.widget import Widget

PAGES = {
    "bench": "f2",
    "lots": "f3",
    "history": "f4",
    "trends": "f5",
    "thread": "f6",
    "plans": "f7",
    "equipment": "f8",
    "instruments": "f9",
}


class Navigation(Widget):
    def render(self) -> Content:
        roomy = self.size.width >= 100
        tabs = []
        for page, key in PAGES.items():
            name = "Equip" if page == "equipment" and not roomy else page.capitalize()
            text = f"[b]{key.upper()}[/] {name}"
            text = f" {text} " if roomy else text
            style = "reverse bold" if page == self.app.current_mode else f"@click=app.page('{page}')"
            tabs.append(f"[{style}]{text}[/]")
        return Content.from_markup(" ".join(tabs))
