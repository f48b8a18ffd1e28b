"""Ovens' identities and qualifications, and calibrations that are far from the use."""

import pytest

from ovenroom.chambers.availability import set_service
from ovenroom.chambers.qualifications import Figures, add_qualification
from ovenroom.lab import open_lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.programmes.groups import find_programme
from ovenroom.reports.blocks import Table, Text
from ovenroom.reports.equipment import equipment_blocks, equipment_doubts
from ovenroom.reports.history import uses
from ovenroom.settings.room import load_room
from tests.support.bench import bench, polled_room
from tests.support.command import ago
from tests.support.data import programme

OLD = "maker = 'Acme'\nmodel = 'H1'\nserial_number = 'S-1'"
NEW = OLD.replace("S-1", "S-2")
PROGRAMME = programme(end_point=50, more="[[schedule]]\nhours = 10\ncelsius = [220]")
DAY = 86_400


def settings(cli, oven=OLD, limits="", name="o"):
    text = f"[site]\ntimezone = 'UTC'\n[qualification]\n{limits}\n[[ovens]]\nname = '{name}'\n"
    cli.write("ovenroom.toml", text + oven)


def qualify(cli, *more, celsius=220, made=100, due=-100, chamber="o"):
    dates = ("--date", ago(made), "--due", ago(due))
    figures = ("--celsius", celsius, "--fluctuation", 1, *more)
    return cli.json("qualification", "add", chamber, "--certificate", "Q", *figures, *dates)


def age(cli, *, withdraw=True):
    """Groups at 220 °C, from 20 h ago to 10 h ago."""
    cli("start", cli.write("p.toml", PROGRAMME))
    cli("load", "pa66", "--at", ago(20))
    if withdraw:
        cli("withdraw", "pa66", "--celsius", 220, "--at", ago(10))


def report(cli):
    """The rows of each table, the other text, and the doubts."""
    with open_lab(load_room(cli.folder / "ovenroom.toml")) as lab, lab.store.read() as session:
        ledgers = Ledgers(lab, session)
        used = uses(ledgers, find_programme(session, "pa66"))
        blocks = equipment_blocks(ledgers, used)
        tables = [block.rows for block in blocks if isinstance(block, Table)]
        text = " ".join(block.text for block in blocks if isinstance(block, Text))
        return tables, text, equipment_doubts(ledgers, used)


def test_a_report_names_the_oven_of_its_time_under_its_new_name(cli):
    settings(cli)
    qualify(cli)
    age(cli)
    settings(cli, NEW)
    for turn in range(2):  # Before the change is on record, and after.
        (ovens, qualifications), text, doubts = report(cli)
        assert (ovens, len(qualifications), doubts) == ([("o", "220", "Acme", "H1", "S-1")], 1, [])
        assert "No conformity with IEC 60216-4 is claimed" in text
        assert "of another oven" in "".join(cli.json("check")["warnings"])
        assert "of another oven" in cli("qualification", "list").stderr
        cli("accounts", "token", f"any action {turn}")
    settings(cli, NEW, name="p")
    cli("rename", "o", "p", "--why", "Moved")
    (ovens, [qualification]), _, doubts = report(cli)
    assert (ovens, qualification[1], doubts) == ([("p", "220", "Acme", "H1", "S-1")], "p", [])


def test_a_new_oven_may_be_qualified_shortly_before_it_is_named(cli):
    settings(cli)
    qualify(cli, made=2000)
    settings(cli, NEW)
    [doubt] = qualify(cli, made=1000)["warnings"]
    assert "dated long before" in doubt
    assert qualify(cli, made=24)["warnings"] == []
    assert "another oven" not in "".join(cli.json("check")["warnings"])


