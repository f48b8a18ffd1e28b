"""A result rests on real times and on its own HIC, and tells of each departure from the plan.

The specimens follow a known Arrhenius law at the conditions that they really had, so the right
TI is that law's.
"""

from datetime import UTC, datetime, timedelta
from math import exp

import pytest
from pytest import approx

from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app
from tests.support.command import exported_ti
from tests.support.data import as_csv, life, offline_room, programme, strength

LOADED = datetime(2024, 1, 10, tzinfo=UTC)
SCATTER = (-1, 0, 1)
FIXED_TEMPERATURE = 'method = "fixed-temperature"'
CONTROL = '[[materials]]\nname = "Known"\nexpected_ti = 130\nate = 130\n'


def at(hours):
    return (LOADED + timedelta(hours=hours)).isoformat()


def schedule(rows):
    return "".join(f"[[schedule]]\nhours = {h}\ncelsius = {c}\n" for h, c in rows.items())


def cycles(rows):
    return "".join(f"[[cycles]]\ncelsius = {c}\nhours = {h}\n" for c, h in rows.items())


def start(cli, more, top="", tolerance=2, end_point=50, ovens=5):
    room = offline_room(ovens).replace("[[ovens]]\n", f"[[ovens]]\ntolerance = {tolerance}\n")
    cli.write("ovenroom.toml", room)
    text = programme(end_point=end_point, more=more, top=f"specimens = 3\n{top}")
    cli("start", cli.write("p.toml", text))
    return [group for group in cli.json("groups", "pa66") if group["hours"]]


def log(cli, groups, offset, times):
    ovens = {group["chamber"]: group["celsius"] for group in groups}
    rows = [(at(n), name, round(c + offset(n), 2)) for n in times for name, c in ovens.items()]
    cli("readings", "import", cli.write("log.csv", as_csv(rows, "time,chamber,celsius")))


def age(cli, groups, real, offset=0, hic=10):
    """`real` gives the hours in the oven for each planned time. The material's TI is 130."""
    cli("load", "pa66", "--at", at(0))
    for planned, hours in real.items():
        cli("withdraw", "pa66", "--hours", planned, "--at", at(hours))
    rows = [
        (g["id"], strength(real[g["hours"]], g["celsius"] + offset, 130, hic) + error)
        for g in groups
        for error in SCATTER
    ]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "group,value")))
    return result(cli)


def result(cli):
    return cli.json("results", "show", "pa66")["materials"]["PA66"]


def check(found, name):
    return next(one for one in found["checks"] if one["name"] == name)


def flags(cli):
    return {group["id"]: group["flags"] for group in cli.json("groups", "pa66") if group["loaded"]}


THREE_TIMES = {1008: [160, 170, 180], 2016: [150, 160, 170], 5040: [140, 150, 160]}


@pytest.mark.parametrize("basis", ["equivalent", "nominal"])
def test_the_longest_groups_come_out_at_half_time(cli, basis):
    rows = THREE_TIMES | {5040: [140, 150, 160, 170]}
    groups = start(cli, schedule(rows), f'temperatures = "{basis}"')
    found = age(cli, groups, {1008: 1008, 2016: 2016, 5040: 2520})
    assert (found["verdict"], found["equivalent_ti"]) == ("provisional", approx(130, abs=0.01))
    assert (check(found, "duration")["passed"], check(found, "duration")["value"]) == (False, 2520)
    assert exported_ti(cli) == [approx(found["ti"])]
    readme = (cli.folder / "export/README.txt").read_text()
    assert ("2520 h by the real ageing times" in readme) == (basis == "nominal")


