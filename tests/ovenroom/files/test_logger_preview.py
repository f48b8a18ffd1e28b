"""The dry run, and the warnings about a log that does not fit the room."""

from datetime import UTC, datetime

import pytest

from ovenroom.chambers import imports
from tests.support.bench import START, bench, polled_room


def write_log(cli, values, start=START):
    rows = [
        f"{datetime.fromtimestamp(start + 60 * n + 3, UTC):%Y-%m-%d %H:%M:%S},{value}\n"
        for n, value in enumerate(values)
    ]
    return cli.write("log.csv", "Time,a (°C)\n" + "".join(rows))


@pytest.mark.sqlite
def test_a_dry_run_shows_what_would_be_stored_and_stores_nothing(cli, monkeypatch):
    monkeypatch.setattr(imports, "_BATCH", 4)
    cli.write("ovenroom.toml", polled_room({"a": "celsius = 180"}))
    file = write_log(cli, [180, 180.4, 25, 179.8, "OPEN", 180.1, 180.2])
    cli("readings", "imports")
    before = (cli.folder / "ovenroom.db").read_bytes()
    shown = cli.json("readings", "import", file, "--dry-run")
    assert shown["chambers"] == [
        {
            "chamber": "a",
            "readings": 7,
            "new": 7,
            "differing": 0,
            "from": "2025-06-15T15:06:43+00:00",
            "to": "2025-06-15T15:12:43+00:00",
            "every_seconds": 60,
            "faults": 1,
            "min": 25,
            "median": 180,
            "max": 180.4,
            "apart": 1,
            "furthest": [{"at": "2025-06-15T15:08:43+00:00", "celsius": 25}],
        }
    ]
    assert shown["timezone"] == "UTC"
    assert shown["warnings"] == []
    text = cli("readings", "import", file, "--dry-run").stdout
    assert 'column B ("a (°C)"), in °C' in text
    assert "25.0 °C on Sun 2025-06-15 15:08" in text
    assert (cli.folder / "ovenroom.db").read_bytes() == before
    assert cli.json("readings", "import", file)["import"] == 1
    assert cli.json("readings", "import", file, "--dry-run")["chambers"][0]["new"] == 0


@pytest.mark.parametrize("dry_run", [["--dry-run"], []])
@pytest.mark.parametrize(
    ("polled", "logged", "contradicts", "is_far"),
    [(180, 181, False, False), (180, 187, True, False), (150, 150, False, True)],
)
def test_a_log_is_held_against_the_room(cli, dry_run, polled, logged, contradicts, is_far):
    with bench(cli, polled_room({"a": "celsius = 180"})) as room:
        room.feed([{"a": polled}] * 30, flush=False)
        room.stop()
    said = cli("readings", "import", write_log(cli, [logged] * 5), *dry_run).stderr
    assert ("contradicts the polled readings" in said) == contradicts
    assert ("from the chamber's target" in said) == is_far
