"""Sends a test message through each channel, and knows when each last took one, or an alert.

The outcomes are kept in a file, since a test must work with no database, or with a broken one.
"""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from ovenroom.alerts import history
from ovenroom.alerts.channels import Channel, Outcome, Receipt, channels_of
from ovenroom.alerts.kinds import Key, Kind
from ovenroom.alerts.messages import signed
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.errors import InputError
from ovenroom.files.disk import write_whole
from ovenroom.settings.room import Room
from ovenroom.store.location import beside_database
from ovenroom.store.schema import DeliveryRow

log = logging.getLogger(__name__)


class Standing(NamedTuple):
    """`failure` is set only if the channel has taken nothing since."""

    name: str
    worked_at: float | None
    failure: str | None


class _Tested(NamedTuple):
    at: float
    failure: str | None
    passed_at: float | None


_FORMAT = TypeAdapter(dict[str, _Tested])


def send_tests(room: Room, now: float) -> dict[str, str | None]:
    """By each URL's name, why it did not take the message, or None if it did."""
    channels = channels_of(room)
    body = signed(room, "This channel works. Nothing needs doing.")
    message = Message(Tone.TEST, "Test from ovenroom", body)
    with ThreadPoolExecutor(8) as pool:
        receipts = list(pool.map(lambda channel: channel.send(message), channels))
    _remember(room, channels, receipts, now)
    reasons: dict[str, list[str]] = {channel.listed_as: [] for channel in channels}
    for channel, receipt in zip(channels, receipts, strict=True):
        if receipt.outcome != Outcome.SENT:
            whose = channel.name.removesuffix(channel.listed_as).replace(" of ", ": ")
            reasons[channel.listed_as].append(whose + receipt.reason)
    return {name: "; ".join(failures) or None for name, failures in reasons.items()}


def standings(room: Room, session: Session) -> list[Standing]:
    """One for each recipient. A URL that is changed begins again as untested."""
    tests = _recalled(room)
    newest = select(DeliveryRow.channel, func.max(DeliveryRow.at)).group_by(DeliveryRow.channel)
    delivered = dict(session.execute(newest).all())
    alarms = {Key.parse(alarm.key): alarm for alarm in history.active(session)}
    found = []
    for channel in channels_of(room):
        test = tests.get(channel.key)
        successes = (delivered.get(channel.key), test.passed_at if test else None)
        worked_at = max(filter(None, successes), default=None)
        alarm = alarms.get(Key(Kind.CHANNEL, channel.key))
        failure = None
        if test and test.failure and test.at >= (worked_at or 0):
            failure = test.failure
        elif alarm and alarm.raised >= (worked_at or 0):
            failure = "the service cannot get alerts through"
        found.append(Standing(channel.name, worked_at, failure))
    return found


def _remember(
    room: Room, channels: Sequence[Channel], receipts: Sequence[Receipt], now: float
) -> None:
    if not channels:
        return
    tests = _recalled(room)
    for channel, receipt in zip(channels, receipts, strict=True):
        if receipt.outcome == Outcome.SENT:
            tests[channel.key] = _Tested(now, None, now)
        else:
            before = tests.get(channel.key)
            tests[channel.key] = _Tested(now, receipt.reason, before.passed_at if before else None)
    try:
        write_whole(beside_database(room, "tested"), _FORMAT.dump_json(tests))
    except InputError as error:
        log.warning("%s; the set-up page will not know of this test", error)


def _recalled(room: Room) -> dict[str, _Tested]:
    try:
        return _FORMAT.validate_json(beside_database(room, "tested").read_bytes())
    except (InputError, OSError, ValidationError):
        return {}
