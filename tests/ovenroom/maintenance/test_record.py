"""The audit trail, backups, and a box that misbehaves."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from sqlalchemy import event

from ovenroom.programmes import planning, visits
from ovenroom.recording import backlog, spool
from ovenroom.service import database_care
from ovenroom.service.backup_schedule import BackupSchedule
from ovenroom.service.database_care import DatabaseCare
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from ovenroom.store.database import StoreError
from ovenroom.store.engines import PAGE_BYTES
from tests.support.bench import bench, polled_room
from tests.support.data import programme

FINE = {"a": 180.0, "b": 200.0}


@pytest.fixture
def room(cli):
    """Three days of readings, an excursion, an import, a tested group and an ageing one."""
    settings = polled_room({"a": "celsius = 180", "b": "celsius = 200"}, more="[backups]\nkeep = 2")
    with bench(cli, settings) as room:
        care, schedule = DatabaseCare(room.engine, room.recorder), BackupSchedule(room.engine)

        def keep(lab=room.lab):
            care.run(lab)
            schedule.run(lab)
            room.alerting.run()

        room.keep = keep
        text = programme(end_point=50, more="[[schedule]]\nhours = 72\ncelsius = [180, 200]")
        planning.start(room.lab, load_programme(cli.folder / cli.write("p.toml", text)), "t")
        visits.load(room.lab, "pa66", visits.Filter(), None, "t")
        room.feed([FINE | {"a": 185}] * 3 + [FINE] * 861, 300, flush=False)
        visits.withdraw(room.lab, "pa66", visits.Filter(celsius=180), None, "t")
        cli("results", "add", "pa66", cli.write("r.csv", "group,value\nA-72-180,61\nA-72-180,62"))
        cli(
            "readings",
            "import",
            cli.write("log.csv", "time,b\n2025-06-01 10:00,200\n2025-06-01 10:05,201"),
        )
        room.keep()
        room.keep()
        yield room


def count(cli):
    return cli("readings", "export").stdout.count("\n") - 1


@pytest.mark.tampers
@pytest.mark.parametrize(
    ("statement", "named"),
    [
        (
            "UPDATE results SET value = 70 WHERE id = 2",
            "result 2 (group A-72-180 of pa66) was altered",
        ),
        ("DELETE FROM results WHERE id = 1", "result 1 was removed"),
        (
            "INSERT INTO results (group_id, entered, value, source) VALUES (1, 9, 9, '')",
            "added without",
        ),
        (
            "UPDATE stays SET loaded = loaded - 1 WHERE id = 2",
            "(group A-72-200 of pa66) was altered",
        ),
        ("UPDATE audit SET who = 'another' WHERE id = 2", 'Audit entry 2 (load, by "another")'),
        ("DELETE FROM audit WHERE id = 2", "or the one before it was removed"),
        (
            "DELETE FROM audit WHERE id = (SELECT max(id) FROM audit)",
            "newest audit entries were removed",
        ),
        (
            "UPDATE readings SET millicelsius = 180000 WHERE millicelsius = 185000",
            "a for 2025-06-15 (UTC) was altered",
        ),
        ("DELETE FROM readings WHERE millicelsius = 201000", "b for 2025-06-01 (UTC) was altered"),
        (
            "INSERT INTO readings VALUES (1700000000000, 1, 180000, NULL)",
            "a for 2023-11-14 (UTC) was added",
        ),
        ("DELETE FROM excursions", "excursion 1 was removed"),
    ],
)
def test_verify_names_what_was_altered(cli, room, statement, named):
    assert cli.json("verify")["days"] == 4
    cli.sql(statement)
    assert named in cli("verify", code=1).stdout


@pytest.mark.parametrize("step", [-2 * 86_400, -2400, 3 * 3600])
def test_a_clock_step_loses_nothing_and_is_in_the_report(cli, room, step):
    before = count(cli)
    room.lab.clock.step(step)
    room.feed([FINE] * 20, 300)
    assert (count(cli), cli.json("verify")["ok"]) == (before + 40, True)
    room.keep()
    assert f"The clock stepped {'back' if step < 0 else 'forward'}" in room.titles()
    cli("report", "pa66", "--out", "r.html")
    assert "A-72-200 may be out by as much" in (cli.folder / "r.html").read_text()


def test_booting_with_yesterdays_time(room):
    room.lab.clock.step(-86_400)
    room.restart()
    assert room.titles()[-1] == "The clock stepped back"


def test_a_backup_restores_and_the_old_database_is_kept(cli, room):
    before = cli.json("groups", "pa66")[0], count(cli)
    cli("backup", "copy.db")
    assert "already exists" in cli.refused("backup", "copy.db")
    cli("abandon", "pa66", "--why", "a mistake")
    room.lab.store.close()
    assert "not a sound backup" in cli.refused("restore", "r.csv")
    kept = cli.json("restore", "copy.db")["kept"]
    assert (cli.json("groups", "pa66")[0], count(cli)) == before
    cli("withdraw", "pa66", "--celsius", 200)
    room.recorder = None
    room.restart()
    assert [title for title in room.titles() if title.startswith("Gap")] == []
    with closing(sqlite3.connect(kept)) as old:
        assert old.execute("SELECT state FROM programmes").fetchall() == [("abandoned",)]


def test_backups_are_made_on_schedule_and_rotated(cli, room):
    cli.write("backups/mine.db", "")
    for _ in range(6):
        room.wait(12 * 3600)
        room.keep()
    names = sorted(path.name for path in (cli.folder / "backups").iterdir())
    assert names == ["mine.db", "ovenroom-20250620T150640Z.db", "ovenroom-20250621T150640Z.db"]


def test_a_new_backup_folder_is_tried_at_once(cli, room):
    settings = cli.folder / "ovenroom.toml"
    text = settings.read_text()
    for folder in ("unmounted/usb", "usb"):
        settings.write_text(text.replace("keep = 2", f"folder = '{folder}'"))
        room.keep(replace(room.lab, room=load_room(settings)))
    assert room.titles()[-2:] == [
        "the backup has failed",
        "Over: the backup has failed",
    ]
    assert len([*(cli.folder / "usb").iterdir()]) == 1


def test_a_failed_backup_and_a_filling_disk_are_reported(cli, room, monkeypatch):
    (cli.folder / "backups").rename("elsewhere")
    cli.write("backups", "a file")
    monkeypatch.setattr(database_care, "LEAST_FREE_BYTES", 10**18)
    room.wait(86_400)
    room.keep()
    assert any("the disk is nearly full; the backup has failed" in t for t in room.titles())


@pytest.mark.sqlite
def test_a_full_disk(cli, room, monkeypatch):
    def limit(connection, _):
        connection.execute("PRAGMA max_page_count = 1")

    def feed(sweeps):
        for _ in range(sweeps):
            with pytest.raises(StoreError, match="full"):
                room.feed([FINE | {"b": 230}] * 300, flush=False)

    monkeypatch.setattr(spool, "MOST_BYTES", -1)
    monkeypatch.setattr(backlog, "MOST_IN_MEMORY", 1000)
    monkeypatch.setattr("ovenroom.service.alerting._PATIENCE_SECONDS", 0)
    before, engine, told = count(cli), room.lab.store._engine, len(room.alerts())
    engine.dispose()
    event.listen(engine, "connect", limit)
    feed(3)
    room.alerting.step()
    event.remove(engine, "connect", limit)
    engine.dispose()
    room.recorder.flush()
    room.alerting.run()
    assert count(cli) == before + 1000
    hot, full, *_, over = [alert for alert in room.alerts()[told:] if alert.kind != "reminder"]
    assert (hot.title, full.title) == ("b too hot (230.0 °C)", "the database cannot be used")
    assert "800 polls could not be kept" in over.body


@pytest.mark.sqlite
def test_a_reader_that_holds_the_log_open(room, monkeypatch):
    monkeypatch.setattr(database_care, "LARGEST_WAL_BYTES", 10_000)
    with closing(sqlite3.connect("ovenroom.db")) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT count(*) FROM readings")
        room.feed([FINE] * 9)
        room.keep()
        assert room.titles()[-1] == "the database is held open"
    room.keep()
    assert room.titles()[-1] == "Over: the database is held open"


@pytest.mark.sqlite
@pytest.mark.tampers
@pytest.mark.parametrize("table", ["readings", "groups", "sqlite_schema"])
def test_a_damaged_page(cli, room, table):
    before = count(cli)
    [(page,)] = cli.sql(
        f"SELECT max(pageno) FROM dbstat WHERE name = '{table}' AND pagetype = 'leaf'"
    )
    room.lab.store.close()
    with (cli.folder / "ovenroom.db").open("r+b") as file:
        file.seek((page - 1) * PAGE_BYTES)
        file.write(b"\xff" * PAGE_BYTES)
    assert not cli.json("verify", code=1)["ok"]
    room.wait(86_400)
    room.keep()
    room.feed([FINE] * 5)
    assert "The database was damaged" in room.titles()
    assert len(list(cli.folder.glob("ovenroom.db.damaged-*[0-9]"))) == 1
    assert (count(cli), len(cli.json("due"))) == (before + 10, 1)
    # With no table readable, nobody can know that the backup was up to date.
    assert bool(cli.json("verify", code=None)["problems"]) == (table == "sqlite_schema")


@pytest.mark.sqlite
@pytest.mark.parametrize("from_the_end", [0, 2])
def test_readings_that_damage_destroys_stay_on_record(cli, room, from_the_end):
    room.feed([FINE] * 400, flush=False)  # since the last backup
    before = count(cli)
    pages = "SELECT pageno FROM dbstat WHERE name = 'readings' AND pagetype = 'leaf' ORDER BY path"
    [page] = cli.sql(pages)[-1 - from_the_end]
    room.lab.store.close()
    with (cli.folder / "ovenroom.db").open("r+b") as file:
        file.seek((page - 1) * PAGE_BYTES)
        file.write(b"\xff" * PAGE_BYTES)
    room.lab.store.has_met_damage = True
    room.keep()
    assert (count(cli) < before, "the record has lost data" in room.titles()) == (True, True)
    [problem] = cli.json("verify", code=1)["problems"]
    assert "destroyed readings from Wed 2025-06-18 1" in problem
    cli("confirm", "loss", "--why", "the disk was replaced")
    assert cli.json("verify")["losses"] == [problem]
