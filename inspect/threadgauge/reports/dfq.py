"""The Q-DAS ASCII transfer format. Its keys follow two public readers, and were not checked against the manual."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import NamedTuple

from threadgauge.metrology.results import Result, Verdict
from threadgauge.reports.seen import Seen
from threadgauge.reports.wholes import Whole
from threadgauge.standards import Name
from threadgauge.text import printable
from threadgauge.views.facts import standard_of

Fields = dict[str, str]
_LENGTHS = {"K1001": 30, "K1002": 80, "K2001": 20, "K2002": 80, "K0006": 14, "K0009": 255, "K0014": 40}


class _Feature(NamedTuple):
    """What Q-DAS calls a characteristic: values that share a name and limits."""

    name: str
    unit: str
    min: Decimal | None
    max: Decimal | None


def write_dfq(found: Iterable[tuple[Seen, Whole]], path: Path) -> None:
    """The descriptions come first and are known last, so the values wait in a temporary file."""
    parts: dict[tuple[str, str], dict[_Feature, int]] = {}
    count, western = 0, True
    with TemporaryFile("w+", encoding="utf-8", newline="\n") as values:
        for seen, whole in found:
            evaluation = seen.evaluation
            part = seen.inspection.article or evaluation.thread.designation
            features = parts.setdefault((part, f"{evaluation.judged_as}, {standard_of(evaluation.thread)}"), {})
            common = _lines(_additional(seen, whole))
            western = western and _is_western(common)
            for result in evaluation.results:
                if result.verdict is not Verdict.INCOMPLETE and seen.stands(result):
                    feature = _feature(result)
                    if (number := features.get(feature)) is None:
                        number = features[feature] = count = count + 1
                    value = int(result.verdict is Verdict.FAIL) if result.value is None else f"{result.value:f}"
                    values.write(f"{number}\tK0001/\0 {value}\tK0002/\0 0\t{common}\n")
        order = {str(first): n for n, first in enumerate((i for own in parts.values() for i in own.values()), 1)}
        head = f"K0100 {count}\n" + "".join(_descriptions(parts))
        values.seek(0)
        encoding = "cp1252" if western and _is_western(head) else "utf-8-sig"
        with path.open("w", encoding=encoding, newline="\r\n") as file:
            file.write(head)
            for line in values:
                first, _, fields = line[:-1].partition("\t")
                file.write(_indexed(fields, order[first]))


def _feature(result: Result) -> _Feature:
    if result.value is None:
        return _Feature(f"{result.characteristic.label} (0 conforms, 1 does not)", "", None, Decimal(0))
    name = result.characteristic.label if result.characteristic is Name.CUMULATIVE_PITCH else result.label
    basis = "" if result.basis == "standard" else f", {result.basis} limits"
    return _Feature(name + basis, result.unit, result.min, result.max)


def _additional(seen: Seen, whole: Whole) -> Fields:
    """The note leads with what Q-DAS has no key for, and repeats a lot or part that is too long for its own."""
    record, inspection = seen.record, seen.inspection
    note = [f"record {record.sequence}", f"part {(whole.verdict or record.verdict).upper()}", *inspection.marks]
    if len(printable(record.lot)) > _LENGTHS["K0006"]:
        note.append(f"lot {record.lot}")
    if len(printable(record.part)) > _LENGTHS["K0014"]:
        note.append(f"ID {record.part}")
    note += [*inspection.remarks, record.supplier and f"supplier {record.supplier}", inspection.note]
    return {
        "K0004": _time(record.at),
        "K0006": record.lot,
        "K0009": "; ".join(filter(None, note)),
        "K0014": record.part,
    }


@lru_cache(maxsize=1)  # the rows of an import often share their time
def _time(stored: str) -> str:
    with suppress(ValueError, OverflowError, OSError):
        return f"{datetime.fromisoformat(stored).astimezone():%d.%m.%Y/%H:%M:%S}"
    return ""


def _descriptions(parts: dict[tuple[str, str], dict[_Feature, int]]) -> Iterator[str]:
    index = 0
    for number, ((name, description), features) in enumerate(parts.items(), 1):
        yield _indexed(_lines({"K1001": name, "K1002": description}), number)
        for own, feature in enumerate(features, 1):
            index += 1
            places = {"": "0", "in": "6"}.get(feature.unit, "4")
            limits = {"K2110": feature.min, "K2111": feature.max}
            fields = {"K2001": str(own), "K2002": feature.name, "K2004": "0", "K2022": places}
            fields |= {key: f"{limit:f}" for key, limit in limits.items() if limit is not None}
            yield _indexed(_lines(fields | {"K2142": feature.unit}), index)


def _lines(fields: Fields) -> str:
    """Keys with their texts: tabs between, and NUL for the index. No text keeps a control character or line break."""
    lines = []
    for key, given in fields.items():
        text, longest = given, _LENGTHS.get(key, 255)
        if not text.isprintable():
            text = printable(text).replace("\u2028", "\\n").replace("\u2029", "\\n")
        if len(text) > longest:
            text = f"{text[: longest - 1]}…"
        if text:
            lines.append(f"{key}/\0 {text}")
    return "\t".join(lines)


def _indexed(lines: str, index: int) -> str:
    return lines.replace("\0", str(index)).replace("\t", "\n") + "\n"


def _is_western(text: str) -> bool:
    return text.isascii() or text.encode("cp1252", "ignore").decode("cp1252") == text
