"""The plan form: what stands in it is what is started."""

import tomllib

import pytest

from ovenroom.settings.programme import Cycle, Programme, ScheduleRow, load_programme
from ovenroom.settings.report import Customer, ReportNotes
from ovenroom.settings.series import Material, OwnAte, Property
from ovenroom.web.forms import plan_keys
from tests.support.command import ROOT
from tests.support.data import offline_room, programme
from tests.support.page import Page

LEAST = {"Name of the programme": "pa66", "Property": "Strength", "Material": "PA66"}
EXAMPLES = sorted((ROOT / "config").glob("programme*.toml"))
RARE_KEYS = """
name = "Příliš <b> 'rare'"
seed = 9007199254740991
spare_groups = 0
temperatures = "nominal"
procedure = "Air.\\nTen changes an hour."
chambers = { o3 = 180.5 }
customer = { name = "Mouldings", address = "2 Polymer Road\\nSampleford", order = "7" }
report = { number = "R-1", opinions = "None" }
properties = [{ name = "Loss", end_points = [-1.125, 1500.5, "150%"], initial_values = true }]
schedule = [
  { hours = 552, celsius = [180.5, 190] },
  { hours = 1008, celsius = [190], load_on = "2099-03-02T14:30" },
]
[[materials]]
name = "New"
expected_ti = 130
received = 2026-02-15
thicknesses = [0.125, 3]
[[materials]]
name = "Old"
expected_ti = 130
ate = 125
thicknesses = [0.125, 3]
ates = [{ ate = 120, thickness = 0.125 }]
manufacturer = "Somebody"
"""


def form(cli, stack, ovens=12):
    cli.write("ovenroom.toml", offline_room(ovens))
    return Page(cli, stack).log_in().open("/do/plan")


@pytest.fixture
def page(cli, stack):
    return form(cli, stack).fill(LEAST)


def cells(cli, name="pa66"):
    return {(g["hours"], g["celsius"]) for g in cli.json("groups", name) if g["kind"] == "ageing"}


@pytest.mark.parametrize(
    ("model", "part", "elsewhere"),
    [
        (Programme, plan_keys.TOP, {"property", *(part.name for part in plan_keys.PARTS)}),
        (Property, plan_keys.PROPERTIES, {"end_point"}),
        (Material, plan_keys.MATERIALS, {"ates"}),
        (OwnAte, plan_keys.ATES, set()),
        (ScheduleRow, plan_keys.SCHEDULE, set()),
        (Cycle, plan_keys.CYCLES, set()),
        (Customer, plan_keys.SECTIONS[0], set()),
        (ReportNotes, plan_keys.SECTIONS[1], set()),
    ],
)
def test_every_key_of_a_programme_file_has_a_field(model, part, elsewhere):
    assert {key.name for key in part.keys} == set(model.model_fields) - elsewhere


def test_an_edit_after_the_preview_is_what_is_started(cli, page):
    assert "28 ageing groups in 10 ovens" in page.fill({"Expected TI": 130}).press("Preview").text
    assert cli.json("programmes") == []
    page.fill({"Specimens in a group": 7, "Customer": "Mouldings"}).press("Start this programme")
    assert "Started pa66" in page.text
    assert {g["specimens"] for g in cli.json("groups", "pa66") if g["kind"] == "ageing"} == {7}
    assert cli.sql("SELECT who FROM audit WHERE action = 'start'") == [("someone",)]
    assert page.open("/do/revise?programme=1").control("Customer")["value"] == "Mouldings"


def test_an_edit_that_brings_a_doubt_is_previewed_again(cli, page):
    page.fill({"Expected TI": 130}).press("Preview").fill({"Specimens in a group": 1})
    assert "linearity cannot be tested" in page.press("Start this programme").text
    assert cli.json("programmes") == []


def test_rows_come_and_go_and_keep_what_was_typed(cli, page):
    page.fill({"Expected TI": 130}).press("Add a material").press("Add a material")
    page.fill({"Material 2": "Dropped", "Material 3": "PBT", "Expected TI (material 3)": 130})
    page.press("Add a control").press("Add a property").press("Add a property")
    page.fill({"Control": "Known", "Expected TI (control)": 130, "ATE (control)": 130})
    page.fill({"Property 2": "Elongation", "End-points (property 2)": "50%, 70%"})
    page.fill({"Shares specimens with (property 2)": "Strength"})
    [remove] = [b for b in page._page.forms[-1]["buttons"] if b.get("value") == "materials-2"]
    remove["text"] = "Remove material 2"  # Its last words are for screen readers.
    page.press("Remove material 2")
    assert page.control("Material 2")["value"] == "PBT"
    keys = tomllib.loads(page.press("Download").reply.text)
    assert keys["materials"] == [
        {"name": "PA66", "expected_ti": 130},
        {"name": "PBT", "expected_ti": 130},
        {"name": "Known", "expected_ti": 130, "ate": 130},
    ]
    assert keys["properties"] == [
        {"name": "Strength", "end_points": ["50%"]},
        {"name": "Elongation", "end_points": ["50%", "70%"], "same_specimens_as": "Strength"},
    ]


