"""Packed days give the same answers, and stay provable."""

import random
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import event, insert, update

from daq.reading import Cause, Fault
from ovenroom.maintenance import backups, packing, seals
from ovenroom.maintenance.block_repair import repair_blocks
from ovenroom.maintenance.salvage import salvage
from ovenroom.programmes import planning, visits
from ovenroom.settings.programme import load_programme
from ovenroom.store import scans
from ovenroom.store.blocks import Block, BlockMaker, readings_in
from ovenroom.store.database import StoreError
from ovenroom.store.engines import PAGE_BYTES
from ovenroom.store.readings import insert_new
from ovenroom.store.schema import BlockRow
from tests.support.bench import START, bench, polled_room
from tests.support.command import ROOT
from tests.support.data import programme

BROKEN = Fault(Cause.SENSOR, "broken")
PERIOD = ("--from", "2025-06-15T16:20Z", "--to", "2025-06-18T11:11Z")
LOG = "time,b\n2025-06-14 10:00,200\n2025-06-14 10:05,201\n2025-06-16 10:00:30,199\n"


def sweeps(count):
    dice = random.Random(1)
    for n in range(count):
        a = 186 if 400 < n < 410 else round(dice.gauss(180, 0.3), 1)
        b = {0: None, 1: BROKEN}.get(n % 97, dice.gauss(200, 0.3))
        yield {"a": a, "b": b}


@pytest.fixture
def room(cli):
    """Three days of two chambers, with faults, an excursion, an import and a programme."""
    settings = polled_room({"a": "celsius = 180", "b": "celsius = 200"}, "poll_seconds = 300")
    with bench(cli, settings) as room:
        text = programme(end_point=50, more="[[schedule]]\nhours = 72\ncelsius = [180, 200]")
        planning.start(room.lab, load_programme(cli.folder / cli.write("p.toml", text)), "t")
        visits.load(room.lab, "pa66", visits.Filter(), None, "t")
        room.feed(sweeps(864), 300.007, flush=False)
        visits.withdraw(room.lab, "pa66", visits.Filter(hours=72), None, "t")
        cli("readings", "import", cli.write("log.csv", LOG))
        seals.seal_days(room.lab)
        yield room


def answers(cli):
    cli.sql("DELETE FROM summaries")
    return [
        cli("readings", "export").stdout,
        cli("readings", "export", "--each-sensor", "--chamber", "b", *PERIOD).stdout,
        cli.json("compliance", *PERIOD),
        cli.json("groups", "pa66"),
        cli.json("gaps", "list"),
    ]


def loose(cli):
    return [tuple(row) for row in cli.sql("SELECT * FROM readings ORDER BY at, sensor_id")]


def everything(lab):
    return [
        row for page in scans.pages(lab.store, None, scans.EARLIEST, scans.LATEST) for row in page
    ]


READINGS = st.tuples(
    st.integers(0, 86_399_999),
    st.none() | st.integers(-(2**31), 2**31 - 1) | st.sampled_from([180_000, 180_100]),
    st.none() | st.integers(1, 10**6),
)


@given(st.lists(READINGS, min_size=1, unique_by=lambda row: row[0]), st.integers(-5, 10**5))
def test_any_readings_come_back_exactly(readings, day):
    rows = sorted((day * 86_400_000 + at, 7, milli, why) for at, milli, why in readings)
    maker = BlockMaker(7)
    for at, _, milli, reason in rows:
        maker.add(at, milli, reason)
    assert list(readings_in(maker.finish(), scans.EARLIEST, scans.LATEST)) == rows


@pytest.mark.parametrize("portion", [100_000, 130])
def test_everything_gives_the_same_answers(cli, room, monkeypatch, portion):
    monkeypatch.setattr(packing, "_PORTION", portion)
    monkeypatch.setattr(scans, "_PAGE", portion)
    before = answers(cli)
    rows = loose(cli)
    done = cli.json("compact")
    assert (done["readings"], done["days"], loose(cli)) == (len(rows), 5, [])
    assert (everything(room.lab), answers(cli)) == (rows, before)
    assert (cli.json("verify")["days"], cli.json("compact")["readings"]) == (5, 0)


def test_the_manuals_program_recovers_every_reading(cli, room):
    rows = loose(cli)
    list(packing.pack_finished_days(room.lab))
    assert 0 < len(loose(cli)) < len(rows) / 2, "the room's own today is not packed"
    cli("backup", "copy.db")
    [program] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/storage.md").read_text(), re.DOTALL
    )
    printed = subprocess.check_output([sys.executable, "-I", "-c", program, "copy.db"], text=True)
    assert sorted(printed.splitlines()) == sorted(" ".join(map(str, row)) for row in rows)


