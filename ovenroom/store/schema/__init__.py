"""The tables."""

from ovenroom.store.schema.base import Base
from ovenroom.store.schema.ovens import (
    CalibrationRow,
    ErrandRow,
    ExcursionRow,
    ImportRow,
    LatestRow,
    OutageRow,
    ReadingRow,
    ReasonRow,
    RestRow,
    RulingRow,
    SensorRow,
    SummaryRow,
)
from ovenroom.store.schema.programmes import (
    GroupRow,
    ProgrammeRow,
    ResultRow,
    SelectionRow,
    StayRow,
)
from ovenroom.store.schema.record import (
    AccountRow,
    AlarmRow,
    AlertRow,
    AnnouncementRow,
    AuditRow,
    DeliveryRow,
    LoginRow,
    NoteRow,
)

__all__ = [
    "AccountRow",
    "AlarmRow",
    "AlertRow",
    "AnnouncementRow",
    "AuditRow",
    "Base",
    "CalibrationRow",
    "DeliveryRow",
    "ErrandRow",
    "ExcursionRow",
    "GroupRow",
    "ImportRow",
    "LatestRow",
    "LoginRow",
    "NoteRow",
    "OutageRow",
    "ProgrammeRow",
    "ReadingRow",
    "ReasonRow",
    "RestRow",
    "ResultRow",
    "RulingRow",
    "SelectionRow",
    "SensorRow",
    "StayRow",
    "SummaryRow",
]
