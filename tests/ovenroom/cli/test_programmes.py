"""Listing the room's programmes."""

from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app
from tests.support.data import offline_room, programme


def test_a_new_room_has_no_programmes(cli):
    cli.write("ovenroom.toml", offline_room())
    assert cli("programmes").stdout == "No programmes.\n"
    assert cli.json("programmes") == []


def test_programmes_are_listed_oldest_first_as_the_feed_lists_them(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("first.toml", programme()))
    cli("abandon", "pa66", "--why", "Wrong batch.")
    cli("start", cli.write("second.toml", programme().replace("pa66", "[red]again")))
    expected = [
        {"id": 1, "name": "pa66", "state": "abandoned"},
        {"id": 2, "name": "[red]again", "state": "running"},
    ]
    assert cli.json("programmes") == expected
    rows = [line.split() for line in cli("programmes").stdout.splitlines()[-2:]]
    assert rows == [["1", "pa66", "abandoned"], ["2", "[red]again", "running"]]
    with open_lab(load_room(cli.folder / "ovenroom.toml")) as lab:
        assert create_app(lab).test_client().get("/api/programmes").json == expected


def test_without_settings_it_says_how_to_make_them(cli):
    assert "ovenroom init" in cli.refused("programmes")
