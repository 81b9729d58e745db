"""Alembic's entry point. `upgrade.migrate` hands it a connection that holds the write lock."""

from alembic import context

from threadgauge_db.tables import version

if hasattr(context, "config"):  # run by Alembic, not merely imported
    context.configure(connection=context.config.attributes["connection"], version_table=version.name)
    context.run_migrations()