def test_a_packed_day_takes_late_readings_imports_and_calibrations(cli, room):
    cli("compact")
    count = len(everything(room.lab))
    room.lab.clock.step(-2 * 86_400 - 576 * 0.007)  # Onto the very moments of earlier readings.
    room.feed([{"a": 183, "b": 203}] * 3, 300.007)
    assert len(everything(room.lab)) == count + 6
    assert cli.json("readings", "import", "log.csv")["chambers"][0]["new"] == 0
    cli("readings", "void", 1, "--why", "the wrong oven")
    assert "import" not in cli("readings", "export").stdout
    cli(
        "calibration",
        "add",
        "a",
        "--point",
        "180=181",
        "--certificate",
        "C",
        "--from",
        "2025-01-01",
    )
    [found] = cli.json("compliance", "--chamber", "a", *PERIOD)
    assert found["max"] == 187
    before = answers(cli)
    assert (cli.json("compact")["readings"], answers(cli)) == (6, before)


def block_of(cli, sensor, day=20255):
    where = f"sensor_id = {sensor} AND day = {day}"
    [row] = cli.sql(f"SELECT {', '.join(Block._fields)} FROM blocks WHERE {where}")
    return Block(*row)


def rewrite(room, block, **values):
    own = (BlockRow.day == block.day, BlockRow.sensor_id == block.sensor_id)
    with room.lab.store.write() as session:
        session.execute(update(BlockRow).where(*own).values(values))


def flipped(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :]


@pytest.mark.tampers
def test_a_changed_byte_is_found_and_costs_only_its_block(cli, room):
    cli("compact")
    rows = everything(room.lab)
    block = block_of(cli, 1)
    others = [row for row in rows if row[1] != 1 or row[0] // 86_400_000 != block.day]
    changes = [{"data": flipped(block.data, n)} for n in (0, 60, len(block.data) - 1)]
    for change in [*changes, {"first": block.first + 1}, {"digest": "0"}, {"data": b""}]:
        rewrite(room, block, **block._replace(**change)._asdict())
        assert cli.json("verify", code=1)["problems"] == [
            "The log of a for 2025-06-16 (UTC) is damaged or was altered."
        ]
        assert everything(room.lab) == others


@pytest.mark.tampers
def test_a_reading_that_is_slipped_in_beside_a_block_is_found(cli, room):
    cli("compact")
    at = block_of(cli, 1).first + 1
    cli.sql(f"INSERT INTO readings (at, sensor_id, millicelsius) VALUES ({at}, 1, 180000)")
    [problem] = cli.json("verify", code=1)["problems"]
    assert "The log of a for 2025-06-16" in problem


@pytest.mark.tampers
@pytest.mark.parametrize("is_vouched", [True, False])
def test_a_forged_block_is_found(cli, room, is_vouched):
    cli("compact")
    block = block_of(cli, 1)
    maker = BlockMaker(1)
    for at, _, milli, reason in readings_in(block, block.first, block.last):
        maker.add(at, min(milli, 180_100), reason)
    rewrite(room, block, **maker.finish()._asdict(), vouched=is_vouched)
    assert "a for 2025-06-16 (UTC)" in cli("verify", code=1).stdout
    cli("compact")
    assert "a for 2025-06-16 (UTC)" in cli("verify", code=1).stdout


@pytest.mark.tampers
@pytest.mark.parametrize(
    ("before", "after", "named"),
    [
        ("UPDATE readings SET millicelsius = 1 WHERE millicelsius = 186000", "", "was altered"),
        ("", "DELETE FROM blocks WHERE day = 20255", "2025-06-16 (UTC) was removed"),
        ("", "INSERT INTO readings VALUES (1750060000001, 1, 5, NULL)", "16 (UTC) was altered"),
    ],
)
def test_packing_hides_no_alteration(cli, room, before, after, named):
    cli.sql(before or "SELECT 1")
    cli("compact")
    cli.sql(after or "SELECT 1")
    assert named in cli("verify", code=1).stdout


@pytest.mark.tampers
def test_a_damaged_block_comes_back_from_a_backup_made_before_it_was_packed(cli, room):
    rows = everything(room.lab)
    backups.back_up_and_rotate(room.lab)
    cli("compact")
    block = block_of(cli, 1)
    rewrite(room, block, data=flipped(block.data, 60))
    assert "put back from a backup" in repair_blocks(room.lab)
    assert (everything(room.lab), cli.json("verify")["ok"]) == (rows, True)


@pytest.mark.tampers
def test_a_damaged_block_comes_back_from_a_backup_or_is_a_loss(cli, room):
    cli("compact")
    rows = everything(room.lab)
    backup, _ = backups.back_up_and_rotate(room.lab)
    block = block_of(cli, 1)
    rewrite(room, block, data=flipped(block.data, 60))
    assert "put back from a backup: a from Mon 2025-06-16" in repair_blocks(room.lab)
    assert (everything(room.lab), cli.json("verify")["ok"]) == (rows, True)
    backup.unlink()
    cli("compact")  # The day is summarised again.
    rewrite(room, block, data=flipped(block.data, 60))
    assert "packed readings are damaged" in cli.json("backup", "b.db", code=1)["problems"][0]
    [program] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/storage.md").read_text(), re.DOTALL
    )
    printed = subprocess.check_output([sys.executable, "-I", "-c", program, "b.db"], text=True)
    assert len(printed.splitlines()) == len(rows) - block.count_of_readings
    day = ("compliance", "--chamber", "a", "--from", "2025-06-16", "--to", "2025-06-17")
    assert cli.json(*day)[0]["unknown"] < 12
    assert [repair_blocks(room.lab), repair_blocks(room.lab)] == [None, None]
    assert cli.json(*day)[0]["unknown"] > 23
    assert cli.json("backup", "later.db")["problems"] == []
    [loss] = cli.json("verify", code=1)["losses"]
    assert "destroyed the readings of a from Mon 2025-06-16" in loss


