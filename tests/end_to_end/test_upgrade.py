"""A large room of the first release, taken over by the service."""

import shutil
import sqlite3
import time
from collections import namedtuple
from contextlib import closing
from itertools import pairwise

import pytest

from ovenroom.maintenance import upgrade_check
from ovenroom.store import upgrading
from tests.support.command import ROOT, eventually, seconds
from tests.support.peers import tcp_peer

pytestmark = pytest.mark.sqlite

RELEASED = ROOT / "tests/released/0001"


@pytest.fixture
def old(cli):
    cli.write("ovenroom.toml", (RELEASED / "ovenroom.toml").read_text())
    with closing(sqlite3.connect("ovenroom.db", isolation_level=None)) as database:
        database.executescript((RELEASED / "ovenroom.sql").read_text())
        database.execute("PRAGMA journal_mode = WAL")
        database.execute(f"CREATE TABLE ballast AS SELECT zeroblob({upgrading.LARGE_BYTES})")
        database.execute("DROP TABLE ballast")
        yield database


def test_polling_goes_on_while_it_is_converted(cli, stack, service, old):
    peer = stack.enter_context(tcp_peer())
    peer.set(1, 0, [150])
    oven = "[[ovens]]\nname = 'new'\nbus = 'net'\ntemperature = { address = 0 }\n"
    site = "[site]\npoll_seconds = 0.5\n[web]\nlisten = '127.0.0.1:0'\n"
    cli.write("ovenroom.toml", site + peer.toml("net") + oven)
    [(count,)] = old.execute("SELECT count(*) FROM readings")
    old.execute("BEGIN IMMEDIATE")  # It holds the upgrade up, as a slow card would.
    running = service()
    eventually(lambda: "is being upgraded, which takes 7" in running.log)
    held_from = time.time()
    eventually(lambda: time.time() > held_from + 3)
    old.execute("ROLLBACK")
    released_at = time.time()
    eventually(lambda: (cli.folder / "ovenroom.db").stat().st_size < 1_000_000)
    # Polls that are still in the spool at a stop are stored only at the next start.
    eventually(lambda: "storing readings works again" in running.log)
    running.stop()
    lines = cli("readings", "export", "--chamber", "new").stdout.splitlines()[1:]
    times = [seconds(line.partition(",")[0]) for line in lines]
    assert sum(held_from < at < released_at for at in times) >= 2
    assert max(later - earlier for earlier, later in pairwise(times)) < 3
    assert cli.sql("SELECT sum(count_of_readings) FROM blocks") == [(count,)]


def test_without_room_for_the_copy_nothing_is_changed(cli, old, monkeypatch, capsys):
    usage = namedtuple("usage", "free")
    with monkeypatch.context() as full:
        full.setattr(shutil, "disk_usage", lambda _: usage(30_000_000))
        assert "takes 70 MB" in cli.refused("status")
        assert upgrade_check.main("ovenroom.toml") == 1
        assert "Only 30 MB are free" in capsys.readouterr().out
    assert old.execute("SELECT * FROM alembic_version").fetchall() == [("0001",)]
    litter = cli.folder / cli.write(".0123456789ab.part", "a copy that was cut short")
    cli("status")
    assert not litter.exists()
