"""Small drawings of where the wires, the jaws or the gauge go."""

from rich.text import Text

from threadgauge.bench.machine import Sitting, Step
from threadgauge.standards import Side
from threadgauge.tui.lines import Lines

_TOOL = r"[█▀▄●▓◀▶▲▼]+"

# Each is a drawing, an empty line, and what to mind. The blocks are the tool.
_SKETCHES = {
    "over_wires": r"""
   ▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄
  /\  /\ ● /\  /\  /\
 /  \/  \_/  \/  \/  \
 \    /\   /\   /\   /
  \__/ ● \/ ● \/  \_/
   ▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀

Two wires in neighbouring grooves, and the third opposite, between them. The anvils touch only the wires.""",
    "one_wire": r"""
   ▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄
  /\  /\ ● /\  /\  /\
 /  \/  \_/  \/  \/  \
 \  /\  /\   /\  /\  /
  \/  \/  \_/  \/  \/
   ▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀

One wire under the spindle. The anvil rests on the crests opposite.""",
    "v_anvil": r"""
        ▄▄▄▄▄
          ●
         ┌─┐
   █   ╱     ╲   █
    █ └─╮___╭─┘ █
     █▄▄▄▄▄▄▄▄▄█

Seen from the end: two lands rest in the V. The wire lies in a groove of the land under the spindle.""",
    "v_anvil_major": r"""
        ▄▄▄▄▄
         ┌─┐
   █   ╱     ╲   █
    █ └─╮___╭─┘ █
     █▄▄▄▄▄▄▄▄▄█

Seen from the end: two lands rest in the V, and the spindle touches the crest. No wire.""",
    "centres": r"""
 ░░░░░░░░░░░░░░░░░░░░
 \/\/\/ ● \/\/\/\/\/\
        █▄▄▄▄▄▄▄▄▄▄▄▄▄▄
          █▀▀▀▀▀▀▀▀▀▀▀▀
 /\/\/\/\ ● /\/\/\/\/
 ░░░░░░░░░░░░░░░░░░░░

The balls sit in opposite grooves. The reading is between their centres.""",
    "pitch_diameter": r"""
          █
  /\  /\  ▼  /\  /\
 /  \/  \___/  \/  \
 \  /\  /\   /\  /\/
  \/  \/ █\_/█ \/
         ▀▀█▀▀

The cone sits in a groove, and the V over the ridge opposite. Use the inserts for this pitch.""",
    "major": r"""
 ┌───┐      ▄▄▄▄▄▄▄
 │   ├────/\/\/\/\/\/\┐
 │   │                │
 │   ├────\/\/\/\/\/\/┘
 └───┘      ▀▀▀▀▀▀▀

Across the crests, a few turns from the end, with the flat of the jaws.""",
    "minor_inside": r"""
 ░░░░░░░░░░░░░░
 \/\/\/\/\/\/\/
    ▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀█
    ▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄█
 /\/\/\/\/\/\/\
 ░░░░░░░░░░░░░░

Across the crests of the bore, with the inside jaws. Take the largest reading.""",
    "length": r"""
 ┌───┐█                █
 │   ├────/\/\/\/\/\/\┐█
 │   │                │█
 │   ├────\/\/\/\/\/\/┘
 └───┘
      ◀───────────────▶

From the face under the head to the end, along the axis.""",
    "length_overall": r"""
 █┌╲                   █
 █│ ╲─────/\/\/\/\/\/\┐█
 █│                   │█
  │ ╱─────\/\/\/\/\/\/┘
  └╱
  ◀───────────────────▶

A countersunk screw is measured overall, with its head.""",
    "across_flats": r"""
  ▄▄▄▄▄▄▄▄▄▄▄▄▄▄▄
     ╱‾‾‾‾‾‾‾╲     ▲
    ╱         ╲    │
    ╲         ╱    │
     ╲_______╱     ▼
  ▀▀▀▀▀▀▀▀▀▀▀▀▀▀▀

The jaws lie on two opposite flats, as a spanner does.""",
    "across_corners": r"""
   █ ╱‾‾‾‾‾‾‾╲ █
   █╱         ╲█
   █╲         ╱█
   █ ╲_______╱ █
    ◀─────────▶

Over two opposite corners. Take the smallest of the three pairs.""",
    "head_height": r"""
 █┌───┐█
 █│   ├────/\/\/\/\/\/\┐
  │   │                │
  │   ├────\/\/\/\/\/\/┘
  └───┘
  ◀───▶

From the top of the head to the face under it. A raised marking does not count.""",
    "head_diameter": r"""
 ▄▄▄▄▄
 ┌───┐
 │   ├────/\/\/\/\/\/\┐
 │   ├────\/\/\/\/\/\/┘
 └───┘
 ▀▀▀▀▀

Across the head, at its widest.""",
    "nut_height": r"""
    █┌──────┐█
    █├──────┤█
    █│      │█
     ├──────┤
     └──────┘
     ◀──────▶

From face to face, along the axis.""",
    "shank_diameter": r"""
 ┌───┐ ▄▄▄▄▄
 │   ├─────────/\/\/\/\┐
 │   │                 │
 │   ├─────────\/\/\/\/┘
 └───┘ ▀▀▀▀▀

Across the plain shank, clear of the radius under the head and of the thread's run-out.""",
    "tap_shank": r"""
       ▄▄▄▄▄
 ┌──┬────────────/\/\/\/\╲
 │  │            ════════ │
 └──┴────────────\/\/\/\/╱
       ▀▀▀▀▀

Across the round shank, clear of the marking.""",
    "square": r"""
  ▄▄▄▄▄▄▄▄▄▄▄▄▄
    ┌───────┐    ▲
    │       │    │
    └───────┘    ▼
  ▀▀▀▀▀▀▀▀▀▀▀▀▀

Seen from the end: across two opposite flats of the driving square.""",
    "ring_go": r"""
 ┌───┐    ▓▓▓▓▓▓
 │   ├────/\/\/\/\/\/\┐
 │   │     GO ◀───────│
 │   ├────\/\/\/\/\/\/┘
 └───┘    ▓▓▓▓▓▓

The GO ring screws on by hand, over the whole thread.""",
    "ring_no_go": r"""
 ┌───┐               ▓▓▓▓▓▓
 │   ├────/\/\/\/\/\/\┐
 │   │                │ NO-GO
 │   ├────\/\/\/\/\/\/┘
 └───┘               ▓▓▓▓▓▓

The NO-GO ring, turned by hand, stops within the turns that are allowed.""",
    "plug_go": r"""
  ░░░░░░░░░░
  \/\/\/\/\/
 ▓▓▓▓▓▓▓▓▓▓▓▓▓████ GO
  /\/\/\/\/\
  ░░░░░░░░░░

The GO plug screws in by hand, through the whole thread.""",
    "plug_no_go": r"""
  ░░░░░░░░░░
  \/\/\/\/\/
          ▓▓▓▓▓████ NO-GO
  /\/\/\/\/\
  ░░░░░░░░░░

The NO-GO plug, turned by hand, stops within the turns that are allowed.""",
}
_WIDTH = 32  # of the widest drawing, with a margin