def test_an_oven_that_changes_during_a_test_is_a_deviation(cli):
    settings(cli)
    qualify(cli)
    age(cli, withdraw=False)
    settings(cli, NEW)
    cli("accounts", "token", "any action")
    (ovens, _), _, (changed, unqualified) = report(cli)
    assert [row[-1] for row in ovens] == ["S-1", "S-2"]
    assert ("changed on" in changed, "of another oven" in unqualified) == (True, True)


def test_an_identity_that_is_filled_in_later_counts_and_says_so(cli):
    settings(cli, "maker = 'Acme'")
    qualify(cli)
    age(cli)
    assert report(cli)[2] == ["No serial number is on record for o."]
    settings(cli)
    (ovens, _), text, doubts = report(cli)
    assert (ovens, doubts) == ([("o", "220", "Acme", "H1", "S-1")], [])
    assert "identity of o was entered after the use began" in text


def test_limits_are_the_chambers_then_the_ovens_then_the_rooms(cli):
    oven = "qualification = { max_difference = 3 }\n[[ovens.chambers]]\nname = 'c'\n"
    oven += "qualification = { max_ventilation = 20 }"
    limits = "max_fluctuation = 1\nmax_difference = 9\nmin_ventilation = 5\nmax_time_constant = 600"
    settings(cli, oven, limits)
    sound = ("--difference", 3, "--ventilation", 5, "--time-constant", 600)
    assert qualify(cli, *sound, chamber="o/c")["warnings"] == []
    found = qualify(cli, "--difference", 3.1, "--ventilation", 21, chamber="o/c", made=90)
    assert [text.partition(") ")[2] for text in found["warnings"]] == [
        "found a difference of 3.1 K, above the laboratory's limit of 3.",
        "found a ventilation of 21 air changes an hour, above the laboratory's limit of 20.",
        "states no time constant, for which the laboratory has a limit.",
    ]
    [low] = qualify(cli, *sound, "--ventilation", 4, chamber="o/c", made=80)["warnings"]
    assert "below the laboratory's limit of 5" in low


@pytest.mark.parametrize(
    ("qualifications", "words"),
    [
        ([], "No qualification is on record"),
        ([{"made": 5}], "No qualification is on record"),
        ([{"made": 15}], "had no qualification until"),
        ([{"due": 15}], "lapsed on"),
        ([{"due": 15}, {"made": 14}], "lapsed on"),
        ([{"due": 15}, {"made": 16}], None),
        ([{"due": 5}], None),
        ([{"celsius": 194}], "26 K from the use at 220 °C"),
        ([{"celsius": 195}], None),
        ([{}, {"celsius": 100, "made": 50}], None),
        ([{"due": 30}, {"celsius": 200, "made": 50}], None),
    ],
)
def test_each_moment_of_a_use_needs_a_qualification(cli, qualifications, words):
    settings(cli)
    for one in qualifications:
        qualify(cli, **one)
    age(cli)
    assert [words in doubt for doubt in report(cli)[2]] == ([True] if words else [])


def test_a_failure_is_hidden_neither_by_a_pass_nearby_nor_by_a_looser_limit(cli):
    settings(cli, limits="max_fluctuation = 2")
    qualify(cli, "--fluctuation", 3)
    qualify(cli, celsius=200, made=99)
    age(cli)
    settings(cli, limits="max_fluctuation = 5")
    cli("accounts", "token", "any action")
    _, text, [doubt] = report(cli)
    assert ("fluctuation of 3 K" in doubt, "at most 2 K" in text) == (True, True)


@pytest.mark.parametrize(
    ("points", "limits", "is_far"),
    [
        ([25], "", True),
        ([246], "", True),
        ([100, 194], "", True),
        ([100, 195], "", False),
        ([25, 400], "", False),
        ([200], "max_distance = 10", True),
    ],
)
def test_a_far_calibration_is_flagged_everywhere(cli, points, limits, is_far):
    settings(cli, f"{OLD}\ncelsius = 220", limits)
    options = [word for point in points for word in ("--point", f"{point}={point + 0.5}")]
    cli.write("p.toml", PROGRAMME)
    texts = [
        cli("calibration", "add", "o", *options, "--certificate", "C", "--from", ago(30)).stderr,
        cli("calibration", "list").stderr,
        "".join(cli.json("check")["warnings"]),
        cli("plan", "p.toml").stderr,
        cli("start", "p.toml").stderr,
        cli("load", "pa66", "--at", ago(20)).stderr,
        "".join(report(cli)[2]),
    ]
    assert ["from its use at 220 °C" in text for text in texts] == [is_far] * 7


