"""When plans change."""

import pytest
from pytest import approx

from tests.support.command import ago, exported_ti
from tests.support.data import (
    age_everything,
    as_csv,
    life,
    offline_room,
    programme,
    simulated,
    strength,
)

WHY = ("--why", "a reason", "--by", "the engineer")


@pytest.fixture
def room(cli):
    cli.write("ovenroom.toml", offline_room(12))
    cli("start", cli.write("p.toml", programme(end_point=50)))
    return cli


def groups(cli, name="pa66"):
    return {group["id"]: group for group in cli.json("groups", name)}


def last_entry(cli):
    return " ".join(cli.sql("SELECT who, text FROM audit ORDER BY id DESC")[0])


def index(cli):
    return cli.json("results", "show", "pa66")["materials"]["PA66"]


def test_advice_is_given_and_following_it_satisfies_it(room):
    room("load", "pa66", "--at", ago(552))
    room("withdraw", "pa66", "--hours", 552)
    rows = [row for row in simulated(ti=150, hic=12) if row[0] == 552]
    advice = room.json("results", "add", "pa66", room.write("r.csv", as_csv(rows)))["advice"]
    assert (advice[-1]["action"], advice[-1]["celsius"], advice[-1]["hours"]) == (
        "add-hotter",
        230,
        [552],
    )
    assert "would finish on" in advice[-1]["text"]
    for one in advice:
        hours = [word for time in one["hours"] for word in ("--hours", time)]
        added = room.json("extend", "pa66", "--celsius", one["celsius"], *hours, *WHY)
        assert {(g["kind"], g["state"], g["celsius"]) for g in added} == {
            ("ageing", "planned", one["celsius"])
        }
    assert room.json("results", "show", "pa66")["advice"] == []
    assert "are left" in room.refused("extend", "pa66", "--hours", 8000, *WHY)


def test_a_time_group_that_came_out_late_draws_no_needless_advice(room):
    room("load", "pa66", "--at", ago(700))
    room("withdraw", "pa66", "--hours", 552, "--at", ago(50))
    rows = [
        (552, c, strength(650, c, 130, 10) + e) for c in range(160, 230, 10) for e in (-1, 0, 1)
    ]
    room("results", "add", "pa66", room.write("r.csv", as_csv(rows)))
    shown = room.json("results", "show", "pa66")
    assert [group["hours"] for group in index(room)["time_groups"]] == [approx(650, abs=0.01)]
    assert [one["action"] for one in shown["advice"] if one["action"].startswith("add-")] == []


def test_a_time_is_added_in_the_ovens_of_the_nearest(room):
    added = room.json("extend", "pa66", "--hours", 8064, *WHY)
    before = groups(room)
    assert [(g["celsius"], g["chamber"]) for g in added] == [
        (c, before[f"A-5040-{c}"]["chamber"]) for c in range(130, 200, 10)
    ]


def test_a_void_initial_group_is_replaced_from_the_spares(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme()))
    age_everything(cli)
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(simulated())))
    assert "no void initial group" in cli.refused("extend", "pa66", "--initial", *WHY)
    cli("void", "pa66", "--group", "A-initial", *WHY)
    assert index(cli)["ti"] is None
    added = cli.json("extend", "pa66", "--initial", *WHY)
    assert [(g["kind"], g["hours"], g["celsius"]) for g in added] == [("initial", 48, 130)] * 2
    cli("load", "pa66", "--at", ago(48))
    cli("withdraw", "pa66", "--hours", 48)
    cli("results", "add", "pa66", cli.write("i.csv", "group,value\nA-spare-1,98\nA-spare-2,102"))
    assert (index(cli)["end_point"], index(cli)["ti"]) == (50, approx(130, abs=2))
    assert "has taken the place" in cli.refused(
        "void", "pa66", "--group", "A-initial", "--undo", *WHY
    )


def test_a_failed_oven_is_emptied_and_taken_out_of_service(room):
    room("load", "pa66", "--at", ago(100))
    source, other = (groups(room)[label]["chamber"] for label in ("A-552-160", "A-552-170"))
    assert "not empty" in room.refused("out-of-service", source)
    assert 'holds "pa66" at 170' in room.refused("move", source, other, *WHY)
    assert len(room.json("move", source, "o0", *WHY)) == 4
    room("out-of-service", source)
    assert "out of service" in room.refused("move", "o0", source, *WHY)
    room("in-service", source)
    room("move", "o0", source, *WHY)
    assert groups(room)["A-552-160"]["exposure"]["unknown"] == approx(100, abs=0.1)


def test_programmes_share_a_chamber_at_one_temperature_only(room):
    chamber = groups(room)["A-552-160"]["chamber"]
    own = "[[schedule]]\nhours = 100\ncelsius = [{}]"
    clash = programme("b", 50, own.format(165), f"chambers = {{ {chamber} = 165 }}")
    assert 'it holds "pa66" at 160 °C' in room.refused("start", room.write("b.toml", clash))
    assert (
        room.json("start", room.write("b.toml", programme("b", 50, own.format(160))))["groups"][0][
            "chamber"
        ]
        == chamber
    )
    room("abandon", "pa66", *WHY)
    assert "is abandoned" in room.refused("load", "pa66")


