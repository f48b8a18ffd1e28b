"""A group's life: single cases, and any sequence of actions."""

import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from daq.clock import SteppedClock
from ovenroom.chambers.availability import set_service
from ovenroom.errors import InputError
from ovenroom.files.results.table import ReadOptions
from ovenroom.lab import open_lab
from ovenroom.maintenance.verification import verify
from ovenroom.programmes import corrections, planning, results, spares, visits, voiding
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.filters import Filter, Scope
from ovenroom.programmes.groups import ageing, find_programme
from ovenroom.programmes.placing import GivenFile, Stated
from ovenroom.settings.programme import load_programme
from ovenroom.settings.room import load_room
from tests.support.command import ago
from tests.support.data import as_csv, offline_room, programme

WHY = ("--why", "a reason")
CYCLES = "[[cycles]]\ncelsius = 150\nhours = 100\n[[cycles]]\ncelsius = 170\nhours = 50\n"
IN_CYCLES = 'method = "fixed-temperature"\nspecimens = 2'
SCHEDULE = "[[schedule]]\nhours = 100\ncelsius = [150, 170]\n"


def groups(cli):
    return {group["id"]: group for group in cli.json("groups", "pa66")}


@pytest.fixture
def room(cli):
    cli.write("ovenroom.toml", offline_room(4))
    cli("start", cli.write("p.toml", programme(more=SCHEDULE, top="spare_groups = 4")))
    cli("load", "pa66", "--at", ago(10))
    return cli


def test_a_group_that_is_voided_in_its_oven_and_restored_goes_on_ageing(room):
    before = groups(room)["A-100-170"]
    room("void", "pa66", "--group", "A-100-170", *WHY)
    said = room("void", "pa66", "--group", "A-100-170", "--undo", *WHY).stderr
    assert "counts as having stayed in" in said
    after = groups(room)["A-100-170"]
    assert {**after, "exposure": None} == {**before, "exposure": None}
    assert "A-100-170" in [group["id"] for group in room.json("due", "--within", 100)]


def test_it_stays_out_if_somebody_has_said_when_it_came_out(room):
    room("void", "pa66", "--group", "A-100-170", *WHY)
    room("out-of-service", groups(room)["A-100-170"]["chamber"])
    undo = ("void", "pa66", "--group", "A-100-170", "--undo", *WHY)
    assert "correct time --withdrawn" in room.refused(*undo)
    room("correct", "time", "pa66", "--group", "A-100-170", "--withdrawn", ago(1), *WHY)
    room(*undo)
    assert groups(room)["A-100-170"]["state"] == "withdrawn"


def test_a_group_voided_just_after_its_withdrawal_stays_out(room):
    room("withdraw", "pa66", "--group", "A-100-170")
    room("void", "pa66", "--group", "A-100-170", *WHY)
    room("void", "pa66", "--group", "A-100-170", "--undo", *WHY)
    assert groups(room)["A-100-170"]["state"] == "withdrawn"


def test_no_group_goes_on_ageing_in_an_abandoned_programme(room):
    room("abandon", "pa66", *WHY)
    assert "is abandoned" in room.refused("void", "pa66", "--hours", 100, "--undo", *WHY)


def test_one_of_two_spares_for_the_initial_value_can_be_restored(room):
    room("void", "pa66", "--hours", 48, *WHY)
    first, _ = (group["id"] for group in room.json("extend", "pa66", "--initial", *WHY))
    room("void", "pa66", "--group", first, *WHY)
    room("void", "pa66", "--group", first, "--undo", *WHY)
    assert groups(room)[first]["state"] == "planned"
    assert "has taken the place" in room.refused("void", "pa66", "--hours", 48, "--undo", *WHY)


@pytest.mark.parametrize("sign", [1, -1], ids=["falling", "rising"])
@pytest.mark.parametrize(
    ("hot", "cool", "state"),
    [
        ([(40, 30), (70, 45)], [], "tested"),
        ([(40, 30), (45, 35)], [(90,), (85,)], "tested"),
        ([(40,), (50,)], [(90,), (85,)], "tested"),
        ([(40, 30), (70, 55)], [], "withdrawn"),
        ([(80, 85), (70, 75)], [], "withdrawn"),  # post-cure
        ([(60, 40), (45, 35)], [(49, 90), (80, 120)], "tested"),  # post-cure from either side
        ([(49, 51), (80, 70)], [], "withdrawn"),
    ],
)
def test_specimens_that_are_past_the_end_point_when_first_measured(cli, sign, hot, cool, state):
    """The end-point is 50, and nothing was measured before ageing."""
    cli.write("ovenroom.toml", offline_room(2))
    cli("start", cli.write("p.toml", programme(end_point=50, more=CYCLES, top=IN_CYCLES)))
    for celsius, length, curves in ((170, 50, hot), (150, 100, cool)):
        for cycle, values in enumerate(zip(*curves, strict=True), 1):
            begins = 1000 - 200 * cycle
            cli("load", "pa66", "--celsius", celsius, "--at", ago(begins))
            cli("withdraw", "pa66", "--celsius", celsius, "--at", ago(begins - length))
            rows = [
                (celsius, n, cycle * length, 50 + sign * (v - 50)) for n, v in enumerate(values)
            ]
            cli.write("r.csv", as_csv(rows, "celsius,specimen,hours,value"))
            cli("results", "add", "pa66", "r.csv")
    assert groups(cli)["A-50-170"]["state"] == state