def test_a_late_time_group_has_its_real_time_and_can_still_be_selected(cli):
    groups = start(cli, schedule(THREE_TIMES))
    found = age(cli, groups, {1008: 1300, 2016: 2016, 5040: 5040})
    assert (found["verdict"], found["ti"]) == ("TI", approx(130, abs=0.01))
    assert [group["hours"] for group in found["time_groups"]] == [1300, 2016, 5040]
    assert found["time_groups"][0]["selected"] == [160, 170, 180]
    assert {(one["hours"], one["celsius"]) for one in found["used"][:3]} == {
        (1300, celsius) for celsius in (160, 170, 180)
    }
    cli("results", "select", "pa66", "1008=none", "--why", "Late")
    assert result(cli)["time_groups"][0]["selected"] == []
    cli("results", "select", "pa66", "1300=160-180", "--why", "Sound after all")
    first = result(cli)["time_groups"][0]
    assert (first["selected"], first["overridden"]) == ([160, 170, 180], True)


@pytest.mark.parametrize(
    ("hours", "time", "verdict"), [(4995, 4995, "provisional"), (5000, 5040, "TI")]
)
def test_the_longest_groups_window_opens_at_the_minimum(cli, hours, time, verdict):
    groups = start(cli, schedule(THREE_TIMES))
    found = age(cli, groups, {1008: 1000, 2016: 2016, 5040: hours})
    assert [group["hours"] for group in found["time_groups"]] == [1008, 2016, time]
    assert found["verdict"] == verdict
    assert any("short of a quarter" in text for text in found["flags"]) == (hours < 5000)


LIVES = {100: [190, 200, 210], 200: [180, 190, 200], 400: [170, 180, 190]}


@pytest.mark.parametrize(("guess", "tolerance"), [(13, 2), (5, 5)])
def test_cool_ovens_give_the_true_ti_whatever_the_guess(cli, guess, tolerance):
    groups = start(cli, f"expected_hic = {guess}\n{schedule(LIVES)}", tolerance=tolerance)
    log(cli, groups, lambda _: -3, range(480))
    stretch = 2 ** (3 / guess) if tolerance < 3 else 1  # Out of band, the time is made up.
    found = age(cli, groups, {hours: hours * stretch for hours in LIVES}, offset=-3, hic=8)
    assert found["ti"] == approx(130, abs=0.1)
    # By the law, the life at 180 °C is halved at 190.13 °C.
    assert life(190.13, 130, 8) == approx(life(180, 130, 8) / 2, rel=1e-3)
    at_180 = next(one for one in found["used"] if one["group"] == "A-200-180")
    assert (at_180["hic"], at_180["hic_from"]) == (approx(10.13, abs=0.05), "line")
    assert set(map(tuple, flags(cli).values())) == {
        ("the oven ran about 3 K below the planned temperature",)
    }
    assert len(found["flags"]) == 1
    assert exported_ti(cli) == [approx(found["ti"])]


def test_until_there_is_a_line_the_guess_is_used_and_printed(cli):
    groups = start(cli, f"expected_hic = 13\n{schedule({200: LIVES[200]})}")
    found = age(cli, groups, {200: 200})
    assert {(one["hic"], one["hic_from"]) for one in found["used"]} == {(13, "expected")}
    assert "the expected HIC of 13 K" in cli("results", "show", "pa66").stdout


@pytest.mark.parametrize("is_repeated", [False, True])
def test_at_fixed_temperatures_a_hot_oven_does_not_make_the_test_longer(cli, is_repeated):
    """At 5 K over, the coolest oven's specimens last 139 h. At 190 °C they would last 194 h."""
    steps = {190: 48, 200: 24, 210: 12}
    times = {}
    for celsius, step in steps.items():
        for cycle in (2, 3, 4):
            times.setdefault(step * cycle, []).append(celsius)
    plan = cycles(steps) if is_repeated else schedule(times)
    top = f"{FIXED_TEMPERATURE}\nindex_hours = 700"
    groups = start(cli, f"expected_hic = 20\n{plan}", top)
    log(cli, groups, lambda _: 5, range(200))
    hic = 8.05
    real = life(195, 130, hic)
    if is_repeated:
        rows = []
        for celsius, step in steps.items():
            for cycle in range(1, 5):
                cli("load", "pa66", "--celsius", celsius, "--at", at(step * (cycle - 1)))
                cli("withdraw", "pa66", "--celsius", celsius, "--at", at(step * cycle))
                value = 100 - 50 * step * cycle / life(celsius + 5, 130, hic)
                rows += [(celsius, f"s{e}", step * cycle, value + e) for e in SCATTER]
        cli(
            "results",
            "add",
            "pa66",
            cli.write("r.csv", as_csv(rows, "celsius,specimen,hours,value")),
        )
        found = result(cli)
    else:
        found = age(cli, groups, {hours: hours for hours in times}, offset=5, hic=hic)
    assert life(found["ti"], 130, hic) == approx(700, rel=0.015)
    assert real < 175 < life(190, 130, hic)
    assert check(found, "duration")["value"] == approx(real, rel=0.01)
    assert found["verdict"] == "provisional"