def test_a_failure_at_any_statement_loses_nothing(cli, room):
    rows = loose(cli)
    left = 0

    def fail(_connection, _cursor, statement, *_):
        nonlocal left
        if statement.startswith(("INSERT", "DELETE", "UPDATE")) and (left := left - 1) < 0:
            raise sqlite3.OperationalError("database or disk is full")

    event.listen(room.lab.store._engine, "after_cursor_execute", fail)
    for allowed in [0, 1, *[3] * 4, *range(8)]:
        left = allowed
        try:
            list(packing.pack_finished_days(room.lab))
        except StoreError:
            assert (everything(room.lab), cli.json("verify")["ok"]) == (rows, True)
    assert cli.sql("SELECT count(*) FROM blocks WHERE NOT vouched") == [(0,)]
    assert len(loose(cli)) < len(rows) / 2


def test_readings_that_arrive_during_a_portion_are_not_deleted(cli, room):
    portion = packing._read_portion(room.lab, round(START * 1000), scans.LATEST)
    with room.lab.store.write() as session:
        seals.reopen(room.lab, session, [START])
        insert_new(session, [(portion.first + 1, 1, 123_000, None)])
    rows = loose(cli)
    assert (packing._store(room.lab, portion), loose(cli)) == (False, rows)


def test_an_old_backup_is_rotated_out_though_its_days_were_packed_since(cli, room):
    cli("backup", "old.db")
    room.feed(sweeps(3), 300)
    cli("compact")
    cli("backup", "new.db")
    old, new = cli.folder / "old.db", cli.folder / "new.db"
    assert backups._is_within(old, new)
    with closing(sqlite3.connect(new)) as copy, copy:
        copy.execute("DELETE FROM blocks WHERE day = 20255")
    assert not backups._is_within(old, new)


@pytest.mark.sqlite
@pytest.mark.tampers
def test_a_ruined_page_of_the_file_costs_only_its_block(cli, room):
    dice = random.Random(2)
    with room.lab.store.write() as session:
        for day in range(6):
            maker = BlockMaker(1)
            for n in range(5000):
                maker.add(day * 86_400_000 + 1000 * n, dice.randrange(10**6), None)
            session.execute(insert(BlockRow).values(maker.finish()._asdict()))
    room.lab.store.shrink()
    file = cli.folder / "ovenroom.db"
    middle = block_of(cli, 1, day=2).data[6000:6016]
    room.lab.store.close()
    content = bytearray(file.read_bytes())
    page = content.index(middle) // PAGE_BYTES * PAGE_BYTES
    content[page : page + PAGE_BYTES] = b"\xff" * PAGE_BYTES
    file.write_bytes(content)
    assert salvage(file, None).lost_tables == ["blocks"]
    assert [day for (day,) in cli.sql("SELECT day FROM blocks ORDER BY day")] == [0, 1, 3, 4, 5]
