import hashlib
import subprocess
from html.parser import HTMLParser
from shutil import which

import pytest
from pytest import approx

from tests.support.command import ago, exported_ti
from tests.support.data import ANNEX_G, age_everything, as_csv, offline_room, programme, simulated

INITIAL = [(0, "", value) for value in (99, 101) * 5]


@pytest.fixture
def aged(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme()))
    age_everything(cli)
    return cli


def add(cli, rows, *more, header="hours,celsius,value", code=0):
    return cli("results", "add", "pa66", cli.write("r.csv", as_csv(rows, header)), *more, code=code)


def index(cli):
    return cli.json("results", "show", "pa66")["materials"]["PA66"]


def test_each_time_group_updates_the_estimate(aged):
    rows = simulated(ti=133)
    assert (index(aged)["verdict"], index(aged)["ti"]) == ("provisional", None)
    add(aged, [row for row in rows if row[0] == 552])
    assert "waits for the initial values" in index(aged)["notes"][0]
    add(aged, INITIAL)
    assert index(aged)["ti"] == approx(133, abs=8)
    for hours in (1008, 2016):
        add(aged, [row for row in rows if row[0] == hours])
        assert (index(aged)["verdict"], index(aged)["reported"]) == ("provisional", None)
        assert index(aged)["ti"] == approx(133, abs=3)
    add(aged, [row for row in rows if row[0] == 5040])
    assert (index(aged)["verdict"], index(aged)["reported"]) == ("TI", approx(133, abs=1))
    assert {g["state"] for g in aged.json("groups", "pa66") if g["hours"]} == {"tested"}


def test_annex_g_as_a_programme(cli):
    ovens = {}
    for hours, celsius, _ in ANNEX_G:
        ovens.setdefault(hours, set()).add(celsius)
    schedule = "".join(
        f"[[schedule]]\nhours = {h}\ncelsius = {sorted(c)}\n" for h, c in ovens.items()
    )
    cli.write("ovenroom.toml", offline_room(20))
    cli("start", cli.write("p.toml", programme(end_point=10080, more=schedule)))
    age_everything(cli)
    add(cli, ANNEX_G)
    assert (index(cli)["nominal_ti"], index(cli)["tc"]) == approx((190.617, 188.539), abs=5e-4)


def test_an_rte_programme(cli):
    control = '[[materials]]\nname = "Known"\nexpected_ti = 130\nate = 135\n'
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme(end_point=50, more=control)))
    age_everything(cli)
    assert "choose with --material" in add(cli, simulated(), code=2).stderr
    add(cli, simulated(ti=130), "--material", "Known")
    add(cli, [("pa66", *row) for row in simulated(ti=138)], header="material,hours,celsius,value")
    result = cli.json("results", "show", "pa66")["rte"]
    assert (result["reported"], result["failed"]) == (approx(143, abs=1), [])
    cli("report", "pa66", "--out", "r.html")
    assert "RTE according to IEC 60216-6" in (cli.folder / "r.html").read_text()


def test_rows_find_their_group_by_id_or_nearness(aged):
    add(aged, [(570, 162.9, 80)])
    add(aged, [("A-1008-160", 70)], header="group,value")
    tested = [g["id"] for g in aged.json("groups", "pa66") if g["state"] == "tested"]
    assert tested == ["A-552-160", "A-1008-160"]


def test_a_file_can_be_added_again_or_with_more_specimens(aged):
    def new(values):
        file = aged.write("r.csv", as_csv((552, 160, value) for value in values))
        return aged.json("results", "add", "pa66", file)["added"]

    assert new([80, 80, 81]) == {"A-552-160": 3}
    assert new([81, 80, 80]) == {}
    assert new([80, 80, 81, 80, 79]) == {"A-552-160": 2}
    assert "already has other values" in add(aged, [(552, 160, 55)], code=2).stderr


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((552, 165, 1), "row 3: no group is within 3 K and 5 % of 552 h at 165 °C"),
        ((600, 160, 1), "row 3: no group is within"),
        ((552, "", 1), "row 3: the temperature is missing"),
        ((552, 170, "8O"), 'row 3, column C "value": "8O" is not a number'),
    ],
)
def test_one_bad_row_stores_nothing(aged, row, message):
    rows = [(552, 160, 80), row, *[(1008, 160, 70)] * 2]
    assert f"r.csv: {message}" in add(aged, rows, code=2).stderr
    assert "tested" not in {group["state"] for group in aged.json("groups", "pa66")}


