"""A real PostgreSQL server on loopback, started from the system's binaries.

A test module takes the fixtures with `from postgres import location, postgres_url  # noqa: F401`. Each test process
starts one server when it first needs it, and stops it on exit.

`python postgres.py COMMAND...` lends a server to the tests that COMMAND runs. Those under Wine can start none.
"""

import atexit
import functools
import itertools
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

FSYNC = "off"  # a commit still survives a crash of the server, though not of the machine
USER = "inspector"
PASSWORD = "s3cret-of-the-test-server"
LENT_PORT = "THREADGAUGE_LENT_POSTGRES"


def binaries():
    on_path = shutil.which("initdb")
    folders = [Path(on_path).resolve().parent] if on_path else []
    for root, pattern in [
        ("/usr/lib/postgresql", "*/bin"),
        ("/usr", "pgsql-*/bin"),
        ("/opt/homebrew/opt", "postgresql*/bin"),
        ("C:/Program Files/PostgreSQL", "*/bin"),
    ]:
        folders += sorted(Path(root).glob(pattern), reverse=True)
    return next((folder for folder in folders if shutil.which("initdb", path=folder)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Databases:
    """The databases of the server on `port`."""

    _numbers = itertools.count()

    def url(self, database):
        return f"postgresql://{USER}:{PASSWORD}@127.0.0.1:{self.port}/{database}"

    def new_database(self, options=""):
        import psycopg

        name = f"log{os.getpid()}_{next(self._numbers)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
        return self.url(name)


class LentServer(Databases):
    def __init__(self, port):
        self.port = port

    def crash(self, *_, **__):
        pytest.skip("a program under Wine cannot stop, freeze or start a Linux server")

    frozen = pooled = crash


class Server(Databases):
    def __init__(self, programs):
        self._programs = programs
        self._folder = Path(tempfile.mkdtemp(prefix="threadgauge-postgres-"))
        self._account = {}
        atexit.register(self._remove)
        (self._folder / "password").write_text(PASSWORD)
        if hasattr(os, "geteuid") and os.geteuid() == 0:  # PostgreSQL does not run as root
            import pwd

            nobody = pwd.getpwnam("nobody")
            self._account = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (self._folder, self._folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        self._run("initdb", "-U", USER, "--pwfile=password", "--auth=password", "-E", "UTF8", "--no-locale", "-N")
        for tries_left in (2, 1, 0):  # another process may take the port first
            self.port = free_port()
            try:
                self.start()
                break
            except RuntimeError:
                if not tries_left:
                    raise

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync={FSYNC}"
        self._run("pg_ctl", "start", "--wait", "--log=server.log", "-o", options)

    def crash(self):
        """Stop at once, with no checkpoint and no farewell to the clients."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    @contextmanager
    def frozen(self):
        """Stop every process of this server, as a paused virtual machine does. Their sockets stay open."""
        first = int((self._folder / "data" / "postmaster.pid").read_text().split()[0])
        os.kill(first, signal.SIGSTOP)
        processes = [first]
        try:
            processes += map(int, subprocess.run(["pgrep", "-P", str(first)], capture_output=True).stdout.split())
            _signal(processes, signal.SIGSTOP)
            yield
        finally:
            _signal(processes, signal.SIGCONT)

    @contextmanager
    def pooled(self, url, connections=2):
        """The URL of the same database through a PgBouncer in transaction mode."""
        program = shutil.which("pgbouncer", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
        if program is None:
            _lacking("PgBouncer is not installed")
        port = free_port()
        (self._folder / "users").write_text(f'"{USER}" "{PASSWORD}"')
        (self._folder / "pooler.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = plain\nauth_file = users\npool_mode = transaction\ndefault_pool_size = {connections}\n"
            "server_login_retry = 0.1\nlog_connections = 0\nlog_disconnections = 0\nlog_pooler_errors = 0\n"
        )
        command = [program, "pooler.ini"]
        with subprocess.Popen(command, cwd=self._folder, stderr=subprocess.PIPE, **self._account) as process:
            try:
                assert any(b"process up" in line for line in process.stderr), "PgBouncer did not start"
                threading.Thread(target=process.stderr.read, daemon=True).start()
                yield url.replace(f":{self.port}/", f":{port}/")
            finally:
                process.kill()

    def _run(self, program, *arguments):
        with tempfile.TemporaryFile() as output:  # the server would inherit a pipe and keep it open
            command = [self._programs / program, "-D", "data", *arguments]
            if subprocess.call(command, cwd=self._folder, stdout=output, stderr=output, **self._account):
                output.seek(0)
                raise RuntimeError(f"{program} failed: {output.read().decode(errors='replace')}")

    def _remove(self):
        if (self._folder / "data" / "postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self._folder, ignore_errors=True)


def _signal(processes, number):
    for process in processes:
        with suppress(ProcessLookupError):
            os.kill(process, number)


def _lacking(reason):
    if os.environ.get("THREADGAUGE_REQUIRE_POSTGRES") == "1":
        pytest.fail(reason)
    pytest.skip(reason)


@functools.cache
def server():
    """This process's server. Skips the test if there can be none, or fails it if PostgreSQL is required."""
    if LENT_PORT in os.environ:
        return LentServer(int(os.environ[LENT_PORT]))
    programs = binaries()
    if programs is None:
        _lacking("PostgreSQL's server programs (initdb, pg_ctl) are not installed")
    return Server(programs)


@pytest.fixture
def postgres_url():
    """The URL, with its password, of a new and empty database."""
    return server().new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def location(request, tmp_path):
    """A place for a new log. A test that takes it runs once on each engine."""
    return str(tmp_path / "log.db") if request.param == "sqlite" else server().new_database()


if __name__ == "__main__":
    lent = {LENT_PORT: str(server().port)} if binaries() else {}
    sys.exit(subprocess.call(sys.argv[1:], env=os.environ | lent))
