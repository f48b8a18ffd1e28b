"""Edits of the settings that would stop the watch, and renaming a chamber."""

import pytest

from ovenroom.lab import open_lab
from ovenroom.web.app import create_app
from tests.support.bench import polled_room

HELD = "the new settings are held back"
WHY = ("--why", "it is meant")
EDITS = {
    "cut short": lambda text: text.partition("[alerts]")[0],
    "renamed": lambda text: text.replace("name = 'b'\nbus", "name = 'c'\nbus"),
    "other temperature": lambda text: f"{text}celsius = 150\n",
    "off its bus": lambda text: text.rpartition("bus = 'b'")[0],
    "no channel": lambda text: text.replace("urls = ", "# "),
}


def health(box):
    with open_lab(box.room, box.clock) as lab:
        return create_app(lab).test_client().get("/health").json["problems"]


@pytest.mark.parametrize("restart", [False, True], ids=["running", "at the start"])
@pytest.mark.parametrize("edit", EDITS)
def test_settings_that_would_stop_the_watch_are_held_back(box, webhook, edit, restart):
    assert health(box) == []
    sound = box.path.read_text()
    if restart:
        box.stop()
    box.path.write_text(EDITS[edit](sound))
    if restart:
        box.start()
    box.ovens["b"] = 205
    box.run(100)
    assert (webhook.titles(), health(box)) == ([HELD, "b too hot (205.0 °C)"], [HELD])
    box.path.write_text(sound)
    box.run(30)
    assert (webhook.titles(), health(box)) == ([f"Over: {HELD}"], [])


def test_confirmed_settings_are_taken_up_and_unwatched_groups_stay_an_alarm(cli, box, webhook):
    assert "nothing to confirm" in cli.refused("confirm", "settings", *WHY)
    box.path.write_text(EDITS["renamed"](box.path.read_text()))
    box.run(50)
    cli("confirm", "settings", *WHY)
    box.run(50)
    assert list(box.room.chambers) == ["a", "c"]
    assert health(box) == ["b holds groups but is not watched"]
    beats = webhook.beats
    box.run(200)
    assert webhook.beats == beats


def test_with_no_group_inside_any_settings_are_taken_up_but_are_not_healthy(cli, box, webhook):
    cli("abandon", "pa66", *WHY)
    box.run(20)
    box.path.write_text(EDITS["cut short"](box.path.read_text()))
    box.run(50)
    beats = webhook.beats
    box.run(200)
    assert webhook.titles() == ["No more oven alerts will come to this address"]
    assert (health(box), webhook.beats) == (
        ["no oven is polled", "there is no alert channel"],
        beats,
    )


def test_a_chamber_is_renamed_with_its_history(cli, box, webhook):
    cli(
        "calibration",
        "add",
        "b",
        "--point",
        "200=200.5",
        "--certificate",
        "7",
        "--from",
        "2025-01-01",
    )
    box.ovens["b"] = 205
    box.run(100)
    box.ovens["b"] = box.ovens["c"] = 200
    box.run(300)
    logged = cli("readings", "export", "--chamber", "b").stdout
    assert "first change the name" in cli.refused("rename", "b", "c")
    box.path.write_text(EDITS["renamed"](box.path.read_text()))
    assert "has a record of its own" in cli.refused("rename", "b", "a")
    cli("rename", "b", "c")
    assert cli("readings", "export", "--chamber", "c").stdout == logged.replace(",b,", ",c,")
    webhook.titles()
    box.run(100)
    assert (webhook.titles(), health(box)) == ([], [])
    assert [one["chamber"] for one in cli.json("excursions") + cli.json("groups", "pa66")[:1]] == [
        "c"
    ] * 2
    box.ovens["c"] = 205
    box.run(100)
    assert webhook.titles() == ["c too hot (205.5 °C)"]


def test_an_oven_is_renamed_with_all_its_chambers(cli):
    def settings(name):
        chambers = "".join(f"[[ovens.chambers]]\nname = '{part}'\n" for part in "xy")
        cli.write("ovenroom.toml", f"{polled_room({})}[[ovens]]\nname = '{name}'\n{chambers}")

    settings("old")
    cli("out-of-service", "old/y")
    cli("calibration", "add", "old/x", "--point", "200=200.5", "--certificate", "7")
    settings("new")
    assert cli("rename", "old", "new").stdout == "Renamed old/x to new/x, old/y to new/y.\n"
    assert [one["in_service"] for one in cli.json("status")["chambers"]] == [True, False]


@pytest.mark.tampers
@pytest.mark.parametrize("left", ["", "[site]\ntimez", None], ids=["empty", "cut", "missing"])
def test_a_start_with_unusable_settings_goes_on_with_the_last_good_ones(box, webhook, left):
    box.stop()
    box.path.unlink()
    if left is not None:
        box.path.write_text(left)
    box.ovens["b"] = 205
    box.start()
    box.run(100)
    assert webhook.titles() == ["the settings cannot be used", "b too hot (205.0 °C)"]


def test_an_oven_that_loses_its_fixed_target_is_named(box, webhook):
    box.settings(chambers={"a": "", "b": ""})
    box.run(50)
    assert webhook.titles() == ["a: no fixed target is watched"]


def test_a_wider_band_is_no_all_clear(box, webhook):
    box.ovens["a"] = 187
    box.run(100)
    box.settings(chambers={"a": "celsius = 180\ntolerance = 20", "b": ""})
    box.run(400)
    assert webhook.titles() == ["a too hot (187.0 °C)", "Not watched any more: a too hot"]


def test_health_shows_an_alarm_that_the_database_cannot_take(box):
    box.database = "full"
    box.run(30)
    assert health(box) == ["the database cannot be used"]