def test_a_better_calibration_clears_the_present_but_not_the_past(cli):
    settings(cli)
    cli("calibration", "add", "o", "--point", "25=25", "--certificate", "C", "--from", ago(30))
    age(cli, withdraw=False)
    cli("calibration", "add", "o", "--point", "220=220", "--certificate", "D", "--from", ago(15))
    assert [len(one["warnings"]) for one in cli.json("calibration", "list")] == [1, 0]
    assert "calibrated" not in "".join(cli.json("check")["warnings"])
    assert "calibrated at 25 °C only" in report(cli)[2][0]


def test_the_export_has_qualifications_only_if_there_are_some(cli):
    settings(cli)
    age(cli)
    added = qualify(cli)
    assert cli.json("qualification", "list") == [added]
    cli("export", "pa66", "--out", "with")
    assert ",220,1,,,," in (cli.folder / "with/qualifications.csv").read_text()
    assert "Qualified o at 220 °C" in (cli.folder / "with/record.csv").read_text()
    cli("qualification", "void", added["id"], "--why", "Wrong oven")
    cli("export", "pa66", "--out", "without")
    assert not (cli.folder / "without/qualifications.csv").exists()
    assert "no qualification 1" in cli.refused("qualification", "void", 1, "--why", "Again")


def test_bad_input_stores_nothing(cli):
    settings(cli)
    add = ("qualification", "add", "o", "--certificate", "Q", "--due", "2100-01-01")
    whole = (*add, "--celsius", 220, "--difference", 1)
    assert "give --celsius" in cli.refused(*add, "--difference", 1)
    assert "at least one" in cli.refused(*add, "--celsius", 220)
    assert "both --from and --to" in cli.refused(*add, "--from", ago(5))
    assert "in the future" in cli.refused(*whole, "--date", ago(-5))
    assert "is not after" in cli.refused(*whole, "--due", ago(5))
    cli(*whole, "--date", "2020-01-01")
    assert "void it first" in cli.refused(*whole, "--date", "2020-01-01")
    assert len(cli.json("qualification", "list")) == 1


@pytest.mark.tampers
def test_verify_finds_an_altered_figure_and_an_altered_identity(cli):
    settings(cli)
    qualify(cli)
    cli.sql("UPDATE qualifications SET fluctuation = 0.1")
    cli.sql("""UPDATE notes SET value = '{"o": [[0, {}]]}' WHERE key = 'equipment'""")
    assert cli.json("verify", code=1)["problems"] == [
        "The record of qualification 1 (o) was altered.",
        "The record of the ovens' identities was altered.",
    ]


def test_staff_are_reminded_before_the_due_date_and_after(cli):
    with bench(cli, polled_room({"a": "", "b": ""})) as room:
        lab = room.lab
        due = lab.clock.now() + 40 * DAY
        for name in "ab":
            add_qualification(lab, name, Figures(200, 1), "Q-1", None, due, "QA")
        set_service(lab, "b", False, "", "QA")
        room.restart()

        def news(days):
            return [title for title in room.idle(24 * days) if "qualification" in title]

        assert news(9) == []
        assert news(2) == ["a qualification is due soon"]
        assert news(30) == ["a qualification has lapsed"]
        add_qualification(lab, "a", Figures(220, 1), "Q-2", None, due + 400 * DAY, "QA")
        assert news(0) == ["Over: a qualification has lapsed"]