def test_plain_ageing_needs_only_its_own_times(cli, page):
    page.press("Add an ageing time").press("Add an ageing time")
    page.fill({"Ageing time": 168, "Temperatures °C": "100; 125"})
    page.fill({"Ageing time 2": 1000, "Temperatures (time 2)": "100"})
    page.press("Preview").press("Start this programme")
    assert cells(cli) == {(168, 100), (168, 125), (1000, 100)}


@pytest.mark.parametrize("text", [RARE_KEYS, *(path.read_text() for path in EXAMPLES)], ids=len)
def test_a_file_goes_through_the_form_unchanged(cli, stack, text):
    def keys(name):
        spec = load_programme(cli.folder / name)
        properties = [
            one.model_dump(exclude={"end_point"}) | {"end_points": one.written_end_points()}
            for one in spec.measured()
        ]
        return spec.model_dump(exclude={"property"}) | {"properties": properties}

    page = form(cli, stack).fill({"Programme file": [("p.toml", text)]}).press("Read the file")
    assert "Start this programme" in page.text
    downloaded = cli.write("again.toml", page.press("Download").reply.data)
    assert keys(downloaded) == keys(cli.write("p.toml", text))


def test_an_edit_after_reading_a_file_counts(cli, page):
    page.fill({"Programme file": [("p.toml", programme("filed"))]}).press("Read the file")
    page.fill({"Name of the programme": "edited"}).press("Start this programme")
    assert [one["name"] for one in cli.json("programmes")] == ["edited"]


def test_a_file_chosen_after_the_preview_is_shown_before_it_is_started(cli, page):
    page.fill({"Expected TI": 130}).press("Preview")
    page.fill({"Programme file": [("p.toml", programme("filed"))]}).press("Start this programme")
    assert "filed: 28 ageing groups" in page.text
    assert cli.json("programmes") == []


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"Expected TI": ""}, "“Expected TI”: fill this in"),
        ({"Expected TI": "hot"}, '“Expected TI”: "hot" is not a number'),
        ({"Expected TI": 5}, "“Expected TI”: it must be greater than or equal to 20"),
        ({"Specimens in a group": 2.5}, "is not a whole number"),
        ({"End-points": "100%"}, '“End-points”: "100%" cannot be an end-point'),
        ({"Shares specimens with": "Mass"}, '“Shares specimens with”: "Mass" is not a property'),
        ({"Proof test": "Yes"}, "“Proof test”: a proof test needs cycles"),
        ({"Report number": "9" * 61}, "“Report number”: it must have at most 60"),
        ({"Programme file": [("p.toml", "name = ")]}, "p.toml"),
    ],
)
def test_an_error_names_the_field_and_keeps_what_was_typed(page, entries, message):
    assert message in page.fill({"Expected TI": 130} | entries).press("Preview", 400).text
    assert page.control("Material")["value"] == "PA66"


def test_a_name_that_is_taken_is_refused_at_the_preview(cli, page):
    cli("start", cli.write("p.toml", programme()))
    assert "has already been started" in page.fill({"Expected TI": 130}).press("Preview", 400).text


def test_six_ovens_get_a_schedule_that_can_be_started(cli, stack):
    page = form(cli, stack, 6).fill(LEAST | {"Expected TI": 130, "Customer": "Mouldings"})
    page.press("Preview")
    assert "lacks 4 chambers" in page.text
    assert "times as uncertain as with the usual 10 ovens" in page.text
    assert "Start this programme" not in page.text
    page.press("Use this schedule")
    assert page.control("Customer")["value"] == "Mouldings"
    page.press("Start this programme")
    assert {hours for hours, _ in cells(cli)} == {552, 1008, 2016, 5040}
    assert len({celsius for _, celsius in cells(cli)}) == 6


def test_a_room_for_which_nothing_fits_says_so(cli, stack):
    page = form(cli, stack, 1).fill(LEAST | {"Expected TI": 130}).press("Add a cycle")
    page.press("Add a cycle").fill({"Cycle": 168, "Temperature °C": 150})
    page.fill({"Cycle 2": 48, "Temperature (cycle 2)": 170}).press("Preview")
    assert "no other schedule that fits" in page.text


def test_the_fields_that_programs_post_still_plan_and_start(cli, page):
    fields = {
        "csrf": next(c["value"] for c in page._page.forms[-1]["controls"] if c["name"] == "csrf"),
        "spec.name": "posted",
        "property.name": "Strength",
        "property.end_point": "50%",
        "material.name": "PA66",
        "material.expected_ti": "130",
    }
    assert page.client.post("/plan", data=fields | {"spec.specimens": "0"}).status_code == 400
    page._arrive(page.client.post("/plan", data=fields), 200)
    assert "28 ageing groups" in page.text
    assert "Started posted" in page.press("Start this programme").text
    assert len(cells(cli, "posted")) == 28
