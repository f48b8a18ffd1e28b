"""What a report says, and what it never does."""

import io
import re
from shutil import which

import pytest
from PIL import Image

from ovenroom.settings.report import Customer, ReportNotes
from ovenroom.settings.series import OF_ANY_MATERIAL, OF_THE_CONTROL, OF_THE_ITEM
from tests.ovenroom.reports import jobs
from tests.support.data import as_csv, simulated

needs_poppler = pytest.mark.skipif(not which("pdftotext"), reason="needs poppler")
# An option, a key of a file, or the program's name followed by a command.
FOR_THE_SHELL = re.compile(r"`|(?<!\S)--[a-z]|\b[a-z]+_[a-z]+\b|ovenroom [a-z]|materials no\.|\[\[")


@needs_poppler
def test_an_rte_names_its_candidate_and_explains_its_linearity(cli):
    jobs.rte(cli, bend=1.2)
    pages = jobs.pages_of(cli)
    for words in (
        "Insulation Test House",
        "1 Furnace Lane",
        "Example Mouldings",
        "Candidate tested New; lot 24-117; received 2024-12-16",
        "Tensile strength: 50 % of the initial value",
        "2025-01-06 to 2025-01-27",
        "TI at 2000 h",
        "Lowest: New",
        "relate only to the items tested",
    ):
        assert words in pages[0]
    for number, page in enumerate(pages, 1):
        assert re.search(r"DRAFT \w{8}, not approved", page)
        assert re.search(rf"TR-\d+-0001, revision 1 Page {number} of {len(pages)}", page)
    assert "End of test report" in pages[-1]
    whole = " ".join(pages)
    assert ("Linearity NOT MET" in whole, "Linearity met" in whole) == (True, False)
    assert "own test of linearity is not met" in whole
    assert "use of logged temperatures is an addition" in whole
    assert FOR_THE_SHELL.findall(whole) == []


def test_rte_from_files_explains_its_linearity_too(cli):
    rows = [(h, c, v + (1.5 if h == 2016 else 0)) for h, c, v in simulated()]
    file = cli.write("a.csv", as_csv(rows))
    options = ("--ate", 130, "--end-point", 50, "--initial", 100, "--report", "r.html")
    said = " ".join(cli("rte", file, file, *options).stdout.split())
    page = (cli.folder / "r.html").read_text()
    assert ("Linearity NOT MET" in said, "Linearity met" in said) == (True, False)
    assert "own test of linearity is not met" in page
    assert ("--initial" in said, "--initial" in page) == (True, False)


def test_cycles_give_the_times_that_were_used(cli):
    jobs.cycles(cli, late=6)
    text = jobs.text_of(cli)
    assert "A-72-190 | 3 | 216 | 234.0 | [1]" in text
    assert FOR_THE_SHELL.findall(text) == []


def test_values_have_their_specimens_numbers(cli):
    jobs.plain(cli)
    first, second, *_ = jobs.numbers_of(cli, "A-168-150")
    cli("specimen", "lost", "job", "A-168-150", first, "--why", "dropped")
    text = jobs.text_of(cli)
    assert f"[{first}] 78 (not used); [{second}] 79" in text
    assert f"specimen {first} was lost" in text.partition("5 Deviations")[2]
    assert "o1 | 150 | Example | EX 115 | S-1" in text
    assert "o1 | 150 | 100.00 | 168.0" in text.partition("1 Items tested")[0]


def test_every_revisable_key_reaches_the_report_in_words(cli):
    jobs.plain(cli)
    keys = {*OF_THE_ITEM, *OF_ANY_MATERIAL, *OF_THE_CONTROL} - {"received"}
    sections = {"customer": Customer.model_fields, "report": ReportNotes.model_fields}
    sections |= {"[materials]": sorted(keys)}
    text = f'name = "job"\n{jobs.STRENGTH.replace("527", "37")}end_point = "50%"\n'
    texts = []
    for section, names in sections.items():
        text += f"[{section}]\n"
        for name in names:
            texts.append(f'</style>"#<b>{len(texts)}$')
            text += f"{name} = '{texts[-1]}'\n"
    text += 'name = "Sleeving"\n[[schedule]]\nhours = 168\ncelsius = [150]\n'
    cli("revise", cli.write("p.toml", text), "--why", "asked")
    said = jobs.text_of(cli)
    assert all(said.count(one) >= 2 for one in texts)  # In its place, and in the record.
    assert "End-points: 50%, in place of nothing" in said.partition("Annex A")[0]
    assert (FOR_THE_SHELL.findall(said), "None;" in said) == ([], False)
    assert "#<b>" not in (cli.folder / "r.html").read_text()


