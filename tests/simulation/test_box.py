"""The database, the disk and the clock fail."""

import os
import shutil

import pytest

from ovenroom.maintenance import backup_disk
from ovenroom.programmes import corrections, visits
from ovenroom.programmes.filters import Filter
from ovenroom.recording import spool
from ovenroom.store.sqlite_files import scheduled_backups

WHY = ("--why", "it is meant")
MISSING = "the room's record is missing"
HOUR = 3600


def delete_database(cli):
    for path in cli.folder.glob("ovenroom.db*"):
        if path.suffix != ".lock":
            path.unlink()


def daily(box, days):
    for _ in range(days):
        box.stop()
        box.run(24 * HOUR)
        box.start()
        box.run(20)


@pytest.mark.parametrize("fault", ["away", "full", "hanging"])
def test_without_the_database_all_goes_on(cli, box, webhook, fault):
    box.database = fault
    for celsius, seconds in ((185, 100), (180, 300), (250, 100)):
        box.ovens["a"] = celsius
        box.run(seconds)
    assert webhook.titles() == [
        "the database cannot be used",
        "a too hot (185.0 °C)",
        "a back in band",
        "a too hot (250.0 °C)",
    ]
    box.database = "up"
    box.run(30)
    assert webhook.titles() == ["Over: the database cannot be used"]
    assert [alarm["id"] for alarm in cli.json("alerts", "list")] == [3]
    assert [one["peak"] for one in cli.json("excursions")] == [185, 250]
    assert (
        cli("readings", "export", "--chamber", "b").stdout.count("\n") - 2
        == box.clock.seconds // 10
    )


@pytest.mark.sqlite
@pytest.mark.parametrize("how", ["deleted", "emptied", "deleted while running"])
def test_a_missing_database_is_an_alarm_and_the_watch_goes_on(cli, box, webhook, how):
    cli("backup", "copy.db")
    if how != "deleted while running":
        box.stop()
    delete_database(cli)
    if how == "emptied":
        cli.write("ovenroom.db", "")
    if not box.service:
        assert "has had a record" in cli("verify", code=1).stdout
        box.start()
    box.ovens["b"] = 205
    box.run(100)
    assert webhook.titles() == [MISSING, "b too hot (205.0 °C)"]
    assert "has had a record" in cli("due").stderr
    box.stop()
    box.ovens["b"] = 200
    box.run(10 * HOUR)
    box.start()
    box.run(20)
    assert "b: 1 group of pa66 due" in webhook.titles()
    box.stop()
    cli("restore", "copy.db")
    box.start()
    box.run(20)
    assert (f"Over: {MISSING}" in webhook.titles(), cli("due").stderr) == (True, "")


@pytest.mark.sqlite
def test_no_backup_is_rotated_away_that_holds_what_the_new_one_lacks(cli, box, webhook):
    box.settings(more="[backups]\nkeep = 2")
    daily(box, 2)
    good = scheduled_backups(cli.folder / "backups")
    box.stop()
    delete_database(cli)
    for name in ("record", "watch"):
        (cli.folder / f"ovenroom.{name}").unlink()  # The backups alone show that there was one.
    box.start()
    daily(box, 1)
    assert MISSING in webhook.titles()
    cli("confirm", "fresh-start", *WHY)
    daily(box, 3)
    assert f"Over: {MISSING}" in webhook.titles()
    kept = scheduled_backups(cli.folder / "backups")
    assert (kept[:2], len(good), len(kept)) == (good, 2, 4)


@pytest.mark.parametrize("sign", ["another mount point", "an empty folder"])
def test_backups_that_stop_going_to_their_disk(cli, box, webhook, monkeypatch, sign):
    folder, mounts = cli.folder / "backups", {"/"}
    monkeypatch.setattr(os.path, "ismount", lambda path: str(path) in mounts)
    if sign == "another mount point":
        mounts.add(str(folder))
    with box.lab() as lab, lab.store.write() as session:
        backup_disk.remember(lab.room, session, scheduled_backups(folder)[0])
    shutil.move(folder, "disk")
    folder.mkdir()
    mounted, mounts = mounts, {"/"}
    box.run(600)
    daily(box, 1)
    assert [t for t in webhook.titles() if "disk" in t][:1] == ["the backup disk is not there"]
    assert "backup-disk" in [alarm["kind"] for alarm in cli.json("alerts", "list")]
    shutil.rmtree(folder)
    shutil.move("disk", folder)
    mounts = mounted
    box.run(600)
    assert "Over: the backup disk is not there" in webhook.titles()
    assert len(scheduled_backups(folder)) == 2
    assert "nothing to confirm" in cli.refused("confirm", "backups", *WHY)


