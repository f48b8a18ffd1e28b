"""The past is judged by the settings of its time."""

from datetime import datetime, timedelta

import pytest

from tests.support.command import ago
from tests.support.data import programme


def settings(cli, site="", celsius=180):
    cli.write("ovenroom.toml", f"[site]\n{site}\n[[ovens]]\nname = 'o'\ncelsius = {celsius}")


@pytest.fixture
def room(cli):
    """A group of 10 h that was 20 K too hot for 10 minutes, and came out 30 minutes late."""
    settings(cli)
    cli(
        "start",
        cli.write(
            "p.toml", programme(end_point=50, more="[[schedule]]\nhours = 10\ncelsius = [180]")
        ),
    )
    start = datetime.fromisoformat(ago(20))
    rows = [f"{start + timedelta(minutes=n)},{200 if 60 <= n < 70 else 180}" for n in range(700)]
    cli("readings", "import", cli.write("log.csv", "\n".join(["time,o", *rows])))
    cli("load", "pa66", "--at", start.isoformat())
    cli("withdraw", "pa66", "--celsius", 180, "--at", (start + timedelta(hours=10.5)).isoformat())
    return cli


def flags(cli):
    return [text[:14] for text in cli.json("groups", "pa66")[0]["flags"]]


def test_looser_settings_excuse_nothing_that_has_happened(room):
    before = room.json("compliance")
    assert flags(room) == ["withdrawn 30 m", "overheated by "]
    settings(room, "excursion_delay_seconds = 3600\nwithdrawal_window_percent = 10", celsius=200)
    for turn in range(2):  # Before the change is on record, and after.
        assert (flags(room), room.json("compliance")) == (
            ["withdrawn 30 m", "overheated by "],
            before,
        )
        room("accounts", "token", f"any action {turn}")


def test_a_group_that_is_not_yet_due_gets_the_new_window(cli):
    settings(cli)
    cli(
        "start",
        cli.write(
            "p.toml", programme(end_point=50, more="[[schedule]]\nhours = 10\ncelsius = [180]")
        ),
    )
    cli("load", "pa66")
    settings(cli, "withdrawal_window_percent = 10")
    group = cli.json("groups", "pa66")[0]
    slack = datetime.fromisoformat(group["withdraw_by"]) - datetime.fromisoformat(group["due"])
    assert slack == timedelta(hours=1)


@pytest.mark.tampers
def test_a_room_of_format_0001_has_its_past_settings_in_words(room):
    room.sql("DELETE FROM notes WHERE key = 'limits'")
    note = '{"site, excursion_delay_seconds": 3600.0, "site, withdrawal_window_percent": 10.0}'
    room.sql(f"INSERT INTO notes VALUES ('settings', '{note}')")
    room.sql("UPDATE audit SET action = 'settings' WHERE action IN ('start', 'withdraw')")
    changes = "site, excursion_delay_seconds: 3600.0, was 300, "
    changes += "site, withdrawal_window_percent: 10.0, was 1"
    room.sql(f"UPDATE audit SET text = 'The settings changed. {changes}' WHERE text > 'With'")
    settings(room, "excursion_delay_seconds = 3600\nwithdrawal_window_percent = 10")
    assert flags(room) == ["withdrawn 30 m", "overheated by "]
    assert "past settings was altered" in room("verify", code=1).stdout
