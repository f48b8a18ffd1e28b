"""Settings that cannot be used, or that do not fit the groups in the ovens."""

from collections.abc import Sequence

from ovenroom.alerts.outbox import Message


def settings_mismatch(problems: Sequence[str]) -> Message:
    return Message("trouble", "The settings do not fit a running programme", "\n".join(problems))
