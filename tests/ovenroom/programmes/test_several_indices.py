"""Two candidates against a control, in two thicknesses, by three properties.

Each value follows the Arrhenius law exactly but for a scatter that sums to nothing, so every
index is known from the formula.
"""

from math import exp, log

import pytest
from pytest import approx

from tests.support.command import ago, exported_ti
from tests.support.data import age_everything, as_csv, life, offline_room, strength

PROGRAMME = """
name = "pa66"
specimens = 3
temperatures = "nominal"
[[properties]]
name = "Tensile strength"
unit = "MPa"
end_points = ["50%", "70%"]
[[properties]]
name = "Elongation at break"
unit = "%"
end_point = 50
same_specimens_as = "Tensile strength"
[[properties]]
name = "Electric strength"
unit = "kV/mm"
end_point = 50
[[materials]]
name = "New"
expected_ti = 130
thicknesses = [0.8, 3.0]
[[materials]]
name = "Known"
expected_ti = 130
ate = 135
ates = [{ property = "Electric strength", ate = 150 }]
[[materials]]
name = "Other"
expected_ti = 130
"""
SCHEDULE = "".join(
    f"[[schedule]]\nhours = {hours}\ncelsius = {list(range(lowest, lowest + 80, 10))}\n"
    for hours, lowest in ((5040, 110), (2016, 120), (552, 140))
)
BASE = {("New", 0.8): 128, ("New", 3.0): 136, ("Known", None): 132, ("Other", None): 140}
SHIFT = {"Tensile strength": 0, "Elongation at break": -4, "Electric strength": 9}
HIC = 10


def true_ti(material, thickness, measured):
    return BASE[material, thickness] + SHIFT[measured]


def celsius_for(hours, ti):
    """Where the life to the level of 50 is so long."""
    slope = log(2) / (1 / (ti + 273.15) - 1 / (ti + HIC + 273.15))
    return 1 / (1 / (ti + 273.15) + log(hours / 20_000) / slope) - 273.15


def rows_of(group, measured):
    if group["kind"] == "initial":
        return [100 + offset for offset in (-1, 0, 1) * 2]
    ti = true_ti(group["material"], group["thickness"], measured)
    return [strength(group["hours"], group["celsius"], ti, HIC) + d for d in (-0.1, 0, 0.1)]


def start(cli, text=PROGRAMME + SCHEDULE):
    cli.write("ovenroom.toml", offline_room(12))
    cli("start", cli.write("p.toml", text))
    age_everything(cli)
    return [group for group in cli.json("groups", "pa66") if group["kind"] != "spare"]


def measure(cli, groups):
    """One file for each kind of specimen, with a column for each property."""
    for properties in {tuple(group["properties"]) for group in groups}:
        rows = [
            (group["id"], *values)
            for group in groups
            if tuple(group["properties"]) == properties
            for values in zip(*(rows_of(group, name) for name in properties), strict=True)
        ]
        file = cli.write("r.csv", as_csv(rows, ",".join(["group", *properties])))
        cli("results", "add", "pa66", file)


def by_subject(cli):
    indices = cli.json("results", "show", "pa66")["indices"]
    return {(i["material"], i["thickness"], i["property"], i["end_point"]): i for i in indices}


