"""Imported rows that name no part. Format 1 logged all of them again when their file had grown."""

from threadgauge.ledger.records import Inspection
from threadgauge.metrology.readings import Measurements
from threadgauge.metrology.results import Verdict


def unnamed_part(sha256: str, row: int) -> str:
    """A lot counts parts by name, so in an opened one every row needs its own."""
    return f"{sha256[:6]}-{row}"


class UnnamedRows:
    """Give it one lot's inspections of format 1, in their order."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, int], tuple[str, Measurements]] = {}  # by the file's name and the row
        self._departed: set[str] = set()  # the files, by hash, that have had a row of their own

    def first_name(self, part: str, inspection: Inspection) -> str:
        """The name under which a row came first, while its file repeats one of the same name from the top.

        A FAIL keeps its own name, since two of them must never count as one.
        """
        origin, evaluation = inspection.imported, inspection.evaluation
        if origin is None or part != unnamed_part(origin.sha256, origin.row):
            return part
        first, measured = self._rows.get((origin.file, origin.row), ("", None))
        if origin.sha256 not in self._departed and measured == evaluation.measurements:
            return part if evaluation.verdict is Verdict.FAIL else first
        self._departed.add(origin.sha256)
        self._rows[origin.file, origin.row] = part, evaluation.measurements
        return part
