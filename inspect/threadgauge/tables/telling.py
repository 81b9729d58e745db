"""How a sheet was understood, in words: nothing that a cell holds goes unmentioned."""

from collections.abc import Container, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from threadgauge.tables.addresses import address, letters, spans
from threadgauge.tables.cells import at
from threadgauge.tables.filling import Filling
from threadgauge.tables.headings import UNKNOWN, Field
from threadgauge.tables.layout import Arrangement, Layout, Region
from threadgauge.tables.regions import Regions
from threadgauge.tables.source import Source
from threadgauge.tables.words import LIMITS, Role

_MOST_NAMED = 12
UNUSED = "unused"


class Understood(NamedTuple):
    """`name` is what --map would give to mean the same. It is None where --map has no say."""

    place: str
    says: str
    meaning: str
    name: str | None = None
    cell: str = ""  # of a fact, which --map knows by its address


def ignored(regions: Regions, used: Container[int | None]) -> tuple[str, ...]:
    """The headings of what is not read."""
    found = [*regions.layout.unread]
    longest = max(map(len, regions.sample), default=0)
    for index in range(max(regions.width, longest)):
        field = regions.fields[index] if index < regions.width else Field("", "")
        if (index in used and index < regions.width) or (regions.across and field.role is Role.FEATURE):
            continue
        if regions.layout.own_headings and field.role in LIMITS:
            continue
        if field.heading:
            found.append(field.heading)
        elif any(at(texts, index) for texts in regions.sample):
            place = f"row {regions.layout.cell(1, index)[0]}" if regions.across else f"column {index + 1}"
            found.append(f"{place} (no heading)")
    return tuple(dict.fromkeys(found))


def ignoring(layout: Layout, headings: Sequence[str]) -> str:
    in_rows = layout.arrangement is Arrangement.ROWS
    columns = [heading for heading in headings if in_rows or heading in layout.unread]
    found = {"columns": columns, "rows": [heading for heading in headings if heading not in columns]}
    return " ".join(f"Ignored {kind}: {', '.join(own).removesuffix('.')}." for kind, own in found.items() if own)


def some(texts: list[str]) -> str:
    more = f" and {len(texts) - _MOST_NAMED:,} more" if texts[_MOST_NAMED:] else ""
    return ", ".join(texts[:_MOST_NAMED]) + more


def _lines_by_region(regions: Regions) -> Iterator[tuple[Region, str, str]]:
    for region in (Region.LIMITS, Region.SUMMARY, Region.EMPTY, Region.OTHER):
        if own := {number: label for number, (one, label) in regions.found.items() if one is region}:
            labels = [label[:40] for label in dict.fromkeys(own.values()) if label]
            yield region, spans(own, regions.across), some(labels)


def left_out(regions: Regions) -> list[str]:
    why = {
        Region.LIMITS: "Read as limits, not as parts",
        Region.SUMMARY: "Left out as summaries",
        Region.EMPTY: "Left out for want of a reading",
        Region.OTHER: "Left out as other text",
    }
    return [f"{why[region]}: {where} ({labels})." for region, where, labels in _lines_by_region(regions)]


def notes(source: Source, regions: Regions, filling: Filling) -> list[str]:
    layout, found = regions.layout, list(source.notes)
    if source.is_workbook:
        found += [f"The sheet {page.name!r} was not read." for page in source.pages if page is not layout.page]
    if layout.page.has_hidden_rows:
        found.append("The sheet has hidden or filtered rows. They were read too.")
    if comments := [f"{text[:60]!r} ({address(*place)})" for place, text in layout.page.comments.items()]:
        found.append(f"Unused comments: {some(comments)}.")
    if layout.arrangement is not Arrangement.ROWS:
        found.append(f"The sheet has {layout.arrangement}.")
    if layout.taken:
        found.append(f"Taken for the rows below each: cells {some(sorted(layout.taken, key=lambda c: (len(c), c)))}.")
    if facts := [f"{fact.field.heading} {fact.text} ({fact.cell})" for fact in regions.facts.values()]:
        found.append(f"Taken for every part that does not say otherwise: {', '.join(facts)}.")
    if between := [number for number, (region, _) in regions.found.items() if region is Region.FACTS]:
        found.append(f"Read as facts, not as parts: {spans(between)}.")
    if unused := [f"{text[:40]!r} ({cell})" for cell, text in regions.block.unused.items()]:
        found.append(f"The headings are in row {layout.first}. Unused beside the table: {some(unused)}.")
    found += _several(regions)
    if filling.filled:
        found.append(f"Blank cells and ditto marks were taken as above in: {', '.join(filling.filled)}.")
    for heading, option in filling.overruled.items():
        found.append(f"{option} holds for the blank cells of {heading!r}. If they mean as above, give --blanks above.")
    return found + left_out(regions)