ONCE = schedule({100: [190, 200, 210]})


@pytest.mark.parametrize(
    ("offset", "times", "expected"),
    [
        (lambda n: 0.8 if n % 20 else -15, range(101), []),
        (lambda n: 9, range(101), ["the oven ran about 9 K above the planned temperature"]),
        (lambda n: 1.5, range(101), ["the oven ran about 1.5 K above the planned temperature"]),
        (lambda n: 6 if n < 20 else 0, range(101), ["the oven was above its band for 20.0 h"]),
        (lambda n: 0, range(0, 101, 2), ["the log is sparse, with fewer than one reading an hour"]),
        (
            lambda n: 0,
            [*range(60), *range(60, 103, 3)],
            ["the log is sparse, with fewer than one reading an hour"],
        ),
    ],
)
def test_what_the_log_shows_is_flagged(cli, offset, times, expected):
    groups = start(cli, ONCE)
    log(cli, groups[:1], offset, times)
    cli("load", "pa66", "--at", at(0))
    cli("withdraw", "pa66", "--hours", 100, "--at", at(100))
    found = flags(cli)["A-100-190"]
    assert [text for text in found if not text.startswith("withdrawn")] == expected


def test_a_ruling_is_no_measurement_and_every_reader_is_told(cli):
    groups = start(cli, ONCE)
    log(cli, groups[1:2], lambda _: 0, range(41))
    log(cli, groups[2:], lambda _: 0, range(101))
    age(cli, groups, {100: 100}, hic=7.5)
    for group in groups[:2]:
        cli("gaps", "rule", group["chamber"], "held", "--why", "By the dial")
    expected = [["no measured temperature at all"], ["no measured temperature for 60.0 h"], []]
    assert list(flags(cli).values()) == expected
    text = "A-100-190: no measured temperature at all."
    assert f"This result uses {text}" in result(cli)["flags"]
    assert text in cli("groups", "pa66").stdout
    assert text in cli("results", "show", "pa66").stdout
    with open_lab(load_room(cli.folder / "ovenroom.toml")) as lab:
        page = create_app(lab).test_client()
        for address in ("/programmes/1", "/programmes/1/report.html"):
            shown = page.get(address).text
            assert text in shown
            assert "The oven log is weighed by H" in shown


def test_a_late_cycle_stays_flagged_after_the_next(cli):
    groups = start(cli, cycles({200: 24}), FIXED_TEMPERATURE)
    log(cli, groups, lambda _: 0, range(60))
    for loaded, withdrawn in ((0, 30), (31, 55)):
        cli("load", "pa66", "--at", at(loaded))
        cli("withdraw", "pa66", "--celsius", 200, "--at", at(withdrawn))
    rows = [(200, name, 48, 80) for name in "ab"]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "celsius,specimen,hours,value")))
    assert flags(cli)["A-24-200"] == [
        "withdrawn 6.0 h late, outside the window of ±0.24 h, in cycle 1",
        "no results after cycle 1",
        "results for only 2 of 3 specimens",
    ]
    assert len(result(cli)["flags"]) == 3


