"""One set of parts, in every layout and language, with and without each kind of clutter, gives the same verdicts."""

import csv
import json
import os
import random
import re
from itertools import product

import pytest
import xlsxwriter

from threadgauge.errors import InputError
from threadgauge.inspection.importing import BadRows, Import
from threadgauge.local.settings import Settings
from threadgauge.options import Options
from threadgauge.tables import TableOptions

LIMITS = {"pitch": (9.026, 8.994, 8.862), "major": (10, 9.968, 9.732)}  # M10-6g, ISO 965-2
WORDS = {
    "en": {
        "part": "Part, Serial no, Sample, No., Piece #",
        "pitch": "Pitch diameter, Pitch dia. [mm], PD, Effective diameter",
        "major": "Major diameter, Major dia (mm), OD",
        "visual": "Visual, Appearance",
        "feature": "Characteristic, Feature",
        "actual": "Actual, Measured",
        "limits": "Nominal|USL|LSL, Target|Upper limit|Lower limit, Nominal|Max|Min",
        "summaries": "Average|Range, Mean|Std. dev., X-bar|Cpk",
        "facts": "Supplier|Lot|Thread, Vendor|Batch no|Thread size",
        "findings": "OK|NG, Pass|Fail, Accept|Reject",
        "ticks": "OK|NG, Pass|Fail",
        "text": "Incoming inspection report|Approved by: J. Doe|Colour",
    },
    "de": {
        "part": "Teil, Prüfling, Lfd. Nr., Teil-Nr., Probe",
        "pitch": "Flankendurchmesser, Flanken-Ø, Flanken-Ø in mm",
        "major": "Außendurchmesser, Außen-Ø [mm]",
        "visual": "Sichtprüfung, Optik",
        "feature": "Merkmal, Prüfmerkmal",
        "actual": "Istwert, Messwert",
        "limits": "Sollwert|OGW|UGW, Nennmaß|Höchstmaß|Mindestmaß, Soll|obere Grenze|untere Grenze",
        "summaries": "Mittelwert|Spannweite, Durchschnitt|Standardabweichung",
        "facts": "Lieferant|Charge|Gewinde, Lieferant|Los-Nr.|Gewindegröße",
        "findings": "i.O.|n.i.O., gut|schlecht, ✓|✗",
        "ticks": "i.O.|n.i.O., gut|schlecht",
        "text": "Wareneingangsprüfung|Freigabe: erteilt|Farbe",
    },
    "fr": {
        "part": "Pièce, N° de série, N° pièce, Échantillon",
        "pitch": "Diamètre sur flancs, Ø sur flancs (mm)",
        "major": "Diamètre extérieur, Ø extérieur",
        "visual": "Contrôle visuel, Aspect",
        "feature": "Caractéristique, Paramètre",
        "actual": "Valeur mesurée, Mesure",
        "limits": "Nominal|Limite supérieure|Limite inférieure, Cote nominale|Maxi|Mini",
        "summaries": "Moyenne|Étendue, Moy.|Écart-type",
        "facts": "Fournisseur|N° de lot|Filetage, Fournisseur|Lot|Filetage",
        "findings": "Conforme|Non conforme, C|NC, OK|NOK",
        "ticks": "conforme|non conforme, bon|mauvais",
        "text": "Rapport de contrôle|Visa : LM|Couleur",
    },
}
CLUTTER = (
    "title",
    "facts",
    "limits",
    "summaries",
    "foreign summary",
    "repeats",
    "empty",
    "unknown",
    "signature",
    "gap",
    "letters",
    "ticks",
)
SEEDS = int(os.environ.get("THREADGAUGE_LONG_RUN", 1))


def made_parts(chance, repeats):
    """Each with its readings and its finding. At most one of them is bad, anywhere."""
    parts = []
    for _ in range(chance.randint(3, 7)):
        sizes = [("pitch", round(chance.uniform(8.92, 8.94), 3)) for _ in range(repeats)]
        sizes.append(("major", round(chance.uniform(9.80, 9.90), 2)))
        fault = chance.choice([None, None, "visual", *range(len(sizes))])
        if isinstance(fault, int):
            name = sizes[fault][0]
            sizes[fault] = (name, round(chance.choice([LIMITS[name][1] + 0.001, LIMITS[name][2] - 0.001]), 3))
        parts.append((sizes, fault != "visual", "pass" if fault is None else "fail"))
    return parts