def titles(source: Source, regions: Regions) -> dict[str, str]:
    """The unused cells beside the table, its headings, the name of its sheet, and the top of a cover sheet."""
    page = regions.layout.page
    found = {f"cell {cell}": text for cell, text in regions.block.unused.items()}
    found |= {f"the heading {field.heading!r}": field.heading for field in regions.fields}
    found["the name of the sheet"] = page.name
    for other in source.pages if source.is_workbook else ():
        if other is not page:
            found[f"the sheet {other.name!r}"] = " | ".join(text for texts in other.top for text in texts if text)
    return found


def _several(regions: Regions) -> Iterator[str]:
    """Which columns are further readings, and which of them never change, as limits would not."""
    for field in regions.fields[regions.width :] if regions.sample[1:] else ():
        if field.column.name == "part":
            name = field.heading
            yield f"The rows below each {name!r} are readings of one part. If not, give --map '{name}='."
    own = regions.layout.own_headings
    actuals = [letters(field.index + 1) for field in own if field.role is Role.ACTUAL]
    if actuals[1:] and all(field.column.name != "part" for field in regions.fields[: regions.width]):
        yield (
            f"Columns {some(actuals)} are readings of one part. If each is a part, head them 1, 2 and so on in row "
            f"{regions.layout.last}."
        )
    groups: dict[str, list[Field]] = {}
    for field in regions.fields if regions.layout.arrangement is not Arrangement.FEATURES else ():
        if field.is_measured:
            groups.setdefault(field.column.name, []).append(field)
    for name, fields in groups.items():
        if fields[1:]:
            headings = [f.heading if f.position in f.heading else f"{f.heading} at {f.position}" for f in fields]
            if len({field.heading for field in fields}) == len(fields):
                headings = [field.heading for field in fields]
            yield f"Each is a reading of {name}: {some(headings)}."
            same = [field for field in fields if len({at(texts, field.index) for texts in regions.sample}) == 1]
            if len(fields) > len(same) > 1 and not regions.across:
                columns = ",".join(letters(field.index + 1) for field in same)
                yield f"Columns {columns} are the same for every part. If they are limits, give --leave-out {columns}."


def understanding(regions: Regions, used: Container[int | None]) -> list[Understood]:
    layout = regions.layout
    found = [
        Understood(f"cell {f.cell}", f"{f.field.heading}: {f.text}", _meaning(f.field), _name(f.field), f.cell)
        for f in regions.facts.values()
    ]
    first = next(layout.lines(), (1, []))[0]
    for field in regions.fields[: regions.width]:
        if field.heading:
            row, column = layout.cell(first, field.index)
            is_row = regions.across or (layout.own_headings and (field.column.measured or not field.is_read))
            place = f"row {row}" if is_row else f"column {letters(column + 1)}"
            meaning, name = (_meaning(field), _name(field)) if field.index in used else (UNUSED, "")
            if not (layout.own_headings and field.role in LIMITS):
                found.append(Understood(place, field.heading, meaning, name))
    for field in layout.own_headings:
        if field.heading in layout.unread or field.role in (*LIMITS, Role.FEATURE, Role.ACTUAL):
            name = "" if field.heading in layout.unread else str(field.role)
            meaning = name.replace("_", " ") or UNUSED
            found.append(Understood(f"column {letters(field.index + 1)}", field.heading, meaning, name))
    found += [Understood(where, labels, f"no parts: {region}") for region, where, labels in _lines_by_region(regions)]
    beside = islice(regions.block.unused.items(), _MOST_NAMED)
    found += [Understood(f"cell {cell}", text[:40], UNUSED, "", cell) for cell, text in beside]
    return list({(one.says, one.meaning): one for one in reversed(found)}.values())[::-1]


def _name(field: Field) -> str:
    return field.column.name if field.is_read else str(field.role)


def _meaning(field: Field) -> str:
    if field.role in LIMITS:
        return f"{field.role.replace('_', ' ')} of {field.column.name or field.stem}"
    if field.column is UNKNOWN:
        return str(field.role)
    meaning = field.column.name
    if field.position and not field.position.isdigit():
        meaning += f" at {field.position}"
    if field.answer and not field.column.is_numeric:
        meaning += f": {field.answer} or not"
    return f"{meaning} in {field.unit}" if field.unit else meaning
