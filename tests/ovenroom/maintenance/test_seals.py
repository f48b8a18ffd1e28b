"""A day's seal never misses a poll that is stored while the seal is being worked out."""

import threading
import time

import pytest

from daq.reading import Reading, Value
from ovenroom.maintenance import seals
from ovenroom.recording.logbook import Logbook
from tests.support.bench import bench, polled_room

DAY = 86_400


@pytest.fixture
def room(cli):
    """Three polls are stored, and a fourth of the same day waits in memory."""
    with bench(cli, polled_room({"a": "celsius = 180"})) as room:
        room.feed([{"a": 180}] * 3)
        room.intake.take([Reading("a", room.lab.clock.now(), Value(181))])
        yield room


def is_sealed_and_sound(cli, room):
    seals.seal_days(room.lab)
    found = cli.json("verify", code=None)
    return (found["ok"], found["days"]) == (True, 1)


def test_a_poll_that_is_stored_between_the_digest_and_the_seal(cli, room, monkeypatch):
    day_digests = seals.day_digests

    def overtaken(*arguments):
        digests = day_digests(*arguments)
        room.recorder.flush()
        return digests

    room.wait(DAY)
    with monkeypatch.context() as patch:
        patch.setattr(seals, "day_digests", overtaken)
        seals.seal_days(room.lab)
    assert is_sealed_and_sound(cli, room)


def test_a_write_that_began_before_the_day_was_over(cli, room, monkeypatch):
    store = Logbook.store
    has_begun = threading.Event()

    def slowly(*arguments, **keys):
        store(*arguments, **keys)
        has_begun.set()
        time.sleep(0.5)

    monkeypatch.setattr(Logbook, "store", slowly)
    storing = threading.Thread(target=room.recorder.flush)
    storing.start()
    assert has_begun.wait(30)
    room.wait(DAY)
    seals.seal_days(room.lab)
    storing.join()
    assert is_sealed_and_sound(cli, room)
