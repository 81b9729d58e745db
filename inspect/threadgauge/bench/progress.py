"""A lot's state as the machine needs it, to say what is asked of which part."""

from msgspec.structs import asdict

from threadgauge.bench.machine.state import Begun, LotProgress, SampleProgress
from threadgauge.ledger.lot_state import LotState
from threadgauge.metrology.results import Verdict


def progress_of(lot: LotState | None) -> LotProgress | None:
    if lot is None:
        return None
    plan, standings = lot.lot.plan, lot.standings
    samples = tuple(
        SampleProgress(
            sample.characteristics,
            sample.plan.n,
            sample.plan.accept,
            **asdict(sample.counts),
            incomplete=sample.incomplete,
        )
        for sample in lot.samples
    )
    begun, needed = [], tuple(plan.needs)
    for standing in standings:
        if standing.part and standing.verdict is not Verdict.PASS:
            lacks = tuple(name for name in needed if standing.characteristics.get(name) is Verdict.INCOMPLETE)
            if lacks:
                begun.append(Begun(standing.part, tuple(sorted(standing.measured)), lacks))
    # Once every sample is full, a further part is measured for the thread.
    needs = tuple(lot.parts.find("", plan.designation, lot.simulated, plan.article).needs) or samples[0].characteristics
    names = tuple(standing.part for standing in standings)
    drawn = len(standings) >= max(sample.size for sample in samples)
    return LotProgress(lot.name, lot.progress, lot.outlook, samples, names, tuple(begun), needs, drawn)
