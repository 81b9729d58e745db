"""Create the table of records. Its triggers are put in place after every run of the migrations."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TEXTS = "logged_at id kind at subject lot part designation supplier operator verdict equipment"
PARTIAL_INDEXES = {
    "records_withdraws": ("withdraws IS NOT NULL", ["withdraws"]),
    "records_lot": ("lot <> ''", ["lot", "sequence"]),
    "records_part": ("part <> ''", ["part", "sequence"]),
    "records_part_lot": ("part <> ''", ["part", "lot", "sequence"]),
    "records_subject": ("subject <> ''", ["subject", "sequence"]),
    "records_rare": ("kind <> 'inspection'", ["sequence"]),
    "records_kind": ("kind <> 'inspection'", ["kind", "sequence"]),
    "records_kind_subject": ("kind <> 'inspection'", ["kind", "subject", "sequence"]),
}


def upgrade() -> None:
    number = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    text = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
    op.create_table(
        "records",
        sa.Column("sequence", number, primary_key=True, autoincrement=False),
        *(sa.Column(name, text, nullable=False) for name in TEXTS.split()),
        sa.Column("withdraws", number),
        sa.Column("payload", sa.LargeBinary(), nullable=False),
        sa.Column("hash", text, nullable=False),
    )
    op.create_index("records_id", "records", ["id"], unique=True)
    for name, (condition, columns) in PARTIAL_INDEXES.items():
        where = sa.text(condition)
        unique = name == "records_withdraws"
        op.create_index(name, "records", columns, unique=unique, sqlite_where=where, postgresql_where=where)
