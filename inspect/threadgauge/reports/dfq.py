"""The Q-DAS ASCII transfer format. Its keys follow two public readers, and were not checked against the manual."""

from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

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


class _Part:
    """`spans` holds the start and end of each stretch of its values in the temporary file."""

    def __init__(self) -> None:
        self.features: dict[_Feature, int] = {}  # numbered from 1 within the part
        self.spans = array("q")

    def add(self, lines: bytes, values: IO[bytes]) -> None:
        start = values.tell()
        values.write(lines)
        if self.spans and self.spans[-1] == start:
            self.spans[-1] += len(lines)
        else:
            self.spans.extend((start, start + len(lines)))

    def lines(self, values: IO[bytes]) -> Iterator[str]:
        for start, end in zip(self.spans[::2], self.spans[1::2], strict=True):
            at = values.seek(start)
            while at < end:
                line = values.readline()
                at += len(line)
                yield line[:-1].decode()


def write_dfq(found: Iterable[tuple[Seen, Whole]], path: Path) -> None:
    """Each part is described and then has its values, for a reader may give a value to the part described last.

    The descriptions are known only at the end, so the values wait in a temporary file.
    """
    parts: dict[tuple[str, str], _Part] = {}
    western = True
    with TemporaryFile() as values:
        for seen, whole in found:
            evaluation = seen.evaluation
            results = [each for each in evaluation.results if each.verdict is not Verdict.INCOMPLETE]
            if not (results := list(filter(seen.stands, results))):
                continue
            name = seen.inspection.article or evaluation.thread.designation
            names = name, f"{evaluation.judged_as}, {standard_of(evaluation.thread)}"
            part = parts.get(names) or parts.setdefault(names, _Part())
            common = _lines(_additional(seen, whole))
            western = western and _is_western(common)
            lines = []
            for result in results:
                number = part.features.setdefault(_feature(result), len(part.features) + 1)
                value = int(result.verdict is Verdict.FAIL) if result.value is None else f"{result.value:f}"
                lines.append(f"{number}\tK0001/\0 {value}\tK0002/\0 0\t{common}\n")
            part.add("".join(lines).encode(), values)
        heads = list(_descriptions(parts))
        encoding = "cp1252" if western and all(map(_is_western, heads)) else "utf-8-sig"
        with path.open("w", encoding=encoding, newline="\r\n") as file:
            file.write(f"K0100 {sum(len(part.features) for part in parts.values())}\n")
            before = 0
            for head, part in zip(heads, parts.values(), strict=True):
                file.write(head)
                for line in part.lines(values):
                    own, _, fields = line.partition("\t")
                    file.write(_indexed(fields, before + int(own)))
                before += len(part.features)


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


def _descriptions(parts: dict[tuple[str, str], _Part]) -> Iterator[str]:
    """One text for each part. The index of the characteristics runs on across parts."""
    index = 0
    for number, ((name, description), part) in enumerate(parts.items(), 1):
        head = _indexed(_lines({"K1001": name, "K1002": description}), number)
        for feature, own in part.features.items():
            index += 1
            head += _indexed(_lines(_described(feature, own)), index)
        yield head


def _described(feature: _Feature, number: int) -> Fields:
    """The nominal is the middle of the limits. Type 1 marks a limit as one of the specification."""
    low, high = feature.min, feature.max
    places = {"": "0", "in": "6"}.get(feature.unit, "4")
    fields = {"K2001": str(number), "K2002": feature.name, "K2004": "0", "K2022": places, "K2142": feature.unit}
    if low is not None:
        fields |= {"K2110": f"{low:f}", "K2120": "1"}
    if high is not None:
        fields |= {"K2111": f"{high:f}", "K2121": "1"}
    if low is not None and high is not None:
        fields["K2101"] = f"{(low + high) / 2:f}"
    return dict(sorted(fields.items()))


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
