"""The usual questions cost no more in a long log. Cost is counted in the engine's own steps, not in time."""

from functools import partial

from sqlalchemy import event

from db.support import direct, entry, is_server, sql
from threadgauge_db import Filter

INSPECTIONS = ("inspection",)
FILTERS = [
    Filter(),
    Filter(kinds=INSPECTIONS),
    Filter(kinds=INSPECTIONS, standing=True),
    Filter(kinds=INSPECTIONS, lot="small", standing=True),
    Filter(lot="huge"),
    Filter(kinds=INSPECTIONS, part="unique"),
    Filter(kinds=INSPECTIONS, part="1"),
    Filter(kinds=INSPECTIONS, part="1", lot="small", standing=True),
    Filter(part="unique", lot="huge"),
    Filter(part="1", lot=""),
    Filter(subject="rare"),
    Filter(kinds=("plan",)),
    Filter(kinds=("plan", "void", "lot")),
    Filter(kinds=("plan",), subject="common"),
    Filter(lot="huge", aliases=(("lot", "huge", "HUGE", "small"),)),
    Filter(kinds=INSPECTIONS, part="1", lot="small", aliases=(("lot", "small", "Small"), ("part", "1", " 1"))),
    Filter(kinds=("plan",), subject="Common", aliases=(("subject", "Common", "common"),)),
]
# These are found through the table of blocks. Their records are the same however long the log grows.
FEW = [
    Filter(kinds=INSPECTIONS, since="2019-05", until="2019-06", standing=True),
    Filter(until="2020"),
    Filter(since="2030"),
    Filter(supplier="Seldom"),
    Filter(supplier="nobody"),
    Filter(supplier="SELDOM", aliases=(("supplier", "Seldom", "SELDOM"),)),
    Filter(kinds=INSPECTIONS, equipment="MIC-1"),
    Filter(equipment="mic-1", aliases=(("equipment", "mic-1", "MIC-1"),)),
    Filter(since="2019-05", until="2019-06", supplier="Often", equipment="MIC-2"),
]


def cost(log, location, question):
    """How many steps (SQLite) or rows (PostgreSQL) the engine goes through for the statements of one question."""
    statements = []

    def note(connection, cursor, statement, parameters, *_):
        statements.append((statement, parameters))

    event.listen(log._database._engine, "before_cursor_execute", note)
    question()
    event.remove(log._database._engine, "before_cursor_execute", note)
    assert statements
    if is_server(location):
        with log._database.connection() as connection:
            explain = "EXPLAIN (ANALYZE, FORMAT JSON) "
            plans = [connection.exec_driver_sql(explain + text, values).scalar() for text, values in statements]
        return sum(rows_touched(plan[0]["Plan"]) for plan in plans)
    steps = []
    with direct(location) as connection:
        connection.execute("SELECT 1 FROM records LIMIT 0")
        connection.set_progress_handler(lambda: steps.append(1), 1)
        for statement in statements:
            connection.execute(*statement).fetchall()
    return len(steps)


def rows_touched(plan):
    own = (plan["Actual Rows"] + plan.get("Rows Removed by Filter", 0)) * plan["Actual Loops"]
    return own + sum(map(rows_touched, plan.get("Plans", [])))


def test_the_usual_questions_do_not_grow_with_the_log(log, location):
    usual = {"subject": "common", "supplier": "Often", "operator": "QC1", "equipment": "|MIC-2|"}

    def grow(first, last):
        log.extend(
            entry(number, lot="huge" if number % 2 else f"L{number // 20}", part=str(number % 3), **usual)
            for number in range(first, last)
        )

    def costs():
        found = {
            (wanted, newest): cost(log, location, lambda: list(log.select(wanted, newest_first=newest, limit=20)))  # noqa: B023
            for wanted in FILTERS + FEW
            for newest in (True, False)
        }
        found |= {(wanted, "count"): cost(log, location, partial(log.count, wanted)) for wanted in FEW}
        for column, name in (usual | {"lot": "HUGE", "part": "1", "equipment": "mic-2"}).items():
            found[column] = cost(log, location, partial(log.spellings, column, name))
        found["suppliers"] = cost(log, location, partial(log.distinct, "supplier"))
        found["head"] = cost(log, location, log.head)
        found["inspections"] = cost(log, location, lambda: log.count(Filter(kinds=INSPECTIONS, standing=True)))
        found["neighbours"] = cost(log, location, lambda: log.verify_records([log.get(3)]))
        return found

    if is_server(location):
        sql(location, "ALTER TABLE records SET (autovacuum_enabled = off)")
    log.extend([entry("p", "plan", subject="common"), entry("q", "plan", subject="rare")])
    log.extend([entry("u", lot="huge", part="unique"), entry("s", lot="small", part="1"), entry("n", part="1")])
    log.append(entry("v", "void", withdraws=4))
    may = "2019-05-31T23:59:59.999999Z"
    log.extend([entry("m", at=may, supplier="Seldom", equipment="|MIC-1|"), entry("o", at=may, **usual)])
    grow(0, 300)
    short = costs()
    grow(300, 9000)
    assert {
        question: (short[question], long) for question, long in costs().items() if long > short[question] + 60
    } == {}
