"""Programmes that are described in full, logged, calibrated and tested to the end."""

import html
import json
import re
import subprocess
from datetime import UTC, datetime, timedelta

from tests.support.data import as_csv, life, offline_room, strength

START = datetime(2025, 1, 6, 8, tzinfo=UTC)
LABORATORY = """
[laboratory]
name = "Insulation Test House"
address = "1 Furnace Lane\\nExampleton EX1 2AB\\nlab@test-house.example"
logo = "logo.svg"
"""
LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 10"><circle cx="5" cy="5" r="5" '
    'fill="#1f5c99"/><path d="M10 10 15 0 20 10z" fill="#b85c00"/></svg>'
)
CUSTOMER = """
procedure = "Aged in air, in ovens with forced ventilation."
[customer]
name = "Example Mouldings"
address = "2 Polymer Road\\nSampleford"
order = "PO 4711"
"""
STRENGTH = '[[properties]]\nname = "Tensile strength"\nunit = "MPa"\ntest_method = "ISO 527-2"\n'


def material(name, more=""):
    return (
        f'[[materials]]\nname = "{name}"\nidentification = "lot 24-117"\nreceived = 2024-12-16\n'
        'description = "Injection-moulded bars"\ndimensions = "Type 1A"\n'
        f'conditioning = "48 h at 23 °C"\n{more}\n'
    )


def at(hours):
    return (START + timedelta(hours=hours)).isoformat()


def begin(cli, text, ovens, hours):
    """Starts "job", and gives each of its chambers a calibration and a steady log."""
    cli.write("logo.svg", LOGO)
    identity = r'\g<0>\nmaker = "Example"\nmodel = "EX 115"\nserial_number = "S-\1"'
    cli.write(
        "ovenroom.toml", re.sub(r'name = "o(\d+)"', identity, offline_room(ovens)) + LABORATORY
    )
    cli("start", cli.write("p.toml", text))
    groups = [group for group in cli.json("groups", "job") if group["kind"] != "spare"]
    places = {group["chamber"]: group["celsius"] for group in groups if group["chamber"]}
    rows = [(at(n), name, celsius) for name, celsius in places.items() for n in range(-1, hours)]
    cli("readings", "import", cli.write("log.csv", as_csv(rows, "time,chamber,celsius")))
    for name, celsius in places.items():
        calibrate(cli, name, celsius, celsius)
        figures = ("--celsius", celsius, "--fluctuation", 0.8, "--difference", 2.4)
        dates = ("--date", "2024-12-01", "--due", "2025-12-01")
        cli("qualification", "add", name, "--certificate", "Q-114", *figures, *dates)
    return groups


def calibrate(cli, chamber, reads, true, hours=-24):
    options = ("--certificate", "C-81", "--from", at(hours), "--uncertainty", 0.4)
    cli("calibration", "add", chamber, "--point", f"{reads}={true}", *options)


def age(cli, groups):
    cli("load", "job", "--at", at(0))
    for hours in sorted({group["hours"] for group in groups if group["chamber"]}):
        cli("withdraw", "job", "--hours", hours, "--at", at(hours))


def add(cli, rows, header="group,value"):
    cli("results", "add", "job", cli.write("r.csv", as_csv(rows, header)))


def plain(cli, aged=(78, 79, 80, 81, 82)):
    """168 h at 150 °C, after which 80 % is retained."""
    schedule = "[[schedule]]\nhours = 168\ncelsius = [150]\n"
    groups = begin(
        cli, f'name = "job"\n{CUSTOMER}{STRENGTH}{material("Sleeving")}{schedule}', 2, 170
    )
    age(cli, groups)
    for group in groups:
        numbers = numbers_of(cli, group["id"])
        values = aged if group["chamber"] else [100] * len(numbers)
        rows = [(group["id"], *pair) for pair in zip(numbers, values, strict=False)]
        add(cli, rows, "group,specimen,value")


def numbers_of(cli, label):
    [(numbers,)] = cli.sql(f"SELECT numbers FROM groups WHERE label = '{label}'")
    return json.loads(numbers) if isinstance(numbers, str) else numbers


