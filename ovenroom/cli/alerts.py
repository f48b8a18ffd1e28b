"""Commands that list and answer alerts, and test the channels that carry them."""

import time

import click

from ovenroom.alerts import answers, history, shelf
from ovenroom.alerts.alarms import LONGEST_SHELF_HOURS
from ovenroom.cli.common import (
    Number,
    by_option,
    confirm,
    emit,
    exit_if,
    json_option,
    one_line_option,
    why_option,
)
from ovenroom.cli.room import the_lab, the_room
from ovenroom.reports.blocks import Table, Text
from ovenroom.reports.room_json import alarm_json


@click.group()
def alerts() -> None:
    """What needs attention, and the channels that tell of it."""


@alerts.command("list")
@json_option
def list_alerts(as_json: bool) -> None:
    """List what needs attention."""
    with the_lab() as lab, lab.store.read() as session:
        found = history.active(session)
        over = history.over_but_shelved(session, lab.clock.now())
        numbers = {alarm: shelf.number_of(session, alarm) for alarm in (*found, *over)}
    rows = [(str(numbers[one] or "–"), one.text, history.standing(lab, one)) for one in found]
    table = Table((">No.", "What", "State"), rows) if rows else Text("Nothing needs attention.")
    notes = [
        Text(
            f"Alert {numbers[one]} ({history.headline(one)}) is over, but is "
            f"{history.standing(lab, one)}."
        )
        for one in over
    ]
    emit(as_json, [alarm_json(lab, one, numbers[one]) for one in found], [table, *notes])


@alerts.command()
@click.argument("numbers", type=int, nargs=-1, required=True)
@one_line_option("--cause", help="Why it happened, for the record.")
@one_line_option("--action", help="What was done, for the record.")
@by_option
@json_option
def ack(
    numbers: tuple[int, ...], cause: str | None, action: str | None, who: str, as_json: bool
) -> None:
    """Say that you are dealing with these alerts. They are then not escalated.

    A cause and what was done can also be added later, even once the alert is over.
    """
    with the_lab() as lab:
        confirm(as_json, *answers.acknowledge(lab, numbers, who, cause or "", action or ""))


@alerts.command()
@click.argument("number", type=int)
@click.option(
    "--hours", type=Number(0, LONGEST_SHELF_HOURS), required=True, help="0 ends the silence."
)
@why_option
@by_option
@json_option
def shelve(number: int, hours: float, why: str, who: str, as_json: bool) -> None:
    """Silence an alert for a time. It comes back if the trouble is still there."""
    with the_lab() as lab:
        confirm(as_json, answers.shelve(lab, number, hours, why, who))


@alerts.command()
@json_option
def test(as_json: bool) -> None:
    """Send a test message through each channel, and say which took it."""
    from ovenroom.alerts.channel_tests import send_tests

    failures = send_tests(the_room(), time.time())
    data = [{"channel": name, "sent": not why, "reason": why} for name, why in failures.items()]
    rows = [(name, f"FAILED: {why}" if why else "sent") for name, why in failures.items()]
    emit(as_json, data, [Table((), rows) if rows else Text("[alerts] has no urls.", "warning")])
    exit_if(not failures or any(failures.values()))