@pytest.mark.parametrize(("later", "is_flagged"), [(1, False), (30, True), (200, True)])
def test_control_and_candidate_are_aged_together(cli, later, is_flagged):
    start(cli, CONTROL + schedule({100: [200]}))
    for label, loaded in (("A-100-200", 0), ("B-100-200", later)):
        cli("load", "pa66", "--group", label, "--at", at(loaded))
        cli("withdraw", "pa66", "--group", label, "--at", at(loaded + 100))
    told = [any("not aged together" in text for text in some) for some in flags(cli).values()]
    assert told == [is_flagged, is_flagged]


def test_a_cooler_oven_leaves_the_initial_group_conditioned_too_hot(cli):
    start(cli, ONCE, end_point='"50%"')
    cli("load", "pa66", "--at", at(0))
    text = "conditioned at 190 °C, not at the lowest ageing temperature, 180 °C"
    assert text not in flags(cli)["A-initial"]
    cli("extend", "pa66", "--celsius", 180, "--why", "Too hot")
    assert text in flags(cli)["A-initial"]


def test_an_rte_from_common_temperatures_is_held_to_real_times_too(cli):
    """By the plan they fail after 400 h at 180 °C, but every group came out at half time."""
    rows = {}
    for celsius, hours in ((180, 400), (190, 200), (200, 100), (210, 50)):
        for share in (0.5, 1, 2):
            rows.setdefault(hours * share, []).append(celsius)
    top = f'{FIXED_TEMPERATURE}\nindex_hours = 1200\ntemperatures = "nominal"'
    groups = start(cli, CONTROL + schedule(rows), top)
    cli("load", "pa66", "--at", at(0))
    for hours in rows:
        cli("withdraw", "pa66", "--hours", hours, "--at", at(hours / 2))
    values = [
        (g["id"], strength(g["hours"], g["celsius"], 130, 8) + error)
        for g in groups
        if (g["material"], g["celsius"]) != ("Known", 210)
        for error in SCATTER
    ]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(values, "group,value")))
    found = cli.json("results", "show", "pa66")["rte"]
    assert "linearity" in found["failed"]
    assert check(found, "extrapolation")["value"] == approx(20_000 / (life(180, 130, 8) / 2))


def rte_test(cli, apart):
    """Both materials have a TI of 130. Those of the candidate's groups go in later."""
    groups = start(cli, CONTROL + schedule(THREE_TIMES), "index_hours = 10000")
    for group in groups:
        loaded = 6000 if group["material"] == "PA66" and group["celsius"] in apart else 0
        cli("load", "pa66", "--group", group["id"], "--at", at(loaded))
        cli("withdraw", "pa66", "--group", group["id"], "--at", at(loaded + group["hours"]))
    rows = [
        (g["id"], strength(g["hours"], g["celsius"], 130, 10) + error)
        for g in groups
        for error in SCATTER
    ]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "group,value")))
    return cli.json("results", "show", "pa66")["rte"]


@pytest.mark.parametrize(("apart", "is_valid"), [((140, 150), True), ((140, 150, 160), False)])
def test_an_rte_needs_three_temperatures_that_were_shared(cli, apart, is_valid):
    found = rte_test(cli, apart)
    assert (found["rte"], found["failed"]) == (approx(130), [])
    assert found["verdict"] == ("RTE" if is_valid else "not-validated")
    assert (found["thermal_class"] is not None) == is_valid
    cli("export", "pa66", "--out", "export")
    for text in (found["statement"], (cli.folder / "export/README.txt").read_text()):
        assert ("not aged together" in text) != is_valid


def test_a_wrong_ate_is_corrected_on_record_but_the_control_stays(cli):
    rte_test(cli, ())
    text = (cli.folder / "p.toml").read_text()
    cli("revise", cli.write("p.toml", text.replace("ate = 130", "ate = 135")), "--why", "mistyped")
    assert cli.json("results", "show", "pa66")["rte"]["rte"] == approx(135)
    cli("report", "pa66", "--out", "r.html")
    assert "ATE (Known): 135, in place of 130" in (cli.folder / "r.html").read_text()
    without = cli.write("p.toml", text.replace("ate = 130", ""))
    assert "ate: this cannot change" in cli.refused("revise", without, "--why", "no control")