def indices(cli, materials, properties, bend=0, index_hours=2000):
    """A fixed-time test whose TI at 20 000 h is 120 for the first material, and 4 more for each."""
    schedule = "".join(
        f"[[schedule]]\nhours = {hours}\ncelsius = {list(range(lowest, lowest + 50, 10))}\n"
        for hours, lowest in ((504, 160), (240, 170), (120, 180))
    )
    text = f'name = "job"\nindex_hours = {index_hours}\n{CUSTOMER}{properties}{materials}{schedule}'
    groups = begin(cli, text, 7, 506)
    age(cli, groups)
    names = list(dict.fromkeys(group["material"] for group in groups))
    rows = []
    for group in groups:
        ti = 120 + 4 * names.index(group["material"]) + (bend if group["hours"] == 240 else 0)
        for offset in (-1.1, -0.4, 0, 0.5, 1) * (2 if group["kind"] == "initial" else 1):
            mean = strength(group["hours"], group["celsius"], ti, 10)
            if group["kind"] == "initial":
                mean = 100
            values = [round(mean + offset - n, 2) for n in range(len(group["properties"]))]
            rows.append((group["id"], *values))
    add(cli, rows, ",".join(["group", *groups[0]["properties"]]))


def ti(cli):
    indices(cli, material("PA66", "expected_ti = 150"), STRENGTH + 'end_point = "50%"\n')


def rte(cli, bend=0, more="", end_points='["50%"]'):
    control = material("Known", 'expected_ti = 150\nate = 160\nate_basis = "20 years in service"')
    elongation = (
        '[[properties]]\nname = "Elongation"\nunit = "%"\ntest_method = "ISO 527-2"\n'
        f'same_specimens_as = "Tensile strength"\nend_points = {end_points}\n'
    )
    properties = f"{STRENGTH}end_points = {end_points}\n{elongation}"
    indices(cli, control + material("New", "expected_ti = 150") + more, properties, bend)


def cycles(cli, late=0):
    """Repeated measurements. Each cycle lasts `late` hours longer than planned."""
    lengths = {170: 240, 180: 120, 190: 72}
    text = (
        f'name = "job"\nmethod = "fixed-temperature"\nspecimens = 3\nindex_hours = 2000\n{CUSTOMER}'
        f"{STRENGTH}end_point = 100\n{material('Enamel', 'expected_ti = 150')}"
    )
    text += "".join(f"[[cycles]]\ncelsius = {c}\nhours = {h}\n" for c, h in lengths.items())
    begin(cli, text, 3, 1100)
    for celsius, length in lengths.items():
        ends = {n: life(celsius, 120, 10) * share for n, share in enumerate((0.9, 1, 1.1), 1)}
        rows = [(celsius, n, 0, 200) for n in ends]
        for cycle in range(1, int(ends[3] / (length + late)) + 2):
            begins = (cycle - 1) * (length + late + 2)
            cli("load", "job", "--celsius", celsius, "--at", at(begins))
            cli("withdraw", "job", "--celsius", celsius, "--at", at(begins + length + late))
            rows += [
                (celsius, n, cycle * length, round(200 - 100 * cycle * (length + late) / end, 1))
                for n, end in ends.items()
            ]
        add(cli, rows, "celsius,specimen,hours,value")


def text_of(cli):
    """The words of the present report, with a bar after each cell of a table."""
    cli("report", "job", "--out", "r.html")
    page = (cli.folder / "r.html").read_text()
    page = re.sub(r"<(style|svg).*?</\1>", "", page, flags=re.DOTALL)
    page = re.sub(r"<[^>]*>", " ", re.sub(r"</t[dh]>", " | ", page))
    return " ".join(html.unescape(page).split())


def pages_of(cli):
    cli("report", "job", "--out", "r.pdf")
    command = ["pdftotext", "-layout", "r.pdf", "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [" ".join(page.split()) for page in text.split("\f")[:-1]]
