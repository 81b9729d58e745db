"""Bringing an older log up to date, in one transaction that holds the write lock from the backup to the end."""

from functools import partial
from pathlib import Path

from threadgauge_db import derived, queries, schema, sqlite_backup
from threadgauge_db.database import Database
from threadgauge_db.sqlite import SqliteFile
from threadgauge_db.tables import REVISION
from threadgauge_db.values import OnUpgrade

MIGRATIONS = Path(__file__).with_name("migrations")


def upgrade(database: Database, tell: OnUpgrade) -> bool:
    """Upgrade the log, all or nothing. False if it is current, as when another bench was first."""
    if schema.revision(database) == REVISION:
        return False
    database.check_upgradable()
    with database.writing():
        if schema.revision(database) == REVISION:
            return False
        total = database.rows(queries.LAST)[0][0] or 0
        if isinstance(database, SqliteFile):
            with sqlite_backup.set_aside(database, f"before-{REVISION}", tell) as backup:
                _change(database, tell)
            kept = f"The backup from before is {backup.path}. {backup.remark}".strip()
        else:
            _change(database, tell)
            kept = "No record was rewritten, so no backup was made."
    tell(f"The upgrade of the log {database.name} is done. {kept}", total, total)
    return True


def _change(database: Database, tell: OnUpgrade) -> None:
    protected = database.is_protected()
    with database.adding_tables():
        migrate(database)
    if protected and not database.is_protected():  # SQLite drops the triggers whenever Alembic rebuilds a table
        database.protect()
    derived.fill(database, partial(tell, "Upgrading the log: indexing its names, dates, suppliers and equipment."))


def migrate(database: Database, revision: str = REVISION) -> None:
    """Run the migrations that are due, inside `writing`."""
    from alembic import command
    from alembic.config import Config
    from alembic.util import CommandError

    with database.connection() as connection:
        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        try:
            command.upgrade(config, revision)
        except CommandError as error:
            raise database.damaged(error) from None
