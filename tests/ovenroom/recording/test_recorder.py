import csv
import io
from contextlib import suppress

import pytest

from daq.reading import Reading, Value
from ovenroom.maintenance import compaction, seals
from ovenroom.recording.recorder import Recorder
from ovenroom.service.database_care import DatabaseCare
from ovenroom.service.settings_record import record_settings
from ovenroom.store import scans
from ovenroom.store.database import StoreError
from tests.support.bench import START, bench, polled_room
from tests.support.command import seconds


@pytest.fixture
def room(cli):
    chambers = {"a": "celsius = 180", "=b": "celsius = 200", "empty": ""}
    with bench(cli, polled_room(chambers, "excursion_delay_seconds = 30")) as room:
        yield room


def exported(cli, *arguments):
    return list(csv.DictReader(io.StringIO(cli("readings", "export", *arguments).stdout)))


def test_every_poll_is_stored_as_a_temperature_or_a_reason(cli, room, monkeypatch):
    monkeypatch.setattr(scans, "_PAGE", 3)
    room.feed([{"a": 180.125, "=b": None}, {"a": -0.1, "=b": 200}] * 2)
    rows = exported(cli)
    assert list(rows[0])[:4] == ["time", "chamber", "celsius", "state"]
    assert [(r["chamber"], r["celsius"], r["state"], r["reason"]) for r in rows] == [
        ("a", "180.125", "ok", ""),
        ("'=b", "", "no-answer", "no answer"),
        ("a", "-0.1", "ok", ""),
        ("'=b", "200", "ok", ""),
    ] * 2
    some = exported(cli, "--chamber", "a", "--from", rows[2]["time"], "--to", rows[4]["time"])
    assert [seconds(row["time"]) - START for row in some] == [10, 20]
    assert 'no chamber "c"' in cli.refused("readings", "export", "--chamber", "c")


def test_a_repeated_time_loses_no_reading(cli, room):
    room.feed([{"a": 180}, {"a": 181}], period=0)
    room.feed([{"a": 179}], period=0)
    assert [row["celsius"] for row in exported(cli)] == ["180", "181", "179"]


def test_a_whole_bus_gives_one_alert_and_an_empty_chamber_none(cli, room):
    room.feed([dict.fromkeys(("a", "=b", "empty"))] * 6)
    room.feed([{"a": 180, "=b": 200, "empty": 23}] * 11)
    assert room.titles() == [
        "a, =b no temperature",
        "a, =b back in band",
    ]
    found = [
        (e["chamber"], e["kind"], seconds(e["end"]) - seconds(e["start"]))
        for e in cli.json("excursions")
    ]
    assert found == [("a", "no-data", 60), ("=b", "no-data", 60)]


def test_restarts_neither_forget_nor_repeat_an_excursion(cli, room):
    for celsius in (180, 185, 186, 185, 185, 190, 185, *[180] * 11):
        room.feed([{"a": celsius}])
        room.restart()
    [found] = cli.json("excursions")
    assert (seconds(found["start"]), seconds(found["end"]), found["peak"]) == (
        START + 10,
        START + 70,
        190,
    )
    assert room.titles() == ["a too hot (186.0 °C)", "a back in band"]


def test_polls_that_could_not_be_stored_outlast_a_restart(cli, room):
    cli.sql("ALTER TABLE latest RENAME TO away")
    for _ in range(5):
        with pytest.raises(StoreError):
            room.feed([{"a": 190}], flush=False)
    room.alerting.step()
    cli.sql("ALTER TABLE away RENAME TO latest")
    room.recorder = None
    room.restart()
    room.feed([{"a": 190}])
    assert (len(exported(cli)), len(cli.json("excursions"))) == (6, 1)
    assert room.titles() == ["Gap in the log: ovenroom was not running", "a too hot (190.0 °C)"]
    assert not list(cli.folder.glob("*.spool"))


def spool_one_poll(cli, room):
    cli.sql("ALTER TABLE latest RENAME TO away")
    with pytest.raises(StoreError):
        room.feed([{"a": 180}], flush=False)
    cli.sql("ALTER TABLE away RENAME TO latest")


def test_a_damaged_spool_is_counted_as_a_loss(cli, room):
    spool_one_poll(cli, room)
    [spool] = cli.folder.glob("*.spool")
    spool.write_bytes(bytes(spool.stat().st_size))
    room.recorder.flush()
    assert room.recorder.backlog.dropped == 1


