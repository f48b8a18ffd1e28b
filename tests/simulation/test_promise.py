"""A few seeds of the simulation, and proof that its oracle would notice a broken promise."""

import pytest

from daq import excursions
from daq.stillness import Stillness
from ovenroom.alerts import alarms, answers
from ovenroom.alerts.engine import Engine
from ovenroom.alerts.rules import settings
from tests.simulation.world import HOUR, World, simulate


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_somebody_hears_of_every_trouble(tmp_path, seed):
    world = simulate(tmp_path / "room", seed, days=1.5)
    assert (world.incidents.total() > 10, world.oracle.checks > 100) == (True, True)


def test_a_calm_room_tells_only_of_due_groups(tmp_path):
    world = simulate(tmp_path / "room", 10, days=1, calm=True)
    assert world.hooks[0].titles()[0] == "east, west: 2 groups of pa66 due"


def _runaway(world):
    north = world.ovens["north"]
    north.fault, north.excess = "hot", 3
    world.box.run(HOUR / 2)
    with world.box.lab() as lab:
        answers.acknowledge(lab, [1], "somebody")
    north.excess = 150


def _sticking(world):
    world.ovens["north"].fault, world.ovens["north"].excess = "sticking", 30


def _frozen(world):
    world.ovens["north"].fault = "frozen"


def _new_channel(world):
    _sticking(world)
    world.box.run(2 * HOUR)
    world.listed = world.hooks[2:3]
    world.write_settings()


@pytest.mark.parametrize(
    ("mishap", "owner", "name", "fault"),
    [
        (_runaway, alarms, "_raise_afresh", lambda *_: None),
        (_sticking, excursions._Spells, "added_up", lambda *_: None),
        (_frozen, Stillness, "is_stuck", lambda *_: False),
        (lambda world: world.bad_settings("cut short"), settings, "hazards", lambda *_: []),
        (_new_channel, Engine, "_brief", lambda *_: None),
    ],
    ids=["runaway", "sticking relay", "last value", "settings", "new channel"],
)
def test_the_oracle_notices_a_fault_that_is_put_back(
    tmp_path, monkeypatch, mishap, owner, name, fault
):
    def live_through(folder):
        folder.mkdir()
        with World(folder, seed=1) as world:
            world.box.run(2 * HOUR)
            mishap(world)
            world.box.run(3 * HOUR)

    live_through(tmp_path / "sound")
    monkeypatch.setattr(owner, name, fault)
    with pytest.raises(AssertionError, match="nobody was told"):
        live_through(tmp_path / "faulty")