def test_every_index_is_the_one_that_the_data_were_made_with(cli):
    groups = start(cli)
    assert len({group["id"] for group in groups}) == len(groups) == 8 * 24 + 4
    measure(cli, groups)
    shown = cli.json("results", "show", "pa66")
    found = by_subject(cli)
    assert (shown["final"], len(found)) == (True, 16)
    for (material, thickness, measured, end_point), entry in found.items():
        ti = true_ti(material, thickness, measured)
        # 70 comes after a share of the time that 50 takes, which is the same at any temperature.
        share = exp(-20 / 12) if end_point == "70%" else 1
        assert entry["index"]["ti"] == approx(celsius_for(20_000 / share, ti), abs=0.02)
        if material == "Known":
            assert entry["rte"] is None
            continue
        ate = 150 if measured == "Electric strength" else 135
        hours = life(ate, true_ti("Known", None, measured), HIC)
        assert entry["rte"]["rte"] == approx(celsius_for(hours, ti), abs=0.05)
    assert shown["materials"]["New"] == found["New", 0.8, "Tensile strength", "50%"]["index"]
    assert shown["rte"] == found["New", 0.8, "Tensile strength", "50%"]["rte"]
    lowest = [key for key, entry in found.items() if entry["lowest"]]
    assert ("Known", None, "Tensile strength", "70%") in lowest
    assert ("New", 0.8) in [key[:2] for key in lowest if key[0] == "New"]
    figures = [entry["index"]["ti"] for entry in found.values()]
    figures += [entry["rte"]["rte"] for entry in found.values() if entry["rte"]]
    assert exported_ti(cli) == approx(figures, abs=1e-6)


SMALL = PROGRAMME.partition('[[materials]]\nname = "Known"')[0] + SCHEDULE


def test_a_row_that_fits_several_series_names_the_options_that_tell_them_apart(cli):
    start(cli, SMALL)
    file = cli.write("r.csv", as_csv([(552, 160, 70)] * 3))
    add = ("results", "add", "pa66", file)
    assert "choose with --thickness and --property" in cli.refused(*add)
    assert "choose with --property" in cli.refused(*add, "--group", "A-552-160")
    wrong = cli.refused(*add, "--group", "A-552-160", "--property", "electric strength")
    assert "A-552-160 is New, 0.8 mm, Tensile strength, but this row is for Electric" in wrong
    options = ("--thickness", 3, "--property", "Elongation at break")
    assert cli.json(*add, *options)["added"] == {"C-552-160": 3}
    [group] = [group for group in cli.json("groups", "pa66") if group["id"] == "C-552-160"]
    assert group["state"] == "withdrawn", "its tensile strength is still to come"


def test_a_unit_is_held_against_the_property_of_the_named_group(cli):
    start(cli, SMALL)
    file = cli.write("r.csv", as_csv([("B-552-160", 70)] * 3, "group,Value (MPa)"))
    assert "Electric strength, but" in cli.refused("results", "add", "pa66", file)
    cli.write(file, as_csv([("B-552-160", 508)] * 3, "group,Value (V/mil)"))
    [group] = cli.json("results", "add", "pa66", file)["groups"]
    assert (group["values"], group["unit"]) == (approx([20, 20, 20]), "kV/mm")


def test_a_measured_thickness_finds_the_series_or_shows_a_mix_up(cli):
    start(cli, SMALL)
    rows = [(1, 3.02, 61), (2, 2.97, 64), (3, 3.01, 60)]
    file = cli.write("r.csv", as_csv(rows, "Specimen,Thickness (mm),Tensile strength (MPa)"))
    add = ("results", "add", "pa66", file)
    assert "but this row is for 3.02 mm" in cli.refused(*add, "--group", "A-552-160")
    assert cli.json(*add, "--hours", 552, "--celsius", 160)["added"] == {"C-552-160": 3}


def test_the_export_repeats_an_index_with_an_aged_group_at_48_hours(cli):
    text = SMALL.replace("specimens = 3", 'specimens = 3\nmethod = "fixed-temperature"')
    text = text.partition("[[schedule]]")[0].replace("[0.8, 3.0]", "[0.8]")
    for hours in (48, 1000, 3000, 9000, 30_000):
        ovens = [140] if hours == 48 else [140, 150, 160]
        text += f"[[schedule]]\nhours = {hours}\ncelsius = {ovens}\n"
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", text))
    cli("load", "pa66", "--at", ago(31_000))
    for hours in (48, 1000, 3000, 9000, 30_000):
        cli("withdraw", "pa66", "--hours", hours, "--at", ago(31_000 - hours))
    measure(cli, [group for group in cli.json("groups", "pa66") if group["kind"] != "spare"])
    figures = [entry["index"]["ti"] for entry in by_subject(cli).values()]
    assert figures[0] == approx(128, abs=0.02)
    assert exported_ti(cli) == approx(figures, abs=1e-6)


