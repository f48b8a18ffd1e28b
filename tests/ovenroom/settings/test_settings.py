import re

import pytest

from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from tests.support.command import ROOT
from tests.support.data import programme

pytestmark = pytest.mark.sqlite

ROOM = """
[site]
name = "Prüflabor"
timezone = "Europe/Berlin"
poll_seconds = 10

[alerts]
urls = ["json://user:hunter2@127.0.0.1/x"]

[[buses]]
name = "line"
protocol = "modbus-rtu"
device = "no-such-port"

[[ovens]]
name = "one"
bus = "line"
unit = 1
profile = "eurotherm-3200"
celsius = 180

[[ovens]]
name = "block"
bus = "line"
unit = 2
tolerance = 3

[[ovens.chambers]]
name = "a"
temperature = { address = 100, scale = 0.1 }

[[ovens.chambers]]
name = "b"
tolerance = 1
temperature = { address = 102, type = "float32" }
"""


@pytest.mark.parametrize("path", sorted((ROOT / "config").glob("*.toml")), ids=lambda p: p.name)
def test_the_examples_load(path):
    if path.name.startswith("programme"):
        assert load_programme(path).groups()
    else:
        assert load_room(path).chambers


def test_init_gives_a_room_that_holds_its_programme(cli):
    cli("init")
    assert "10 chambers" in cli("check").stdout
    assert all(g["chamber"] for g in cli.json("plan", "programme.toml")["groups"] if g["hours"])
    assert sorted(path.name for path in cli.folder.iterdir()) == ["ovenroom.toml", "programme.toml"]
    assert "already exists" in cli.refused("init")


def test_chambers_inherit_from_their_oven(cli):
    room = load_room(cli.folder / cli.write("ovenroom.toml", ROOM))
    found = {name: (c.tolerance, c.sensor.unit) for name, c in room.chambers.items()}
    assert found == {"one": (2, 1), "block/a": (3, 2), "block/b": (1, 2)}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_settings_saved_on_windows(cli, encoding):
    name = cli.write("ovenroom.toml", ROOM.replace("\n", "\r\n").encode(encoding))
    assert load_room(cli.folder / name).site.name == "Prüflabor"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "poll_seconds",
            "pol_seconds",
            'site, pol_seconds: unknown key; did you mean "poll_seconds"',
        ),
        (
            "poll_seconds = 10",
            "poll_seconds = 0",
            "poll_seconds: must be greater than or equal to 0.1",
        ),
        ("poll_seconds = 10", "poll_seconds = nan", "poll_seconds: must be a finite number"),
        ("poll_seconds = 10", "poll_seconds = 0,5", "line 5.*decimal point"),
        ("poll_seconds = 10", 'database = "nowhere/x.db"', "database: there is no folder"),
        ("Europe/Berlin", "Europe/Berln", 'timezone: .*did you mean "Europe/Berlin"'),
        ('"Prüflabor"', "“Prüflabor”", "line 3.*straight quotes"),
        ("celsius = 180", 'celsius = "180"', 'ovens "one", celsius: must be a number'),
        ("celsius = 180", "celsius = true", 'ovens "one", celsius: must be a number'),
        ("celsius = 180", "celsius = 180\nmax_celsius = 150", "above max_celsius"),
        ("scale = 0.1", "scal = 0.1", 'ovens "block", chambers "a", temperature, scal: unknown'),
        ("modbus-rtu", "modbus", 'buses "line", protocol: must be'),
        ("modbus-rtu", "modbus-tcp", 'buses "line": modbus-tcp needs host'),
        ('bus = "line"\nunit = 1', 'bus = "lines"', 'no bus "lines"; did you mean "line"'),
        ('bus = "line"\nunit = 1', "unit = 1", 'ovens "one": profile is set, but bus is missing'),
        ("unit = 1", "unit = 0", "unit: must be 1 to 254"),
        ("eurotherm-3200", "eurotherm3200", 'did you mean "eurotherm-3200"'),
        ('profile = "eurotherm-3200"', "", "needs a profile or a temperature"),
        ("celsius = 180", "channel = 2", "channel: must be at most 1"),
        ('name = "block"', 'name = "one"', 'two ovens are called "one"'),
        ("address = 102", "address = 100", 'same temperature as "block/a"'),
        ("json://user", "nonsense://user", r"urls: channel 1 \(nonsense\) is not a valid"),
        ('["json://user:hunter2@127.0.0.1/x"]', '"json://user:hunter2@x"', "urls: must be a list"),
        ('127.0.0.1/x"]', "127.0.0.1/x]", "line 8"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(cli, old, new, message):
    assert old in ROOM
    cli.write("ovenroom.toml", ROOM.replace(old, new, 1))
    said = cli.refused("check")
    assert re.search(f"ovenroom.toml: .*{message}", said), said
    assert "hunter2" not in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (programme(end_point='"half"'), "property, end_point"),
        (programme(end_point='"100%"'), "cannot be an end-point"),
        (programme(more="expected_hik = 9"), 'did you mean "expected_hic"'),
        (programme(more="ate = 130"), "an RTE test has one control"),
        (programme(top="specimens = 0"), "specimens: must be greater"),
        (programme(more="[[schedule]]\nhours = 5\ncelsius = [1, 1]"), "two temperatures"),
        ('name = "x"\n[[materials]]\nname = "M"\nexpected_ti = 99', "property: missing"),
    ],
)
def test_a_wrong_programme_is_refused_by_name(cli, text, message):
    said = cli.refused("plan", cli.write("p.toml", text))
    assert "p.toml" in said
    assert message in said


def test_ati_is_another_spelling_of_ate(cli):
    text = programme(more='[[materials]]\nname = "old"\nexpected_ti = 130\nati = 130')
    assert load_programme(cli.folder / cli.write("p.toml", text)).control().ate == 130


def test_where_the_settings_are_looked_for(cli, monkeypatch):
    assert "ovenroom init" in cli.refused("status")
    assert "missing.toml: cannot read it" in cli.refused("--config", "missing.toml", "status")
    (cli.folder / "room").mkdir()
    monkeypatch.setenv("OVENROOM_CONFIG", cli.write("room/r.toml", ROOM))
    assert cli.json("status")["running"] is False
    assert (cli.folder / "room/ovenroom.db").exists()
