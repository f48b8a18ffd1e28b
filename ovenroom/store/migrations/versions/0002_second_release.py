"""From the first release's format to the second's."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    _alert_engine()
    _calibration_uncertainty()
    _several_properties()
    _issued_reports()
    _qualifications()
    _planned_loading()
    _packed_readings()


def _alert_engine() -> None:
    """Alarms have a number of their own and a level, and each message has a serial."""
    with op.batch_alter_table("alarms") as alarms:
        alarms.drop_constraint("fk_alarms_alert_id", type_="foreignkey")
        alarms.alter_column("alert_id", new_column_name="number")
        alarms.add_column(sa.Column("level", sa.Integer(), nullable=False, server_default="0"))
        alarms.add_column(sa.Column("celsius", sa.Double(), nullable=True))
    op.add_column("alerts", sa.Column("serial", sa.Text(), nullable=True))
    op.execute("UPDATE alerts SET serial = CAST(id AS TEXT)")
    op.create_index("ix_alerts_serial", "alerts", ["serial"])


def _calibration_uncertainty() -> None:
    """A calibration may state its uncertainty."""
    op.add_column("calibrations", sa.Column("uncertainty", sa.Double(), nullable=True))


def _several_properties() -> None:
    """Results and selections name their property, a file can be taken back, and a specimen lost."""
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


def _issued_reports() -> None:
    """Approved reports are kept as they were issued, and accounts may have two more rights."""
    for name in ("may_approve", "may_manage_accounts"):
        op.add_column("accounts", sa.Column(name, sa.Boolean(), nullable=True))
    op.create_table(
        "reports",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("programme_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("file", sa.Text(), nullable=False),
        sa.Column("approved_by", sa.Text(), nullable=False),
        sa.Column("approved_at", sa.BigInteger(), nullable=False),
        sa.Column("why", sa.Text(), nullable=True),
        sa.Column("last_entry", sa.Integer(), nullable=False),
        sa.Column("results", sa.JSON(), nullable=False),
        sa.Column("reservations", sa.JSON(), nullable=False),
        sa.Column("digests", sa.JSON(), nullable=False),
        sa.Column("pdf", sa.LargeBinary(), nullable=False),
        sa.Column("html", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_reports"),
        sa.ForeignKeyConstraint(
            ["programme_id"], ["programmes.id"], name="fk_reports_programme_id"
        ),
        sa.UniqueConstraint("programme_id", "revision", name="uq_reports_programme_id"),
    )


def _qualifications() -> None:
    """Chambers have dated qualifications."""
    op.create_table(
        "qualifications",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("chamber", sa.Text(), nullable=False),
        sa.Column("oven", sa.JSON(), nullable=False),
        sa.Column("certificate", sa.Text(), nullable=False),
        sa.Column("made", sa.BigInteger(), nullable=False),
        sa.Column("due", sa.BigInteger(), nullable=False),
        sa.Column("entered", sa.BigInteger(), nullable=False),
        sa.Column("celsius", sa.Double(), nullable=False),
        sa.Column("fluctuation", sa.Double(), nullable=True),
        sa.Column("difference", sa.Double(), nullable=True),
        sa.Column("ventilation", sa.Double(), nullable=True),
        sa.Column("time_constant", sa.Double(), nullable=True),
        sa.Column("basis", sa.Text(), nullable=True),
        sa.Column("void", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_qualifications"),
    )


def _planned_loading() -> None:
    """A group can be planned to go in on a date, or some hours after the first loading."""
    op.add_column("groups", sa.Column("load_on", sa.BigInteger(), nullable=True))
    op.add_column("groups", sa.Column("load_after_hours", sa.Double(), nullable=True))


def _packed_readings() -> None:
    """A table for packed readings. The service fills it afterwards, so this takes no time."""
    op.create_table(
        "blocks",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("day", sa.Integer(), nullable=False),
        sa.Column("sensor_id", sa.Integer(), nullable=False),
        sa.Column("first", sa.BigInteger(), nullable=False),
        sa.Column("last", sa.BigInteger(), nullable=False),
        sa.Column("count_of_readings", sa.Integer(), nullable=False),
        sa.Column("vouched", sa.Boolean(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_blocks"),
    )
    op.create_index("ix_blocks_day", "blocks", ["day", "sensor_id"])
    op.create_index("ix_blocks_vouched", "blocks", ["vouched"])