def picture(form, size=(40, 20)):
    data = io.BytesIO()
    Image.new("RGB", size, "navy").save(data, form)
    return data.getvalue()


@pytest.mark.parametrize("form", ["PNG", "JPEG"])
def test_a_logo_is_embedded(cli, form):
    jobs.plain(cli)
    cli.write("logo.svg", picture(form))  # Its content decides, and not its name.
    cli("report", "job", "--out", "r.pdf")
    cli("report", "job", "--out", "r.html")
    assert b"/Image" in (cli.folder / "r.pdf").read_bytes()
    assert f"data:image/{form.lower()};base64," in (cli.folder / "r.html").read_text()


SVG = '<svg xmlns="http://www.w3.org/2000/svg"'
BAD_LOGOS = {
    "cannot read it": None,
    "limit of 1 MB": bytes(1_000_001),
    "4000 pixels": picture("PNG", (4001, 1)),
    "damaged": picture("PNG")[:60],
    "not a PNG": picture("GIF"),
    "refers to another file": f'{SVG}><image href="other.png"/></svg>',
    "cannot be drawn": f'{SVG} width="0" height="0"/>',
}


@pytest.mark.parametrize("cause", BAD_LOGOS)
def test_a_bad_logo_is_a_clear_error(cli, cause):
    cli.write("ovenroom.toml", jobs.LABORATORY)
    if BAD_LOGOS[cause]:
        cli.write("logo.svg", BAD_LOGOS[cause])
    assert re.search(f"laboratory, logo: .*logo.svg: .*{cause}", cli.refused("check"))


def test_bad_numbers_and_dates_are_refused(cli):
    cli.write("ovenroom.toml", '[laboratory]\nreport_numbers = "TR-{year}"')
    assert "must hold {serial}" in cli.refused("check")
    cli.write("ovenroom.toml", "[site]")
    text = f'name = "x"\n{jobs.STRENGTH}{jobs.material("M")}'.replace("2024-12-16", '"16/12/24"')
    assert "received: must be a date" in cli.refused("plan", cli.write("p.toml", text))


def test_a_check_that_fails_after_the_test_is_a_reservation(cli):
    jobs.plain(cli)
    [chamber] = {one["chamber"] for one in cli.json("groups", "job")} - {None}
    jobs.calibrate(cli, chamber, 150, 151, hours=200)
    assert "After the test" not in jobs.text_of(cli)
    cli("calibration", "void", 2, "--why", "misread")
    jobs.calibrate(cli, chamber, 150, 141, hours=200)
    assert "changed its correction at 150 °C by -9.0 K" in jobs.text_of(cli)


def test_an_oven_that_fails_its_next_qualification_is_a_reservation(cli, monkeypatch):
    monkeypatch.setattr(jobs, "LABORATORY", "[qualification]\nmax_fluctuation = 2\n")
    jobs.plain(cli)
    [chamber] = {one["chamber"] for one in cli.json("groups", "job")} - {None}
    add = ("qualification", "add", chamber, "--certificate", "Q-2", "--celsius", 150)
    cli(*add, "--fluctuation", 6, "--date", "2025-02-01", "--due", "2026-02-01")
    assert re.search(r"After the test: [^|]*Q-2[^|]* fluctuation of 6 K", jobs.text_of(cli))


def test_an_rte_that_is_only_a_lower_limit_is_a_reservation(cli):
    """At its ATE of 125 °C the control lasts 14 000 h, which is over four times 504 h."""
    both = jobs.material("Known", "expected_ti = 150\nate = 125")
    both += jobs.material("New", "expected_ti = 150")
    jobs.indices(cli, both, jobs.STRENGTH + 'end_point = "50%"\n')
    assert cli.json("results", "show", "job")["rte"]["failed"] == ["extrapolation"]
    assert "Only a lower limit is given for 1 RTE" in " ".join(
        cli.refused("approve", "job").split()
    )
