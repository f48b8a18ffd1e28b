"""A group can be planned to go in on a date, or some hours after its programme's first loading."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("groups", sa.Column("load_on", sa.BigInteger(), nullable=True))
    op.add_column("groups", sa.Column("load_after_hours", sa.Double(), nullable=True))
