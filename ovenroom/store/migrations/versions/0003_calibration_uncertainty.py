"""A calibration may state its uncertainty."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("calibrations", sa.Column("uncertainty", sa.Double(), nullable=True))
