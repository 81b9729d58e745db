"""The forms of the bench. Each ends in a sitting's recorder, or in an event for the machine."""

from msgspec.structs import replace

from threadgauge.bench.machine import events
from threadgauge.bench.machine.codes import on_card
from threadgauge.bench.machine.state import Receipt
from threadgauge.bench.recording import PartRecorder
from threadgauge.inspection.job import Proposal
from threadgauge.ledger.records import required
from threadgauge.options import PLANNING, Group, Options, declared
from threadgauge.tui import forms
from threadgauge.tui.context import Context
from threadgauge.tui.dialogs import Field, Form
from threadgauge.tui.option_fields import OptionFields
from threadgauge.tui.part_form import FOR_SOME_PARTS

_FIRST = ("designation", *FOR_SOME_PARTS, "wire", "require")
_NOT_ASKED = ("also", "sampling", *(option.name for option in declared(Options, Group.SAMPLING)))


def method(context: Context, start: Options, intro: str = "") -> Form[PartRecorder]:
    """Everything about a sitting without a saved plan; under one, only what may differ from bench to bench."""

    def begin(options: Options) -> PartRecorder:
        if options.designation != start.designation and options.wire == start.wire:  # it was the other thread's
            options = replace(options, wire=None)
        return PartRecorder(context.log, options, context.settings)

    if not (start.lot or start.article):
        fields = OptionFields(start, *_FIRST, folded=(Group.PART, *PLANNING), without=_NOT_ASKED, log=context.log)
        return fields.form("Method", begin, intro=intro)
    title = f"Lot {start.lot} at this bench" if start.lot else f"{start.article} at this bench"
    fields = OptionFields(start, "wire", "wire_sizes", "flutes", Group.EQUIPMENT, Group.CONDITIONS, log=context.log)
    return fields.form(title, begin, intro=intro or "The plan settles the rest. Empty fields are as the plan says.")


def conditions(context: Context, start: Options, proposal: Proposal) -> Form[PartRecorder]:
    """The fields start empty, so that a foot switch cannot confirm what held on another day."""
    fields = OptionFields(replace(start, drop_conditions=True), Group.CONDITIONS)
    return fields.form(
        "Conditions of this sitting",
        lambda options: PartRecorder(context.log, options, context.settings),
        intro=f"{proposal.proposed} Type what holds today. What stays empty is not applied.",
        verb="Start",
    )


def remeasure(context: Context, recorder: PartRecorder, last: Receipt | None) -> Form[events.Remeasure]:
    def find(typed: dict[str, str]) -> events.Remeasure:
        return recorder.remeasure(typed["part"], required(typed["reason"], "The reason"), last)

    fields = (forms.REASON, Field("part", "Part", "The part to measure again. Empty: the last one."))
    intro = f"It is logged in the name of {context.settings.who()}."
    return Form("Re-measure", fields, find, {"part": last.part if last else ""}, intro=intro)


def note(text: str) -> Form[events.Noted]:
    return OptionFields(Options(note=text), "note").form("Note", lambda options: events.Noted(options.note))


def card(context: Context) -> Form[str]:
    """With the answers of the findings that the sitting asks for."""
    sitting = context.runner.state.sitting

    def write(typed: dict[str, str]) -> str:
        from threadgauge.reports.card import write_card

        path = forms.path_of(typed["output"])
        write_card(path, on_card(sitting.steps if sitting else ()), context.settings.paper)
        return f"The card is written to {path}"

    values = {"output": forms.free_path(context, "codes", ".pdf")}
    return Form("Card of codes", (Field("output", "File", "Ending in .pdf."),), write, values, verb="Write")
