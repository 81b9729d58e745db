"""Write data/answers.json. With the release installed, from tests/: `python -m release.record_answers`."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from release.answers import answer, prepare
from release.support import isolated, save
from threadgauge_db.log import Log

# Each scenario starts on fresh copies of the logs.
SCENARIOS = {
    "log": """
        log list --json
        log list --lot L-3 --verdict pass --json
        log list --part 1 --supplier Acme --json
        log list --designation M6-6g --since 2025-02-02 --until 2025-02-04 --json
        log list --operator second --json
        log list --instrument MIC-2 --last 1 --json
        log verify --json
        log verify --recompute --json
        log verify --head {head} --json
        log verify --head {older} --json
        log verify --head {foreign} --json
        log backup backup.db --json
        log copy copy.db --json
        log verify --head {head} --db backup.db --json
        log verify --head {head} --db copy.db --json
        log list --db missing.db --json
        log list --db parts.csv --json
        log show 999 --json
    """,
    "records": "{records}",
    "demo": """
        log verify --db demo.db --json
        log show 1 --db demo.db --json
        log copy real.db --db demo.db --json
    """,
    "lots": """
        lot list --json
        lot show L-1 --json
        lot show L-2 --json
        lot show L-3 --json
        lot show L-4 --json
        lot show L-9 --json
    """,
    "plans": """
        plan list --json
        plan show B-1 --json
        plan show B-1 --revision 1 --json
        plan show B-1 --revision 2 --json
        plan export B-1
        plan export B-1 --revision 1
        plan export N-1
        plan export B-2 --output b-2.toml
    """,
    "equipment": """
        equipment list --json
        equipment show MIC-2 --json
        equipment show W-1 --json
        equipment show MASTER-1 --json
        equipment recall MIC-2 --json
        equipment recall MIC-1 --all --json
        equipment recall MIC-1 --error 0.001 --since 2025-03-01 --until 2025-03-31 --json
    """,
    "exports": """
        export --output all.csv --json
        export --output all.jsonl --json
        export --lot L-1 --output comma.csv --decimal-comma --json
        export --lot L-3 --output lot.xlsx --json
        export --lot L-3 --output lot.dfq --format dfq --json
        export --lot L-2 --output nuts.dfq --json
    """,
    "studies": """
        study list --json
        study show 49 --json
        study show 50 --json
        study grr --record 49 --json
        study grr --record 49 --analysis ranges --json
        study capability --lot S-1 --json
        study chart --lot S-1 --json
        study capability series.csv --designation M10-6g --json
        study chart series.csv --designation M10-6g --subgroup 5 --json
        study grr trials.csv --tolerance 0.132 --json
        study type1 master.csv --reference 8.9305 --tolerance 0.132 --resolution 0.0001 --json
        study wear wear.csv --designation "M14 ISO2" --json
    """,
    "reports": """
        report --lot L-1 --output lot.pdf --paper Letter --json
        report --lot L-2 --output lot.html --customer Customer --json
        report --part T-1 --output part.html --json
        report --verify --output audit.html --json
    """,
    "check": """
        check M10-6g --over-wires 10.312 --wire 0.895 --major 9.850 --part 17 --lot X --supplier Acme --note n --json
        check M10-6g --pitch-diameter 8.800 --part 18 --operator second --json
        check M10-6g --pitch-diameter 8.930 --part 18 --supersede "dirt on the anvil" --json
        check M10-6g --pitch-diameter 8.992 --rule guard-band --uncertainty 0.004 --dry-run --json
        check "M10 ISO2" --flutes 3 --over-wires 10.210 --major 10.080 --wire 0.895 --dry-run --json
        check M10-6g --pitch-diameter 8.930 --instrument OLD-1 --json
        check M10-6g --pitch-diameter 8.930 --instrument MIC-2 --json
        check M10-6g --pitch-diameter 8.930 --instrument OLD-1 --override "needed today" --json
        check --lot L-4 --major 7.900 --json
        check --lot L-1 --over-wires 10.312 --major 9.850 --json
        check M10-6g --pitch-diameter wide --json
        log void 37 --reason "the wrong part" --json
        log verify --head {head} --recompute --json
    """,
    "import": """
        import parts.csv --designation M10-6g --wire 0.895 --dry-run --json
        import parts.csv --designation M10-6g --wire 0.895 --lot Y --supplier Acme --json
        import parts.csv --designation M10-6g --wire 0.895 --lot Y --supplier Acme --json
        import german.csv --designation M10-6g --map Messwert=pitch_diameter --date-order dmy --json
        import bad.csv --designation M10-6g --json
    """,
    "work on lots": """
        lot close L-3 --json
        lot reopen L-2 --reason "the customer declined" --json
        lot close L-2 --disposition reject --json
        lot open L-5 --article B-1 --supplier Acme --quantity 60 --batch B78 --json
        check --lot L-5 --over-wires 10.312 --major 9.850 --json
        check --lot L-5 --over-wires 10.200 --major 9.850 --json
        lot close L-5 --json
        lot open L-6 --designation M16x2-6g --supplier Acme --quantity 1000 --aql 1.5 --severity tightened --json
    """,
    "work on plans": """
        plan save B-1 M10-6g --by direct --aql 1.5 --level I --json
        plan save T-9 "M14 ISO2" --flutes 4 --require pitch cumulative_pitch flank_angle --flanks 5 --json
        plan import plan.toml --json
        plan export B-2 --output b-2.toml
        plan import b-2.toml --db other.db --json
    """,
    "work on equipment": """
        equipment add W-2 --kind wires --sizes 1.1001 --serial 7 --calibrated 2025-03-01 --due 2999-01-01 --json
        equipment update CAL-1 --description caliper --status retired --json
        equipment calibrate OLD-1 --certificate K-9 --calibrated 2025-03-04 --due 2999-01-01 --json
        equipment calibrate MIC-1 --failed --error 2um --calibrated 2025-03-04 --json
    """,
    "without a log": """
        limits M10-6g M10-6H "1/4-20 UNC-2A" "M14 ISO2" "G 1/2 A" Tr20x4-7e "M10-6H GO plug" --json
        limits M12-6az --stage after --limit pitch=10.45..10.6 --json
        limits M10-6g "no thread" --json
        gauges M10-6H M10-6g "1/4-20 UNC-2B" --json
        fit M10-6H M10-6g --json
        fit M10-6H M12-6g --json
        fit M10-6H/6g --json
        identify --major 9.85 --pitch 1.5 --json
        identify --major 0.245in --tpi 20 --angle 60 --json
        wires M10-6g --json
        wires M10-6g --on-hand 0.725 0.895 1.1 --method simple --json
        convert --pitch 1.5 --wire 0.895 --over-wires 10.3817 --json
        convert --pitch 6 --wire 3.103 --centres 31.8988 --internal --starts 2 --flanks 15 15 --json
        sample --lot-size 1000 --json
        sample --lot-size 1000 --aql 2.5 --level S-4 --severity reduced --json
        sample --lot-size 500 --scheme zero --json
        sample --lot-size 500 --n 20 --accept 1 --json
        settings set company "Goods-in laboratory"
        settings show --json
        settings set company
        settings show --json
        settings set nothing 1
        selftest --json
        read --port ./no-such-port --driver mux-mw --json
    """,
}
PROSE = {"message", "warnings", "notes", "covers", "findings", "outlook", "reasons", "problem", "details", "why"}
PROSE |= {"open_question", "remarks", "source", "summary", "cautions", "tell_apart"}
VOLATILE = {"station", "software", "number"}


def masked(value, hashes, key=""):
    """With `<type>` for each value that is prose, or differs from run to run. The stored logs date from 2025."""
    if value is None:
        return None
    if key in PROSE | VOLATILE and isinstance(value, str | list | dict):
        return f"<{type(value).__name__}>"
    if isinstance(value, dict):
        found = {name: masked(item, hashes, name) for name, item in value.items()}
        found |= {"input": "<str>", "error": "<str>"} if "input" in value else {}
        return found | ({"description": "<str>"} if "lot_size" in value else {})
    if isinstance(value, list):
        return [masked(item, hashes) for item in value]
    if isinstance(value, str):
        new_hash = key in ("hash", "head") and value not in hashes
        new_time = re.match(r"20(2[6-9]|[3-9]\d)-\d\d-\d\d", value)
        sentence = re.match(r"record \d+; part|(voided|superseded) by ", value)
        if new_hash or new_time or sentence or str(Path.cwd()) in value:
            return "<str>"
    return value


def shortened(value, inspections):
    """With `{"<record>": N}` for all that `log list` says of a stored inspection."""
    if isinstance(value, list):
        return [shortened(item, inspections) for item in value]
    if not isinstance(value, dict):
        return value
    whole = inspections.get(value["record"]) if "results" in value and "record" in value else None
    if whole and whole.items() <= value.items():
        return {"<record>": value["record"]} | {key: item for key, item in value.items() if key not in whole}
    return {key: shortened(item, inspections) for key, item in value.items()}


def record(text):
    prepare()
    with Log.open("log.db") as log, Log.open("demo.db") as demo:
        stored = [item.hash for item in log.select()]
        hashes = {*stored, demo.head().hash, demo.get(1).hash}
    records = "\n".join(f"log show {number} --json" for number in range(1, len(stored) + 1))
    text = text.format(head=stored[-1], older=stored[20], foreign="ab" * 32, records=records)
    return [(line.strip(), masked(answer(line), hashes)) for line in text.strip().splitlines()]


if __name__ == "__main__":
    answers, inspections = {}, {}
    for name, text in SCENARIOS.items():
        with TemporaryDirectory() as folder, isolated(Path(folder)):
            for step, (command, found) in enumerate(record(text), 1):
                answers[f"{name}: {step}: {command}"] = shortened(found, inspections)
                inspections = inspections or {line["record"]: line for line in found["lines"]}
    save("answers.json", answers)