@pytest.mark.parametrize(("offset", "verdict"), [(0, "TI"), (1, "TI"), (4, "TIg")])
def test_a_hot_oven_lengthens_the_extrapolation(cli, offset, verdict):
    """TI at 1400 h is 23 K below the planned 190 °C, so 4 K more passes the limit of 25 K."""
    ti = 167
    steps = {190: 200, 200: 130, 210: 90}

    def lasts(celsius):
        return 1400 * exp(4400 * (1 / (celsius + 273.15) - 1 / (ti + 273.15)))

    groups = start(cli, cycles(steps), f"{FIXED_TEMPERATURE}\nindex_hours = 1400")
    log(cli, groups, lambda _: offset, range(1002))
    rows = []
    for celsius, step in steps.items():
        for cycle in range(1, 6 if celsius == 190 else 9):
            if step * cycle > 1000:
                break
            cli("load", "pa66", "--celsius", celsius, "--at", at(step * (cycle - 1)))
            cli("withdraw", "pa66", "--celsius", celsius, "--at", at(step * cycle))
            value = 100 - 50 * step * cycle / lasts(celsius + offset)
            rows += [(celsius, f"s{e}", step * cycle, value + e / 4) for e in SCATTER]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "celsius,specimen,hours,value")))
    found = result(cli)
    assert (found["ti"], found["verdict"]) == (approx(ti, abs=0.3), verdict)
    assert check(found, "extrapolation")["value"] == approx(23 + offset, abs=0.3)


def test_an_initial_value_cannot_be_corrected_to_0_and_a_far_one_is_flagged(cli):
    start(cli, ONCE, end_point='"50%"')
    cli("load", "pa66", "--at", at(0))
    cli("withdraw", "pa66", "--group", "A-initial", "--at", at(48))
    rows = [("A-initial", value) for value in (98, 99, 100, 101, 102, 103)]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "group,value")))
    correct = ("correct", "result", "pa66", "A-initial", 101)
    assert "an initial value cannot be 0" in cli.refused(*correct, 0, "--why", "crumbled")
    cli(*correct, 10.1, "--why", "a slip")
    assert "among the initial values, 10.1 is far from the others" in flags(cli)["A-initial"]


def test_plain_ageing_states_what_its_groups_really_had(cli):
    text = programme(end_point=50, more=schedule({100: [150, 160, 170]}))
    cli.write("ovenroom.toml", offline_room(3))
    cli("start", cli.write("p.toml", text.replace("expected_ti = 130", "")))
    groups = [group for group in cli.json("groups", "pa66") if group["chamber"]]
    log(cli, groups[:2], lambda _: 0, range(102))
    log(cli, groups[2:], lambda _: -25, range(102))
    cli("load", "pa66", "--at", at(0))
    for celsius, hours in ((150, 100), (160, 40), (170, 100)):
        cli("withdraw", "pa66", "--celsius", celsius, "--at", at(hours))
    rows = [(group["id"], value) for group in groups for value in (78, 79, 80, 81, 83)]
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, "group,value")))
    found = cli.json("results", "show", "pa66")["retention"]
    had = [(one["real_hours"], one["real_celsius"], bool(one["flags"])) for one in found]
    assert had == [(100, 150, False), (40, 160, True), (100, 145, True)]
    blamed = ["inside for the planned time" not in " ".join(one["flags"]) for one in found[1:]]
    assert blamed == [True, False]
    said = " ".join(cli("results", "show", "pa66").stdout.split())
    assert "25 K below the planned temperature" in said
    cli("report", "pa66", "--out", "r.html")
    assert "100 h at 170 °C" in (cli.folder / "r.html").read_text()