def in_rows(parts, words, clutter):
    names = [name for name, _ in parts[0][0]]
    places = ("Pos. A", "Pos. B", "Pos. C", "") if "letters" in clutter else "1234"
    headings = [words[name] + (f" {places[n]}" if names.count(name) > 1 else "") for n, name in enumerate(names)]
    findings = [f"{words['visual']} {word}" for word in words["ticks"]] if "ticks" in clutter else [words["visual"]]
    rows = [[words["part"], *headings, *findings]]
    if "limits" in clutter:
        rows += [
            [label, *(LIMITS[name][n] for name in names), *[""] * len(findings)]
            for n, label in enumerate(words["limits"])
        ]
    for number, (sizes, sound, _) in enumerate(parts, 1):
        ticks = ["x", ""] if sound else ["", "x"]
        rows.append(
            [number, *(size for _, size in sizes), *(ticks if findings[1:] else [words["findings"][not sound]])]
        )
    if "unknown" in clutter:
        rows = [[*row, "grey" if isinstance(row[0], int) else ""] for row in rows]
        rows[0][-1] = words["text"][2]
    if "empty" in clutter:
        rows += [[len(parts) + n] + [""] * (len(rows[0]) - 1) for n in (1, 2)]
    if "gap" in clutter:
        rows.append([])
    columns = [[sizes[n][1] for sizes, _, _ in parts] for n in range(len(names))]
    means = [round(sum(column) / len(column), 3) for column in columns]
    if "summaries" in clutter:
        rows += [
            [words["summaries"][0], *means],
            [words["summaries"][1], *(round(max(c) - min(c), 3) for c in columns)],
        ]
    if "foreign summary" in clutter:
        rows.append(["Gemiddelde", *means])
    return [row + [""] * (len(rows[0]) - len(row)) for row in rows]


def in_columns(parts, words, clutter):
    rows = [list(row) for row in zip(*in_rows(parts, words, clutter), strict=True)]
    rows[0][0] = words["feature"]
    return rows


def by_characteristic(parts, words, clutter):
    limits = words["limits"] if "limits" in clutter else []
    unknown = "unknown" in clutter
    rows = [
        [words["part"].replace("Lfd. Nr.", "Teil").replace("No.", "Part"), words["feature"], *limits, words["actual"]]
    ]
    for number, (sizes, sound, _) in enumerate(parts, 1):
        rows += [[number, words[name], *LIMITS[name][: len(limits)], size] for name, size in sizes]
        rows.append([number, words["visual"], *[""] * len(limits), words["findings"][not sound]])
        rows += [[]] * ("gap" in clutter)
    if "empty" in clutter:
        rows.append([len(parts) + 1, words["pitch"], *LIMITS["pitch"][: len(limits)], ""])
    for kind, label in (("summaries", words["summaries"][0]), ("foreign summary", "Gemiddelde")):
        if kind in clutter:
            rows.append([label, words["pitch"], *LIMITS["pitch"][: len(limits)], 8.93])
    return [[*row, "grey" if n else words["text"][2]] if unknown and row else row for n, row in enumerate(rows)]


def framed(table, words, clutter, colon):
    rows = [[words["text"][0]], []] if "title" in clutter else []
    if "facts" in clutter:
        rows += [
            [label + colon, fact] for label, fact in zip(words["facts"], ("Norvik", "L-17", "M10-6g"), strict=True)
        ]
    return rows + table + ([[], [words["text"][1]]] if "signature" in clutter else [])