def test_a_box_that_boots_in_the_past_still_watches_its_groups(cli, box, webhook):
    box.kill()
    box.clock.step(-365 * 24 * HOUR)
    box.start()
    box.ovens["b"] = 205
    box.run(100)
    assert {"the clock is behind", "b too hot (205.0 °C)"} <= set(webhook.titles())
    box.clock.step(365 * 24 * HOUR)
    box.ovens["b"] = 200
    box.run(1200)
    assert webhook.titles() == [
        "The clock stepped forward",
        "Over: the clock is behind",
        "b back in band",
    ]
    assert cli.sql("SELECT count(*) FROM summaries")[0][0] < 10


def test_a_step_back_delays_no_escalation(box, webhook):
    box.settings(more=f"escalation_urls = ['{webhook.url}2']\nescalate_after_minutes = 5")
    box.ovens["a"] = 185
    box.run(100)
    box.clock.step(-3 * HOUR)
    box.ovens["a"] = 186
    box.run(300)
    assert webhook.titled("not acknowledged")


def test_a_long_spool_is_stored_a_part_at_a_time(cli, box, monkeypatch):
    def slowly(self, position):
        stored(self, position)
        box.clock.seconds += 10

    box.database = "away"
    box.run(300)
    stored = spool.Spool.stored
    monkeypatch.setattr(spool, "_CHUNK_BYTES", 1000)
    monkeypatch.setattr(spool.Spool, "stored", slowly)
    box.database = "up"
    box.service._recorder.flush()
    assert list(cli.folder.glob("*.spool"))
    box.run(200)
    assert (list(cli.folder.glob("*.spool")), cli.json("alerts", "list")) == ([], [])


@pytest.mark.sqlite
@pytest.mark.parametrize("how", ["copied", "restored"])
def test_an_older_copy_does_not_end_the_watch_in_silence(cli, box, webhook, how):
    with box.lab() as lab:
        corrections.undo_visit(lab, "pa66", Filter(celsius=200), "a slip", "t")
        cli("backup", "old.db")
        visits.load(lab, "pa66", Filter(), None, "t")
    box.run(20)
    box.stop()
    if how == "restored":
        assert "A-10-200 are not in b" in cli("restore", "old.db").stderr
    else:
        delete_database(cli)
        shutil.copy("old.db", "ovenroom.db")
    box.ovens["b"] = 260
    box.start()
    box.run(100)
    expected = {
        "restored": ["b: groups are missing from the record"],
        "copied": [MISSING, "b too hot (260.0 °C)"],
    }
    assert [title for title in webhook.titles() if "Gap in" not in title] == expected[how]
    if how == "copied":
        cli("confirm", "fresh-start", *WHY)


@pytest.mark.sqlite
def test_the_groups_in_the_ovens_show_a_loss_that_nothing_else_does(cli, box, webhook):
    box.stop()
    delete_database(cli)
    (cli.folder / "ovenroom.record").unlink()
    shutil.rmtree(cli.folder / "backups")
    box.start()
    box.ovens["b"] = 205
    box.run(100)
    assert webhook.titles() == [MISSING, "b too hot (205.0 °C)"]
    cli("confirm", "fresh-start", *WHY)
    box.run(100)
    assert f"Over: {MISSING}" in webhook.titles()


@pytest.mark.sqlite
def test_a_database_that_is_emptied_while_running_is_noticed(cli, box, webhook):
    box.stop()
    box.start()
    box.run(20)
    os.truncate(cli.folder / "ovenroom.db", 0)
    box.ovens["b"] = 205
    box.run(100)
    assert webhook.titles() == [MISSING, "b too hot (205.0 °C)"]
    cli("confirm", "fresh-start", *WHY)