@pytest.mark.parametrize("ending", ["stored", "failed", "killed"])
def test_polls_that_wait_for_a_slow_database_are_spooled_meanwhile(cli, room, monkeypatch, ending):
    recorder = room.recorder
    write = recorder.writer.write
    monkeypatch.setattr(recorder, "_uptime", room.lab.clock.monotonic)

    def slowly(polls):
        for celsius in (181, 182):
            room.wait(10)
            room.intake.take([Reading("a", room.lab.clock.now(), Value(celsius))])
            recorder.spool_if_held_up()
        if ending == "stored":
            return write(polls)
        raise StoreError("locked") if ending == "failed" else KeyboardInterrupt

    with monkeypatch.context() as patch, suppress(StoreError, KeyboardInterrupt):
        patch.setattr(recorder.writer, "write", slowly)
        room.feed([{"a": 180}], flush=False)
    assert len(next(cli.folder.glob("*.spool")).read_text().strip().splitlines()) == 3
    room.recorder = None
    room.restart()
    assert [row["celsius"] for row in exported(cli)] == ["180", "181", "182"]


def test_dead_references_do_not_hide_a_runaway_that_the_controller_shows(cli):
    keys = "celsius = 180\nreferences = [{ name = 'r', bus = 'b', temperature = { address = 9 } }]"
    with bench(cli, polled_room({"a": keys}, "excursion_delay_seconds = 30")) as room:
        room.feed([{"a": 180, "a:r": None}] * 20)
        cli("alerts", "ack", 1)
        room.feed([{"a": 260, "a:r": None}] * 20)
        first, worse = (one for one in room.alerts() if "no temperature" in one.title)
    assert ("reads 180.0 °C" in first.body, "reads 260.0 °C" in worse.body) == (True, True)


def test_a_stop_just_as_the_database_returns_stores_no_poll_twice(cli, room, monkeypatch):
    spool_one_poll(cli, room)
    write = room.recorder.writer.write

    def stop_and_write(polls, **keys):
        monkeypatch.setattr(room.recorder.writer, "write", write)
        room.recorder.finish(cleanly=True)
        return write(polls, **keys)

    monkeypatch.setattr(room.recorder.writer, "write", stop_and_write)
    room.intake.take([Reading("a", room.lab.clock.now(), Value(181))])
    room.recorder.flush()
    room.restart()
    assert [row["celsius"] for row in exported(cli)] == ["180", "181"]


@pytest.mark.parametrize("sealer", ["service", "compact"])
def test_a_day_is_not_sealed_while_the_spool_adds_to_it(cli, room, monkeypatch, sealer):
    room.feed([{"a": 180}])
    spool_one_poll(cli, room)
    room.wait(86_400)
    room.recorder = Recorder(room.lab)  # As after a power cut.
    day_digests = seals.day_digests

    def digests_and_then_the_spool(*arguments):
        digests = day_digests(*arguments)
        room.recorder.flush()
        return digests

    monkeypatch.setattr(seals, "day_digests", digests_and_then_the_spool)
    for _ in range(2):
        if sealer == "service":
            DatabaseCare(room.engine, room.recorder).run(room.lab)
        else:
            compaction.compact(room.lab, lambda _: None)
        room.recorder.flush()
    found = cli.json("verify")
    assert (found["ok"], found["days"], len(exported(cli))) == (True, 1, 2)


def test_a_long_stop_is_announced_and_an_old_value_is_not_shown(cli, room):
    room.feed([{"a": 180}])
    room.stop()
    room.wait(7200)
    room.restart()
    assert "No oven was watched for 2.0 h" in room.alerts()[0].body
    shown = cli.json("status")["chambers"][0]
    assert (shown["celsius"], shown["state"], seconds(shown["read_at"])) == (
        None,
        "no-answer",
        START,
    )


def test_a_stop_while_the_database_is_away_is_recorded_at_its_true_length(cli, room):
    def feed_the_spool():
        for _ in range(3):
            with pytest.raises(StoreError):
                room.feed([{"a": 180}], flush=False)

    room.feed([{"a": 180}])
    cli.sql("ALTER TABLE latest RENAME TO away")
    feed_the_spool()
    room.recorder = None
    room.wait(7200 - 10)
    with pytest.raises(StoreError):
        room.restart()
    feed_the_spool()
    cli.sql("ALTER TABLE away RENAME TO latest")
    room.recorder.flush()
    start = 1000 * (START + 30)
    assert cli.sql('SELECT start, "end" FROM outages') == [(start, start + 7_200_000)]
    assert "killed" not in room.alerts()[0].body


def test_trouble_keeps_its_start_when_the_delay_is_shortened(cli):
    def settings(delay):
        return polled_room({"a": "celsius = 180"}, f"excursion_delay_seconds = {delay}")

    with bench(cli, settings(300)) as room:
        record_settings(room.lab)
        room.feed([{"a": 180}] * 3 + [{"a": 190}] * 24)
    with bench(cli, settings(20), START + 270) as room:
        room.feed([{"a": 190}] * 3)
    assert [seconds(one["start"]) for one in cli.json("excursions")] == [START + 30]