def saved(path, rows, language, as_workbook):
    if as_workbook:
        with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
        return path
    mark, separator = (".", ",") if language == "en" else (",", ";")
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=separator)
        writer.writerows(
            [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
        )
    return path


@pytest.mark.parametrize(("layout", "language"), list(product((in_rows, in_columns, by_characteristic), WORDS)))
def test_the_same_verdicts_or_a_question(tmp_path, layout, language):
    for seed in range(SEEDS):
        chance = random.Random(f"{seed} {layout.__name__} {language}")
        mixed = [chance.sample(CLUTTER, chance.randint(2, 8)) for _ in range(6)]
        for clutter in ([], *([kind] for kind in CLUTTER), *mixed, [k for k in CLUTTER if k != "foreign summary"]):
            chosen = {name: chance.choice(text.split(", ")) for name, text in WORDS[language].items()}
            words = {name: text.split("|") if "|" in text else text for name, text in chosen.items()}
            parts = made_parts(chance, 3 if {"repeats", "letters"} & set(clutter) else 1)
            rows = framed(layout(parts, words, clutter), words, clutter, chance.choice([":", ""]))
            path = saved(tmp_path / "sheet", rows, language, chance.random() < 0.3)
            options = Options() if "facts" in clutter else Options(designation="M10-6g", lot="L-17", supplier="Norvik")
            shown = "\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
            with Import(None, path, TableOptions(), options, Settings()) as table:
                try:
                    table.judge(lambda done, total: None)
                    problems = []
                except BadRows as bad:
                    problems = list(map(str, bad.problems))
                if "foreign summary" in clutter:
                    assert ["a part?" in problem for problem in problems] == [True], (problems, shown)
                    continue
                found = [(entry.part, entry.lot, entry.supplier, entry.verdict) for entry in table.entries()]
                expected = [(str(n), "L-17", "Norvik", verdict) for n, (_, _, verdict) in enumerate(parts, 1)]
                assert (problems, found) == ([], expected), shown
                assert not [note for note in table.notes if "differ from" in note], shown


def planted(chance, table, cell):
    """The table with one more cell below its headings, in a new column, a new row or a blank. Also what may name it."""
    rows, width = [list(row) for row in table], len(table[0])
    rows = [row + [""] * (width - len(row)) for row in rows]
    label = chance.choice(["", "", "Controle", "Zweitwert"])
    row, column = chance.randrange(1, len(rows)), chance.randrange(1, width + 1)
    blanks = [(r, c) for r in range(1, len(rows)) for c in range(1, width) if rows[r][c] == ""]
    way = chance.choice(["column", "row", "blank"][: 2 + bool(blanks)])
    if way == "column":
        for number, own in enumerate(rows):
            own.insert(column, {0: label, row: cell}.get(number, ""))
    elif way == "row":
        row, column = row + 1, min(column, width - 1)
        rows.insert(row, [{0: label, column: cell}.get(index, "") for index in range(width)])
    else:
        row, column = chance.choice(blanks)
        rows[row][column] = cell
    return rows, row, column


@pytest.mark.parametrize(("layout", "language"), list(product((in_rows, in_columns, by_characteristic), WORDS)))
def test_no_cell_goes_unnoticed(tmp_path, layout, language):
    """A bad reading, put anywhere among good parts, fails one or is asked about. Any other cell is at least named."""
    options = Options(designation="M10-6g")
    for seed in range(SEEDS * 24):
        chance = random.Random(f"{seed} {layout.__name__} {language}")
        clutter = chance.sample(["repeats", "empty", "unknown", "gap"], chance.randint(0, 3))
        chosen = {name: chance.choice(text.split(", ")) for name, text in WORDS[language].items()}
        words = {name: text.split("|") if "|" in text else text for name, text in chosen.items()}
        sizes = [("pitch", 8.93)] * (3 if "repeats" in clutter else 1) + [("major", 9.85)]
        cell = chance.choice([8.801, 9.03, 9.701, "stray"])
        rows, row, column = planted(chance, layout([(sizes, True, "pass")] * 4, words, clutter), cell)
        path = saved(tmp_path / "sheet", rows, language, chance.random() < 0.3)
        try:
            with Import(None, path, TableOptions(), options, Settings()) as table:
                table.judge(lambda done, total: None)
                verdicts, told = [entry.verdict for entry in table.entries()], " ".join(table.notes)
                parts = [entry.part for entry in table.entries()]
        except InputError:
            continue
        shown = "\n".join([*(json.dumps(own, ensure_ascii=False) for own in rows), told])
        if cell != "stray":
            assert "fail" in verdicts, shown
        else:
            heading, label, letter = rows[0][column], rows[row][0], chr(ord("A") + column)
            names = [cell, *(name for name in (heading, label) if name and isinstance(name, str))]
            places = rf"(rows?|columns?) [-\w, ]*\b({row + 1}|{letter})\b|column {column + 1} \(no heading"
            assert cell in parts or any(name in told for name in names) or re.search(places, told), shown
