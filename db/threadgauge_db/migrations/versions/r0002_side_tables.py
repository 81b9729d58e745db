"""Add the side tables of spellings and blocks. No record changes; the upgrade fills them from the records."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    text = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
    op.create_table(
        "record_spellings",
        sa.Column("field", text, primary_key=True),
        sa.Column("name_key", text, primary_key=True),
        sa.Column("digest", number, primary_key=True),
        sa.Column("spelling", text, nullable=False),
        sa.Column("first_use", number, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "record_blocks",
        sa.Column("field", text, primary_key=True),
        sa.Column("value", text, primary_key=True),
        sa.Column("block", number, primary_key=True),
        sqlite_with_rowid=False,
    )
