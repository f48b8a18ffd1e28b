"""A testing machine's files, which name no time or temperature, and taking a file back."""

import json

import pytest

from tests.support.command import ROOT
from tests.support.data import age_everything, as_csv, offline_room, programme

SCHEDULE = "[[schedule]]\nhours = 552\ncelsius = [180, 200]\n"
VALUES = [61.2, 59.8, 62.5, 60.4, 58.9]


@pytest.fixture
def aged(cli):
    cli.write("ovenroom.toml", offline_room(2))
    cli("start", cli.write("p.toml", programme(more=SCHEDULE, top="seed = 1\nspare_groups = 9")))
    age_everything(cli)
    return cli


def export(cli, name="m.csv", values=VALUES, numbers=range(1, 6), title=""):
    return cli.write(name, title + as_csv(zip(numbers, values, strict=False), "Specimen,Strength"))


def added(cli, *arguments):
    return cli.json("results", "add", "pa66", *arguments)["added"]


def refused(cli, *arguments):
    return cli.refused("results", "add", "pa66", *arguments)


def groups(cli):
    return {group["id"]: group for group in cli.json("groups", "pa66")}


def stored(cli):
    rows = cli.sql("SELECT specimen, value FROM results WHERE taken_back IS NULL ORDER BY id")
    return [tuple(row) for row in rows]


@pytest.mark.parametrize(
    "options", [("--group", "a-552-200"), ("--hours", 552, "--celsius", 201)], ids=str
)
def test_options_say_which_group_a_file_holds(aged, options):
    assert "name that with --group" in refused(aged, export(aged))
    assert added(aged, "m.csv", *options) == {"A-552-200": 5}
    assert stored(aged) == [(None, value) for value in VALUES]


@pytest.mark.parametrize(
    "name", ["A-552-200.csv", "pa66_a_552_200 tensile.csv", "A 552 200 (2).txt"]
)
def test_so_does_an_id_in_its_name(aged, name):
    assert added(aged, export(aged, name)) == {"A-552-200": 5}


def test_or_in_its_title(aged):
    assert added(aged, export(aged, title="Sample ID,A-552-180\n\n")) == {"A-552-180": 5}
    file = export(aged, "A-552-200.csv", title="Sample ID,A-552-180\n\n")
    assert "say which it holds with --group" in refused(aged, file)


@pytest.mark.parametrize("name", ["AA-552-200.csv", "A-552-2000.csv", "A-552-200.5.csv"])
def test_part_of_another_id_names_no_group(aged, name):
    assert "does not say which group" in refused(aged, export(aged, name))


def test_several_files_go_in_together_or_not_at_all(aged):
    good = export(aged, "A-552-180.csv")
    bad = export(aged, "A-552-200.csv", [40, "4O", 41])
    assert "A-552-200.csv: row 3" in refused(aged, good, bad)
    assert stored(aged) == []
    export(aged, bad, [40, 40, 41])
    assert added(aged, good, bad) == {"A-552-180": 5, "A-552-200": 3}
    assert [one["file"] for one in aged.json("results", "files", "pa66")] == [good, bad]


@pytest.mark.parametrize(
    ("header", "row", "options", "message"),
    [
        ("hours,celsius,value", (552, 180), ("--group", "A-552-200"), "does not fit the group"),
        ("hours,celsius,value", (552, 180), ("--celsius", 200), "says 180, where --celsius says"),
        ("group,value", ("A-552-180",), ("--group", "A-552-200"), 'its group is "A-552-180", not'),
        ("group,value", ("A-552-180",), ("--celsius", 200), "does not fit the group"),
    ],
)
def test_an_option_never_overrules_a_row(aged, header, row, options, message):
    assert message in refused(aged, aged.write("r.csv", as_csv([(*row, 60)], header)), *options)


def test_a_dry_run_shows_what_stands_apart_and_stores_nothing(aged):
    file = export(aged, "A-552-180.csv", [149.2, 1497, 150.3, 148.8, 151])
    entries = aged.json("verify")["entries"]
    [group] = aged.json("results", "add", "pa66", file, "--dry-run")["groups"]
    assert (group["id"], group["unit"], group["apart"]) == ("A-552-180", "MPa", [1497])
    done = aged("results", "add", "pa66", file, "--dry-run")
    assert "Would add 5 values" in done.stdout
    assert "has 1497, far from its median" in done.stderr
    assert (stored(aged), aged.json("verify")["entries"]) == ([], entries)


def test_a_file_is_taken_back_whole_and_can_go_in_again(aged):
    added(aged, export(aged, "first.csv"), "--group", "A-552-180")
    added(aged, export(aged, "slip.csv", [40, 41]), "--group", "A-552-200")
    aged("correct", "result", "pa66", "A-552-200", 40, 39, "--why", "typo")
    aged("results", "void", "pa66", "slip.csv", "--why", "wrong group")
    assert [value for _, value in stored(aged)] == VALUES
    assert groups(aged)["A-552-200"]["state"] == "withdrawn"
    [(text,)] = aged.sql("SELECT text FROM audit ORDER BY id DESC LIMIT 1")
    assert text.endswith('"slip.csv": A-552-200 (40 corrected to 39, 41). Why: wrong group')
    assert "already been" in aged.refused("results", "void", "pa66", 2, "--why", "again")
    assert added(aged, "slip.csv", "--group", "A-552-200") == {"A-552-200": 2}
    assert [one["void"] for one in aged.json("results", "files", "pa66")] == [False, True, False]


def test_the_labels_numbers_are_kept_and_find_the_group(aged):
    numbers = groups(aged)["A-552-200"]["numbers"]
    file = export(aged, numbers=[f"A-{number}" for number in numbers])
    assert "are those of A-552-200, not A-552-180" in refused(aged, file, "--group", "A-552-180")
    assert added(aged, file) == {"A-552-200": 5}
    assert stored(aged) == list(zip(map(str, numbers), VALUES, strict=True))
    changed = export(aged, values=[70, *VALUES[1:]], numbers=numbers)
    assert f"specimen {numbers[0]} of A-552-200 already has another" in refused(aged, changed)


def test_numbered_specimens_can_come_in_several_files(aged):
    numbers = groups(aged)["A-552-200"]["numbers"]
    added(aged, export(aged, "A-552-200.csv", [60, 61], numbers[:2]))
    assert added(aged, export(aged, "A-552-200.csv", [60, 62], numbers[2:4])) == {"A-552-200": 2}


SAMPLES = ROOT / "tests/ovenroom/files/samples/results"
CASES = json.loads((SAMPLES / "cases.json").read_text())


@pytest.mark.parametrize(
    "case", [case for case in CASES if case["command"][0] == "results"], ids=lambda c: c["file"]
)
def test_sample_files_go_in_by_the_command(cli, case):
    text = programme("p", more=SCHEDULE).replace('"Strength"', '"Tensile strength"')
    cli.write("ovenroom.toml", offline_room(2))
    cli("start", cli.write("p.toml", text))
    age_everything(cli, "p")
    cli(*(SAMPLES / case["file"] if word == "FILE" else word for word in case["command"]))
    rows = cli.sql(
        "SELECT hours, celsius, value FROM results JOIN groups ON groups.id = group_id "
        "ORDER BY results.id"
    )
    assert [list(row) for row in rows] == case["want"]