def test_end_points_change_on_record_and_keep_their_own_selections(cli):
    measure(cli, [group for group in start(cli, SMALL) if group["id"].startswith("A-")])
    select = ("results", "select", "pa66", "552=none", "--why", "a test", "--thickness", 0.8)
    assert "choose with --property and --end-point" in cli.refused(*select)
    cli(*select, "--property", "Tensile strength", "--end-point", "70%")
    edited = cli.write("p.toml", SMALL.replace('["50%", "70%"]', '["70%", 60]'))
    done = cli("revise", edited, "--why", "the customer asked")
    assert "end_points: 70%, 60, in place of 50%, 70%" in " ".join(done.stdout.split())
    found = by_subject(cli)
    old, new = (found["New", 0.8, "Tensile strength", end]["index"] for end in ("70%", 60))
    assert [group["overridden"] for group in old["time_groups"]] == [True, False, False]
    assert new["ti"] == approx(celsius_for(20_000 * exp(10 / 12), 128), abs=0.02)
    renamed = cli.write("p.toml", SMALL.replace('unit = "MPa"', 'unit = "psi"'))
    assert "unit: this cannot change" in cli.refused("revise", renamed, "--why", "a slip")


def test_the_lowest_is_not_called_settled_while_an_index_is_missing(cli):
    measure(cli, [group for group in start(cli, SMALL) if group["id"].startswith("C-")])
    words = " ".join(cli("results", "show", "pa66").stdout.split())
    assert "Lowest: New, 3 mm, Tensile strength to 70 %" in words
    assert "may be lower still" in words


def test_advice_weighs_each_property_and_spares_go_to_one_series(cli):
    groups = start(cli, SMALL)
    rows = [
        (group["id"], strength(552, group["celsius"], 190, HIC) + offset)
        for group in groups
        if group["id"].startswith("D-552")
        for offset in (-1, 0, 1)
    ]
    file = cli.write("r.csv", as_csv(rows, "group,value"))
    piece, *_ = cli.json("results", "add", "pa66", file)["advice"]
    assert (piece["action"], piece["thickness"]) == ("add-hotter", 3)
    assert piece["text"].startswith("New, 3 mm, Electric strength: ")
    scope = ("--thickness", 3, "--property", piece["property"], "--why", "as advised")
    new = cli.json("extend", "pa66", "--hours", 552, "--celsius", 230, *scope)
    assert [group["id"] for group in new] == ["D-spare-1"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('as = "Tensile strength"', 'as = "Tensile"', "is not a property with specimens of its"),
        ('["50%", "70%"]', '["50%", "50 %"]', "two end-points are called"),
        ('name = "Other"', 'name = "Other"\nate = 120', "has one control"),
        ("ate = 135", "ate = 135\nthicknesses = [0.8, 1.5]", "must be one of the control's"),
        ('"Other"\nexpected_ti = 130', '"Other"', 'materials "Other", expected_ti: missing'),
        ('{ property = "Electric strength"', '{ property = "Electric"', "no property"),
    ],
)
def test_a_programme_that_makes_no_sense_is_refused(cli, old, new, message):
    assert message in cli.refused("plan", cli.write("p.toml", PROGRAMME.replace(old, new)))


def test_more_series_than_letters(cli):
    materials = "".join(f'[[materials]]\nname = "M{n}"\nexpected_ti = 130\n' for n in range(28))
    text = f'name = "p"\n[property]\nname = "S"\nend_point = 5\n{materials}'
    groups = cli.json("plan", cli.write("p.toml", text))["groups"]
    assert (groups[-1]["id"], groups[-1]["material"]) == ("AB-spare-8", "M27")