def sketch_for(sitting: Sitting, step: Step) -> str:
    """Empty where only the part's own drawing can tell."""
    thread, setup, name = sitting.thread, sitting.setup, step.source
    inside = thread.side is Side.INTERNAL
    if name in ("go", "no_go"):
        name = f"plug_{name}" if inside else f"ring_{name}"
    elif name in ("over_wires", "major") and setup.v_anvil:
        name = "v_anvil" if name == "over_wires" else "v_anvil_major"
    elif name == "over_wires" and setup.one_wire:
        name = "one_wire"
    elif inside and name in ("minor", "major", "pitch_diameter"):
        name = f"{name}_inside"
    elif step.source == step.characteristic.name and name != "pitch_diameter" and not thread.product:
        return ""  # a drawing's own length need not be the one that a product standard means
    elif name == "length" and thread.product.startswith("ISO 10642"):
        name = "length_overall"
    elif name == "shank_diameter" and thread.kind == "tap":
        name = "tap_shank"
    return _SKETCHES.get(name, "").removeprefix("\n")


class Sketch(Lines):
    """The drawing, with its words beside it."""

    _sketch = ""

    def show_step(self, sitting: Sitting | None, step: Step | None) -> None:
        sketch = sketch_for(sitting, step) if sitting and step else ""
        if sketch != self._sketch:
            self._sketch = sketch
            self.redraw()

    def lay_out(self, width: int) -> list[Text]:
        if not self._sketch:
            return []
        drawing, words = self._sketch.split("\n\n")
        rows = [Text(row.ljust(_WIDTH)) for row in drawing.split("\n")]
        for row in rows:
            row.highlight_regex(_TOOL, self.ink("text-accent"))
        for row, line in zip(rows[1:], self.wrapped([Text(words)], min(50, width - _WIDTH)), strict=False):
            row.append_text(line)
        return rows
