"""The tables as they are today. A test holds them equal to what the migrations make."""

from typing import Any

from sqlalchemy import BigInteger, Column, Index, Integer, LargeBinary, PrimaryKeyConstraint, String, Table, Text, text
from sqlmodel import Field, SQLModel

FIRST_REVISION = "0001"
REVISION = "0002"

NUMBER: Any = BigInteger().with_variant(Integer(), "sqlite")  # only INTEGER makes the key SQLite's row id
TEXT: Any = Text().with_variant(Text(collation="C"), "postgresql")  # compared byte by byte, as in SQLite

# The conditions of the partial indexes. SQLite uses such an index only for a query that repeats its condition.
HAS_LOT = "lot <> ''"
HAS_PART = "part <> ''"
HAS_SUBJECT = "subject <> ''"
COMMON_KIND = "inspection"
IS_RARE = f"kind <> '{COMMON_KIND}'"


def _partial(name: str, condition: str, *columns: str, unique: bool = False) -> Index:
    return Index(name, *columns, unique=unique, sqlite_where=text(condition), postgresql_where=text(condition))


class StoredRecord(SQLModel, table=True):
    __tablename__ = "records"
    __table_args__ = (
        Index("records_id", "id", unique=True),
        _partial("records_withdraws", "withdraws IS NOT NULL", "withdraws", unique=True),
        _partial("records_lot", HAS_LOT, "lot", "sequence"),
        _partial("records_part", HAS_PART, "part", "sequence"),
        _partial("records_part_lot", HAS_PART, "part", "lot", "sequence"),
        _partial("records_subject", HAS_SUBJECT, "subject", "sequence"),
        _partial("records_rare", IS_RARE, "sequence"),
        _partial("records_kind", IS_RARE, "kind", "sequence"),
        _partial("records_kind_subject", IS_RARE, "kind", "subject", "sequence"),
    )

    sequence: int = Field(sa_type=NUMBER, primary_key=True, sa_column_kwargs={"autoincrement": False})
    logged_at: str = Field(sa_type=TEXT)
    id: str = Field(sa_type=TEXT)
    kind: str = Field(sa_type=TEXT)
    at: str = Field(sa_type=TEXT)
    subject: str = Field(sa_type=TEXT)
    lot: str = Field(sa_type=TEXT)
    part: str = Field(sa_type=TEXT)
    designation: str = Field(sa_type=TEXT)
    supplier: str = Field(sa_type=TEXT)
    operator: str = Field(sa_type=TEXT)
    verdict: str = Field(sa_type=TEXT)
    equipment: str = Field(sa_type=TEXT)
    withdraws: int | None = Field(sa_type=NUMBER)
    payload: bytes = Field(sa_type=LargeBinary)
    hash: str = Field(sa_type=TEXT)


records = SQLModel.metadata.tables["records"]

# The side tables, which `derived` describes and fills.
spellings = Table(
    "record_spellings",
    SQLModel.metadata,
    Column("field", TEXT, primary_key=True),
    Column("name_key", TEXT, primary_key=True),
    Column("digest", NUMBER, primary_key=True),
    Column("spelling", TEXT, nullable=False),
    Column("first_use", NUMBER, nullable=False),
    sqlite_with_rowid=False,
)
blocks = Table(
    "record_blocks",
    SQLModel.metadata,
    Column("field", TEXT, primary_key=True),
    Column("value", TEXT, primary_key=True),
    Column("block", NUMBER, primary_key=True),
    sqlite_with_rowid=False,
)

# Alembic's version table, under a name that also marks the database as ours.
version = Table(
    "threadgauge_version",
    SQLModel.metadata,
    Column("version_num", String(32), nullable=False),
    PrimaryKeyConstraint("version_num", name="threadgauge_version_pkc"),
)
