"""Results and selections name their property, a file can be taken back, and a specimen lost."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("results", sa.Column("property_name", sa.Text(), nullable=True))
    op.add_column("results", sa.Column("taken_back", sa.BigInteger(), nullable=True))
    for name in ("letter", "property_name", "end_point"):
        op.add_column("selections", sa.Column(name, sa.Text(), nullable=True))
    op.create_table(
        "mishaps",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("group_id", sa.Integer(), nullable=False),
        sa.Column("specimen", sa.Text(), nullable=False),
        sa.Column("fate", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_mishaps"),
        sa.ForeignKeyConstraint(["group_id"], ["groups.id"], name="fk_mishaps_group_id"),
    )
    op.create_index("ix_mishaps_group_id", "mishaps", ["group_id"])