def test_results_need_a_withdrawn_group(cli):
    cli.write("ovenroom.toml", offline_room())
    cli("start", cli.write("p.toml", programme()))
    assert "was never loaded" in add(cli, [(552, 160, 80)], code=2).stderr
    cli("load", "pa66", "--at", ago(600))
    assert "is still in the oven" in add(cli, [(552, 160, 80)], code=2).stderr


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


def test_the_report(aged):
    aged("report", "pa66", "--out", "empty.html")
    assert "Interim report" in Page(aged.folder / "empty.html").text
    rows = [(h, c, round(v, 2)) for h, c, v in simulated()]
    add(aged, INITIAL + rows, "--by", "day shift")
    aged("report", "pa66", "--out", "final.html")
    page = Page(aged.folder / "final.html")
    assert "Interim" not in page.text
    assert index(aged)["statement"] in page.text
    assert page.tags.count("svg") == 3
    assert all(f"{value:g}" in page.text for _, _, value in rows)
    assert "day shift" in page.text
    assert "without readings, unconfirmed" in page.text
    assert "must end in" in aged.refused("report", "pa66", "--out", "final.doc")
    assert "cannot write it" in aged.refused("report", "pa66", "--out", "nowhere/final.html")


def test_hostile_names_stay_text(cli):
    name = "</title><script>$\\alpha^{ [red]中文"
    text = programme(end_point=50).replace('"PA66"', f"'{name}'").replace('"Strength"', f"'{name}'")
    cli.write("ovenroom.toml", offline_room())
    assert name in cli("start", cli.write("p.toml", text)).stdout
    age_everything(cli)
    add(cli, simulated(), "--by", name)
    cli("report", "pa66", "--out", "r.html")
    page = Page(cli.folder / "r.html")
    assert "script" not in page.tags
    assert page.text.count(name) >= 5


def test_a_person_overrides_a_selection_on_record(aged):
    def select(choice, code=0):
        return aged(
            "results", "select", "pa66", choice, "--why", "softening", "--by", "QA", code=code
        )

    add(aged, INITIAL + simulated())
    automatic = index(aged)
    select("552=170-200")
    assert "at least three" in select("552=170-180", code=2).stderr
    assert index(aged)["time_groups"][0]["selected"] == [170, 180, 190, 200]
    aged("report", "pa66", "--out", "r.html")
    said = Page(aged.folder / "r.html").text
    assert "170, 180, 190, 200 (chosen), in place of 160, 170" in said
    assert "Why: softening" in said
    select("552=auto")
    assert index(aged) == automatic


@pytest.mark.skipif(not which("pdftotext"), reason="needs poppler")
def test_an_interim_pdf_is_marked_on_every_page_and_lists_what_is_missing(aged):
    add(aged, INITIAL + simulated()[35:])
    aged("report", "pa66", "--out", "r.pdf")
    pages = subprocess.run(
        ["pdftotext", "r.pdf", "-"], capture_output=True, text=True
    ).stdout.split("\f")[:-1]
    assert len(pages) > 3
    assert all("Interim report" in page for page in pages)
    assert "the ageing procedure; the test method for Strength" in " ".join("".join(pages).split())


def test_an_export_gives_the_same_rte_and_the_reports_digest(cli):
    cli.write("ovenroom.toml", offline_room())
    control = '[[materials]]\nname = "old"\nexpected_ti = 130\nate = 132'
    cli("start", cli.write("p.toml", programme(more=control)))
    age_everything(cli)
    add(cli, INITIAL + simulated(135), "--material", "PA66")
    add(cli, INITIAL + simulated(130, seed=1), "--material", "old")
    cli("results", "select", "pa66", "552=170-200", "--material", "old", "--why", "by eye")
    shown = cli.json("results", "show", "pa66")
    assert exported_ti(cli) == [
        *(index["ti"] for index in shown["materials"].values()),
        shown["rte"]["rte"],
    ]
    cli("report", "pa66", "--out", "r.html")
    digest = hashlib.sha256((cli.folder / "export/SHA256SUMS").read_bytes()).hexdigest()
    assert digest in Page(cli.folder / "r.html").text
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd="export", check=True)
    assert "not empty" in cli.refused("export", "pa66", "--out", "export")
