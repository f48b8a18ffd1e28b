"""Alarms have a number of their own and a level, and each message has a serial."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    with op.batch_alter_table("alarms") as alarms:
        alarms.drop_constraint("fk_alarms_alert_id", type_="foreignkey")
        alarms.alter_column("alert_id", new_column_name="number")
        alarms.add_column(sa.Column("level", sa.Integer(), nullable=False, server_default="0"))
        alarms.add_column(sa.Column("celsius", sa.Double(), nullable=True))
    op.add_column("alerts", sa.Column("serial", sa.Text(), nullable=True))
    op.execute("UPDATE alerts SET serial = CAST(id AS TEXT)")
    op.create_index("ix_alerts_serial", "alerts", ["serial"])