def test_a_time_is_corrected_or_taken_back(room):
    room("load", "pa66", "--at", wrong := ago(600))
    room("withdraw", "pa66", "--hours", 1008)
    room("correct", "time", "pa66", "--hours", 1008, "--undo", *WHY)
    assert groups(room)["A-1008-160"]["state"] == "ageing"
    before = groups(room)["A-552-160"]["loaded"]
    room("correct", "time", "pa66", "--loaded", ago(500), *WHY)
    assert room.json("due") == []
    assert all(words in last_entry(room) for words in ("the engineer", f"not {before}", "a reason"))
    room("withdraw", "pa66", "--hours", 552, "--at", ago(1))
    said = room.refused("correct", "time", "pa66", "--hours", 552, "--withdrawn", wrong, *WHY)
    assert "before it went in" in said
    room("correct", "time", "pa66", "--hours", 5040, "--undo", *WHY)
    assert groups(room)["A-5040-130"]["loaded"] is None


def test_results_are_corrected_and_groups_voided(room):
    age_everything(room)
    rows = [(h, c, round(v, 2)) for h, c, v in simulated()]
    room("results", "add", "pa66", room.write("r.csv", as_csv(rows)))
    right = index(room)["ti"]
    label, old = "A-5040-150", rows[10][2]
    room("correct", "result", "pa66", label, old, 99, *WHY)
    [doubt] = [
        a for a in room.json("results", "show", "pa66")["advice"] if a["action"] == "check-value"
    ]
    assert (doubt["celsius"], index(room)["ti"] != right) == (150, True)
    assert f"The value {old} of {label}" in last_entry(room)
    assert room.json("results", "add", "pa66", "r.csv")["added"] == {}
    room("correct", "result", "pa66", label, 99, old, *WHY)
    room("void", "pa66", "--group", label, *WHY)
    assert 150 not in index(room)["time_groups"][3]["selected"]
    room("void", "pa66", "--group", label, "--undo", *WHY)
    assert index(room)["ti"] == right


def test_closing_needs_empty_ovens_and_makes_the_result_final(room):
    room("load", "pa66", "--hours", 552)
    assert "still in the ovens" in room.refused("close", "pa66", *WHY)
    room("void", "pa66", "--hours", 552, *WHY)
    room("close", "pa66", *WHY)
    assert room.json("results", "show", "pa66")["final"]


def test_the_plan_cannot_be_revised(room):
    room.write("p.toml", programme(end_point=50, more='dimensions = "80 x 10 x 4 mm"'))
    assert "80 x 10 x 4 mm" in room("revise", "p.toml", *WHY).stdout
    room.write("p.toml", programme(end_point=50, top="specimens = 3"))
    assert "specimens: this cannot change" in room.refused("revise", "p.toml", *WHY)


def test_fixed_temperatures_with_set_times(cli):
    cli.write("ovenroom.toml", offline_room(4))
    planned = cli.json(
        "start", cli.write("p.toml", programme(end_point=50, top='method = "fixed-temperature"'))
    )
    cells = [(g["hours"], g["celsius"]) for g in planned["groups"] if g["hours"]]
    assert {celsius for _, celsius in cells} == {145, 155, 165, 175}
    cli("load", "pa66", "--at", ago(12_000))
    for hours in sorted({hours for hours, _ in cells}):
        cli("withdraw", "pa66", "--hours", hours, "--at", ago(12_000 - hours))
    rows = [(h, c, strength(h, c, 131, 10) + error) for h, c in cells for error in (-1, 0, 1)]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows)))
    assert (index(cli)["method"], index(cli)["ti"]) == ("fixed-temperature", approx(131, abs=0.01))


@pytest.mark.parametrize("proof", [False, True])
def test_cycles_of_withdraw_test_and_reload(cli, proof):
    lengths = {150: 672, 160: 336, 170: 168}
    cycles = "".join(f"[[cycles]]\ncelsius = {c}\nhours = {h}\n" for c, h in lengths.items())
    text = programme(more=cycles, top='method = "fixed-temperature"\nspecimens = 3')
    cli.write("ovenroom.toml", offline_room(3))
    cli(
        "start",
        cli.write("p.toml", text.replace("unit =", f"proof_test = {proof}\nunit =".lower())),
    )
    header = f"celsius,specimen,hours,{'failed' if proof else 'value'}"
    for celsius, length in lengths.items():
        ends = {n: life(celsius, 130, 10) * share for n, share in enumerate((0.85, 1, 1.18))}
        rows = [] if proof else [(celsius, n, 0, 200) for n in ends]
        for cycle in range(1, 20):
            begins, hours = 12_000 - (cycle - 1) * (length + 5), cycle * length
            cli("load", "pa66", "--celsius", celsius, "--at", ago(begins))
            rows += [
                (celsius, n, hours, int(hours > end) if proof else 200 - 100 * hours / end)
                for n, end in ends.items()
            ]
            cli.write("r.csv", as_csv(rows, header))
            assert "has not come out of cycle" in cli.refused("results", "add", "pa66", "r.csv")
            cli("withdraw", "pa66", "--celsius", celsius, "--at", ago(begins - length))
            cli("results", "add", "pa66", "r.csv")
            if groups(cli)[f"A-{length}-{celsius}"]["state"] == "tested":
                break
        assert hours - length < ends[2] < hours
    shown = cli.json("results", "show", "pa66")
    assert (shown["final"], shown["materials"]["PA66"]["ti"]) == (
        True,
        approx(130, abs=1.5 if proof else 0.05),
    )
    cli("report", "pa66", "--out", "r.pdf")
    assert exported_ti(cli) == [approx(shown["materials"]["PA66"]["ti"])]
