"""PostgreSQL as plants run it: addresses, schemas and roles, a pooler, and a server that freezes."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from db.support import entry, fill, ids, sql
from postgres import PASSWORD, USER, free_port, server
from threadgauge.bench.machine.events import Tick, Typed
from threadgauge.bench.recording import PartRecorder
from threadgauge.bench.runner import Runner
from threadgauge.local.settings import Settings, load_settings
from threadgauge.options import Options
from threadgauge_db import Filter, LogRefused, LogUnavailable, postgres_link
from threadgauge_db.location import parse
from threadgauge_db.log import Log

posix = pytest.mark.skipif(os.name != "posix", reason="needs SIGSTOP")


def in_schema(url, schema):
    return f"{url}?options=-csearch_path%3D{schema}"


def as_new_role(url, suffix):
    role = url.rpartition("/")[2] + suffix
    sql(url, f"CREATE ROLE {role} LOGIN PASSWORD '{PASSWORD}'")
    return role, url.replace(f"//{USER}:", f"//{role}:")


@pytest.mark.parametrize(
    "address",
    [
        "host=server dbname=threads user=q",
        r" host = a,b port=1,2 password='x \' y' options=-cx=a\ b sslmode=''",
        "service=plant",
        "postgresql://q@a:5433,[::1]:5434,c/threads?target_session_attrs=read-write",
        "postgresql://a,b/threads",
    ],
)
def test_an_address_is_read_as_libpq_reads_it(address):
    from psycopg.conninfo import conninfo_to_dict

    assert {"port": ","} | parse(address).parameters == {"port": ","} | conninfo_to_dict(address)


def test_both_forms_reach_the_second_host_and_a_new_log_is_announced(cli, home, postgres_url, monkeypatch):
    monkeypatch.chdir(home)
    dead, port, name = free_port(), server().port, postgres_url.rpartition("/")[2]
    pairs = f"host=127.0.0.1,127.0.0.1 port={dead},{port} dbname={name} user={USER} password={PASSWORD}"
    cli("settings", "set", "log", pairs)
    assert load_settings().log == pairs
    first, second = (
        cli("check", "M10-6g", "--pitch-diameter", "8.9", "--db", address)
        for address in (pairs, postgres_url.replace("@", f"@127.0.0.1:{dead},"))
    )
    assert "A new, empty log was created in the schema public" in first.err
    assert "created" not in second.err
    assert PASSWORD not in first.err + first.out + cli("settings", "show").out
    assert sql(postgres_url, "SELECT count(*) FROM records") == [(2,)]
    assert [path.name for path in home.iterdir()] == ["settings.toml"]


def test_a_second_role_gets_no_log_of_its_own_unasked_and_the_manuals_grants_suffice(postgres_url):
    (one, first), (other, second) = (as_new_role(postgres_url, suffix) for suffix in "ab")
    sql(postgres_url, "CREATE TABLE invoices (x int)", *(f"CREATE SCHEMA AUTHORIZATION {r}" for r in (one, other)))
    fill(first)
    with pytest.raises(LogRefused, match=f"has a log in the schema {one}.*options=-csearch_path%3D{one}"):
        Log.open(second, create=True)
    with pytest.raises(LogUnavailable, match=f"GRANT USAGE ON SCHEMA {one} TO {other}"):
        Log.open(in_schema(second, one), create=True)
    for mistyped in ("goods", "goods,public"):
        with pytest.raises(LogRefused, match="'goods', and there is no such schema"):
            Log.open(in_schema(second, mistyped), create=True)
    sql(first, f"GRANT USAGE ON SCHEMA {one} TO {other}", f"GRANT SELECT ON ALL TABLES IN SCHEMA {one} TO {other}")
    with Log.open(in_schema(second, one)) as log:
        assert (log.verify().ok, log.read_only) == (True, True)
        sql(first, f"GRANT INSERT ON records, record_spellings, record_blocks TO {other}")
        assert log.append(entry("a", lot="L")).sequence == 6
    with Log.open(in_schema(second, other), create=True) as log:
        assert log.count() == 0


def test_settings_last_one_transaction_through_a_pooler(postgres_url):
    names = ("enable_seqscan", "synchronous_commit", "search_path", "lock_timeout")
    settings = "SELECT " + ", ".join(f"current_setting('{name}')" for name in names)
    database = postgres_url.rpartition("/")[2]
    sql(postgres_url, "CREATE SCHEMA own", f"ALTER DATABASE {database} SET synchronous_commit = off")
    usual = sql(postgres_url, settings)
    with server().pooled(postgres_url, 1) as url, Log.open(in_schema(url, "own"), create=True) as log:
        assert log._database.rows(settings)[0][0] == "off"
        assert sql(url, settings) == usual
        sql(url, "RESET ALL")
        with log.writing():
            assert log._database.rows(settings)[0][:3] == ("off", "on", "own")
        assert sql(url, settings) == usual


def test_a_server_that_is_at_work_is_waited_for(postgres_url, monkeypatch):
    asked, is_at_work = [], postgres_link.Link.is_at_work

    def asking(link, process):
        monkeypatch.setattr(postgres_link, "SILENCE", 60)
        asked.append(is_at_work(link, process))
        sql(postgres_url, f"SELECT pg_cancel_backend({process})")
        return asked[-1]

    monkeypatch.setattr(postgres_link.Link, "is_at_work", asking)
    with Log.open(postgres_url, create=True) as log, log._database.connection() as connection:
        monkeypatch.setattr(postgres_link, "SILENCE", 0.3)
        connection.exec_driver_sql("DO $$BEGIN PERFORM pg_sleep(60); EXCEPTION WHEN query_canceled THEN END$$")
    assert asked == [True]


@posix
def test_ending_the_program_ends_a_wait_for_a_frozen_server(postgres_url, monkeypatch, caplog):
    monkeypatch.setattr(postgres_link, "SILENCE", 1000)
    with Log.open(postgres_url, create=True) as log, ThreadPoolExecutor(1) as pool, server().frozen():
        monkeypatch.setattr(postgres_link, "LAST_WAIT", 0)
        saves = [pool.submit(log.append, entry("a")) for _ in range(2)]  # the second has to connect
        log.hurry()
        assert all("does not answer" in str(save.exception(8)) for save in saves)
    with Log.open(postgres_url) as log:
        assert ids(log.select()) == []
    assert caplog.text == ""


@posix
def test_eight_benches_fill_one_lot_while_the_server_is_frozen_and_restarted(cli, postgres_url, monkeypatch):
    lot = ("--designation", "M10-6g", "--require", "pitch", "--supplier", "Acme", "--quantity", 1000)
    cli("lot", "open", "L", *lot, "--db", postgres_url)
    step, ended = threading.Barrier(9, timeout=120), threading.Event()
    refused, saved = [threading.Event() for _ in range(8)], threading.Semaphore(0)

    def bench(number, url):
        def measure():
            runner.send(Typed("10.300"))
            while runner.state.verdict is None:
                refused[number].set()
                assert not ended.wait(0.05)
                runner.send(Tick())
            saved.release()
            return int(runner.state.verdict.part)

        with Log.open(url) as log, Runner() as runner:
            runner.begin(PartRecorder(log, Options(lot="L"), Settings(operator=f"QC{number}")))
            step.wait()
            shown = [measure() for _ in range(9)]
            step.wait()  # so that every bench has a part left for the frozen server
            return [*shown, measure()]

    with server().pooled(postgres_url, 4) as pooled, ThreadPoolExecutor(8) as pool:
        try:
            benches = [pool.submit(bench, number, pooled if number % 2 else postgres_url) for number in range(8)]
            step.wait()
            assert all(saved.acquire(timeout=120) for _ in range(20))
            with monkeypatch.context() as patch, server().frozen():  # in the middle of their saves
                patch.setattr(postgres_link, "SILENCE", 0.1)
                assert any(event.wait(5) for event in refused)
            assert all(saved.acquire(timeout=120) for _ in range(20))
            server().crash()
            server().start()
            assert all(saved.acquire(timeout=120) for _ in range(32))
            with monkeypatch.context() as patch, server().frozen():
                patch.setattr(postgres_link, "SILENCE", 0.1)
                for event in refused:
                    event.clear()
                step.wait()
                assert all(event.wait(30) for event in refused)
            shown = {(f"QC{number}", part) for number, done in enumerate(benches) for part in done.result(120)}
        finally:
            ended.set()
            step.abort()
    with Log.open(postgres_url) as log:
        logged = [(record.operator, int(record.part)) for record in log.select(Filter(kinds=("inspection",)))]
        assert log.verify().ok
    assert [part for _, part in logged] == list(range(1, 81))
    assert set(logged) == shown


@pytest.mark.parametrize("replaced", [False, True])
def test_a_server_that_was_restored_under_a_bench_takes_no_more_records(postgres_url, replaced):
    with Log.open(postgres_url, create=True) as bench, Log.open(postgres_url) as reader:
        with suppress(ZeroDivisionError), bench.writing():  # what was rolled back is not missed
            bench.append(entry("never"))
            raise ZeroDivisionError
        bench.extend([entry("a"), entry("b")])
        assert len(list(reader.select())) == 2
        sql(
            postgres_url,
            "ALTER TABLE records DISABLE TRIGGER records_append_only",
            "DELETE FROM records WHERE id = 'b'",
        )
        if replaced:
            with Log.open(postgres_url) as other:
                other.extend([entry("c"), entry("d")])
        for log in (bench, reader):
            with pytest.raises(LogUnavailable, match="has lost record 2"):
                log.append(entry("e"))
