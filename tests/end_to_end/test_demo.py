import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from pytest import approx

from tests.support.command import ROOT

pytestmark = pytest.mark.sqlite


def test_the_demo_runs_from_a_built_wheel(cli):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", "dist", ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next((cli.folder / "dist").glob("*.whl"))) as wheel:
        wheel.extractall("site")
    installed = {**os.environ, "PYTHONPATH": str(cli.folder / "site")}

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], env=installed, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    assert str(cli.folder) in run("-c", "import ovenroom; print(ovenroom.__file__)")
    said = run("-m", "ovenroom", "demo", "--headless", "--out", "out")
    for event in (
        "SIMULATED",
        "ALERT oven-2 too cold",
        "groups of demo due",
        "Interim estimate",
        "ALERT Withdrawal moved",
        "Staff follow the advice",
        "Draft report awaits approval",
    ):
        assert event in said
    assert "Wrote ovenroom.toml" in run("-m", "ovenroom", "init")

    room = ("--config", "out/ovenroom.toml")
    indices = cli.json(*room, "results", "show", "demo")["indices"]
    found = [(one["index"]["verdict"], one["index"]["ti"]) for one in indices]
    assert found == [("TI", approx(ti, abs=3)) for ti in (156, 151, 145, 143)]
    # With like slopes, an RTE is the ATE and the difference between the two TIs.
    assert [one["rte"]["reported"] for one in indices[:2]] == approx([161, 158], abs=2)
    assert {"below", "no-data"} <= {found["kind"] for found in cli.json(*room, "excursions")}
    assert cli(*room, "readings", "export", "--chamber", "oven-1").stdout.count(",ok,") > 5000
    [issued] = cli.json(*room, "reports", "demo")
    pdf = cli.folder / "out" / Path(issued["file"]).name
    report = pdf.with_suffix(".html").read_text()
    assert indices[0]["index"]["statement"] in report
    assert ("SIMULATED" in report, "DRAFT" in report) == (True, False)
    assert pdf.read_bytes().startswith(b"%PDF")


def test_the_demo_never_overwrites_a_real_room(cli):
    cli("init")
    before = (cli.folder / "ovenroom.toml").read_text()
    assert "not the demo's" in cli.refused("demo", "--headless", "--out", ".")
    assert (cli.folder / "ovenroom.toml").read_text() == before