NUMBERS = st.integers(0, 11)


class AnySequence(RuleBasedStateMachine):
    """Any action may be refused. Then it must have changed nothing."""

    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.folder = Path(tempfile.mkdtemp())
        self.stack.callback(shutil.rmtree, self.folder)
        room = load_room(self.write("ovenroom.toml", offline_room(4)))
        self.lab = self.stack.enter_context(open_lab(room, SteppedClock(1.75e9, threads=0)))

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name

    def teardown(self):
        with self.stack:
            assert verify(self.lab.store).problems == []

    def rows(self):
        with self.lab.store.read() as session:
            found = find_programme(session, "pa66").groups
            return {
                group.label: (
                    group.state,
                    group.chamber,
                    [(stay.chamber, stay.loaded, stay.withdrawn) for stay in group.stays],
                    [row.value for row in group.results if row.value is not None],
                )
                for group in found
                if not group.is_spare
            }

    def pick(self, number):
        labels = list(self.rows())
        return Filter(labels=(labels[number % len(labels)],))

    def attempt(self, action, *arguments):
        before = self.rows()
        try:
            action(self.lab, *arguments)
        except InputError:
            assert self.rows() == before
            return False
        return True

    def and_back(self, undo, action, reverse, wanted, *arguments):
        before = self.rows()
        if self.attempt(action, "pa66", wanted, *arguments) and undo:
            self.wait(0.5)
            reverse(self.lab, "pa66", wanted, "a slip", "someone")
            assert self.rows() == before

    @initialize(in_cycles=st.booleans())
    def start(self, in_cycles):
        self.in_cycles = in_cycles
        text = programme(more=SCHEDULE, top="specimens = 2\nspare_groups = 3")
        if in_cycles:
            text = programme(end_point=50, more=CYCLES, top=IN_CYCLES)
        planning.start(self.lab, load_programme(self.write("p.toml", text)), "someone")
        visits.load(self.lab, "pa66", Filter(celsius=150), None, "someone")

    @rule(hours=st.sampled_from([0.001, 50, 100]))
    def wait(self, hours):
        self.lab.clock.advance_to(self.lab.clock.monotonic() + 3600 * hours)

    @rule(
        number=NUMBERS, action=st.sampled_from([visits.load, visits.withdraw]), undo=st.booleans()
    )
    def visit(self, number, action, undo):
        self.and_back(undo, action, corrections.undo_visit, self.pick(number), None, "someone")

    @rule(number=NUMBERS, undo=st.booleans())
    def void(self, number, undo):
        self.and_back(undo, voiding.void, voiding.restore, self.pick(number), "why", "someone")

    @rule(number=NUMBERS, action=st.sampled_from([voiding.restore, corrections.undo_visit]))
    def take_back_later(self, number, action):
        self.attempt(action, "pa66", self.pick(number), "why", "someone")

    @rule(number=NUMBERS, value=st.sampled_from([30, 80]))
    def add_results(self, number, value):
        [label] = self.pick(number).labels
        text = as_csv([(label, value), (label, value + 1)], "group,value")
        if self.in_cycles:
            hours = (50 if label == "A-50-170" else 100) * len(self.rows()[label][2])
            rows = [(label, specimen, hours, value + specimen) for specimen in (0, 1)]
            text = as_csv(rows, "group,specimen,hours,value")
        files = [GivenFile(Path("r.csv"), text.encode())]
        self.attempt(results.add_results, "pa66", files, Stated(), ReadOptions(), "someone")

    @rule(number=NUMBERS)
    def strike_out_a_value(self, number):
        [label] = self.pick(number).labels
        for value in self.rows()[label][3][:1]:
            self.attempt(corrections.correct_result, "pa66", label, value, None, "why", "someone")

    @rule(source=st.integers(0, 3), to=st.integers(0, 3))
    def move(self, source, to):
        self.attempt(visits.move, f"o{source}", f"o{to}", None, None, "why", "someone")

    @rule(oven=st.integers(0, 3), in_service=st.booleans())
    def change_service(self, oven, in_service):
        self.attempt(set_service, f"o{oven}", in_service, "why", "someone")

    @rule(celsius=st.sampled_from([150, 190]))
    def extend(self, celsius):
        self.attempt(spares.extend, "pa66", [100], [celsius], Scope(), None, "why", "someone")

    @invariant()
    def a_group_is_due_exactly_while_it_is_in_an_oven(self):
        rows = self.rows()
        inside = {label for label, row in rows.items() if any(out is None for *_, out in row[2])}
        with self.lab.store.read() as session:
            due = {group.label for group in ageing(Ledgers(self.lab, session))}
        assert due == inside == {label for label, row in rows.items() if row[0] == "ageing"}

    @invariant()
    def a_chamber_holds_one_temperature(self):
        with self.lab.store.read() as session:
            inside = ageing(Ledgers(self.lab, session))
            assert all(group.chamber == group.stays[-1].chamber for group in inside)
            assert len({(g.chamber, g.celsius) for g in inside}) == len({g.chamber for g in inside})


TestAnySequence = AnySequence.TestCase
TestAnySequence.settings = settings(max_examples=12, stateful_step_count=30)
