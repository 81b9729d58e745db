"""A verdict as the command line prints it."""

from threadgauge.cli.output import Exit, say, say_table
from threadgauge.ledger.records import Inspection
from threadgauge.metrology.explain import BUDGET_HEADER, explain
from threadgauge.metrology.results import Verdict
from threadgauge.text import printable
from threadgauge.views.inspections import RESULT_HEADER, findings, result_row

STATUS = {
    Verdict.PASS: Exit.DONE,
    Verdict.FAIL: Exit.FAIL,
    Verdict.INCONCLUSIVE: Exit.UNDECIDED,
    Verdict.INCOMPLETE: Exit.UNDECIDED,
}
_STYLES = {Exit.DONE: "bold green", Exit.FAIL: "bold red", Exit.UNDECIDED: "bold yellow"}


def say_inspection(inspection: Inspection, part: str, calculation: bool) -> None:
    evaluation = inspection.evaluation
    named = f", part {printable(part)}" if part else ""
    marks = "".join(f" [{mark}]" for mark in inspection.marks)
    say(f"{evaluation.verdict.upper()}  {evaluation.judged_as}{named}{marks}", _STYLES[STATUS[evaluation.verdict]])
    say_table(map(result_row, evaluation.results), RESULT_HEADER, "  ")
    for line in findings(inspection):
        say(printable(line))
    for working in explain(evaluation) if calculation else ():
        say(f"\n{printable(working.title)}", "bold")
        say_table(working.steps, indent="  ")
        if working.budget:
            say()
            say_table(working.budget, BUDGET_HEADER, "  ")
        say("\n" + "\n".join(f"  {line}" for line in working.decision))
    if calculation:
        say()
