"""What was released keeps working: its stored rooms, and every name that a script may use."""

import hashlib
import inspect
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel
from pytest import approx

import analysis
from daq.profile import Profile, shipped_names
from ovenroom.lab import open_lab
from ovenroom.settings.programme import Programme
from ovenroom.settings.room import load_room
from ovenroom.settings.room_file import RoomFile
from ovenroom.web.app import create_app
from tests.support.command import every_command
from tests.support.data import EXAMPLES

HERE = Path(__file__).parent
QUERIES = (
    "status", "excursions", "compliance", "check", "verify", "probe", "groups short",
    "results show annex-g", "alerts list", "gaps list", "readings imports", "calibration list",
    "accounts list", "plan programme.toml", "ti annex-g.ftd --celsius 170",
    "rte annex-g.ftd annex-g.ftd --ate 170", "repeatability annex-g.ftd annex-g.ftd",
    "project --ti 150 --hic 10 --hours 5000", "report short --out r.html", "programmes",
)  # fmt: skip


@pytest.fixture
def room(cli):
    return stored_room(cli, "0001")


def stored_room(cli, folder):
    """Never rewrite these files. A later format gets a folder of its own."""
    cli.write("ovenroom.toml", (HERE / folder / "ovenroom.toml").read_text())
    with closing(sqlite3.connect("released.db")) as old:
        old.executescript((HERE / folder / "ovenroom.sql").read_text())
    if cli.postgres:
        cli("restore", "released.db")
    else:
        shutil.move("released.db", "ovenroom.db")
    return cli


def test_a_room_of_the_first_release_opens_whole(room):
    assert room.json("verify")["days"] == 3
    index = room.json("results", "show", "annex-g")["materials"]["Annex G"]
    assert index["statement"] == "TI (HIC): 190.6 (8.8)"
    # 22 h at 101 °C and 2 h at 110 °C, after a correction of 0.5 K.
    [group] = room.json("groups", "short")
    assert (group["exposure"]["in_band"], group["exposure"]["above"]) == approx((22, 2))
    assert [one["peak"] for one in room.json("excursions") if one["kind"] == "above"] == [110]
    assert room("readings", "export").stdout.count(",polled,") == 36 + 2


def test_its_seals_hold_once_its_days_are_packed(room):
    before = room("readings", "export").stdout
    assert room.json("compact")["readings"] > 36
    assert (room.json("verify")["days"], room("readings", "export").stdout) == (4, before)


def test_its_open_alarms_and_its_settings_come_along(room):
    with closing(sqlite3.connect(":memory:")) as old:
        old.executescript((HERE / "0001/ovenroom.sql").read_text())
        alarms = old.execute("SELECT key, alert_id FROM alarms ORDER BY id").fetchall()
        [(messages,)] = old.execute("SELECT count(*) FROM alerts")
    assert [tuple(row) for row in room.sql("SELECT key, number FROM alarms ORDER BY id")] == alarms
    assert (len(alarms) > 0, room.sql("SELECT count(serial) FROM alerts")[0][0]) == (True, messages)


def test_a_room_of_the_second_release_opens_whole(cli):
    """Its days are packed, and its report is issued."""
    stored_room(cli, "0002")
    assert cli.json("verify")["days"] == 11
    # 78, 79, 80 and 81 of an initial 100; the fifth specimen was lost.
    [retention] = cli.json("results", "show", "job")["retention"]
    assert (retention["n"], retention["percent"]) == (4, 79.5)
    readings = cli("readings", "export").stdout
    assert (readings.count(",polled,100.125,"), readings.count(",o1,150,")) == (33, 171)
    assert [one["peak"] for one in cli.json("excursions")] == [110]
    assert [one["fluctuation"] for one in cli.json("qualification", "list")] == [0.8]
    assert len(cli.json("events", "--search", "relay stuck")) == 1
    [issued] = cli.json("reports", "job")
    cli("report", "job", "--revision", 1, "--out", "issued.pdf")
    assert hashlib.sha256(Path("issued.pdf").read_bytes()).hexdigest() == issued["sha256"]


@pytest.mark.sqlite
def test_no_released_name_is_gone(room):
    released, found = set((HERE / "names.txt").read_text().splitlines()), set(_names(room))
    assert sorted(released - found) == []
    assert sorted(found - released) == [], "these are promises too: add them to names.txt"


def _names(cli):
    for words, flags, _ in every_command():
        yield (name := f"ovenroom {words}".strip())
        yield from (f"{name} {flag}" for flag in flags)
    for title, model in (("room", RoomFile), ("programme", Programme), ("profile", Profile)):
        yield from _keys(f"{title} file: ", model)
    yield from (f"profile: {name}" for name in shipped_names())
    for name in analysis.__all__:
        yield f"analysis.{name}"
        if inspect.isfunction(found := getattr(analysis, name)):
            yield from (f"analysis.{name}: {key}" for key in inspect.signature(found).parameters)
    with open_lab(load_room(cli.folder / "ovenroom.toml")) as lab:
        yield from (f"route: {rule}" for rule in create_app(lab).url_map.iter_rules())
    shutil.copy(EXAMPLES / "annex-g.ftd", ".")
    shutil.copy(EXAMPLES.parent / "config/programme.toml", ".")
    for query in QUERIES:
        keys = sorted(set(_json_keys(cli.json(*query.split(), code=None))))
        yield from (f"JSON of {query.split(' --')[0]}: {key}" for key in keys)


def _keys(place, kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        for key, field in kind.model_fields.items():
            yield place + key
            yield from _keys(f"{place}{key}.", field.annotation)
    for part in get_args(kind):
        yield from _keys(place, part)


def _json_keys(content):
    for key, value in content.items() if isinstance(content, dict) else ():
        yield key
        yield from _json_keys(value)
    for item in content if isinstance(content, list) else ():
        yield from _json_keys(item)
