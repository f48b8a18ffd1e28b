"""Files in the layouts of real instruments, through the command and into the database."""

import csv
import io
import json
from datetime import datetime
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "samples" / "loggers"
CASES = json.loads((SAMPLES / "cases.json").read_text())
ROOM = (
    '[site]\ntimezone = "Europe/Berlin"\n[[ovens]]\nname = "oven-1"\n[[ovens]]\nname = "oven-2"\n'
)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_sample_is_read_or_refused_as_wanted(cli, case):
    cli.write("ovenroom.toml", ROOM)
    command = ["readings", "import", SAMPLES / case["file"], *case["options"]]
    if "refusal" in case:
        assert case["refusal"] in cli.refused(*command)
    else:
        cli(*command)
    rows = list(csv.reader(io.StringIO(cli("readings", "export").stdout)))[1:]
    stored = [(datetime.fromisoformat(row[0]), float(row[2]) if row[2] else None) for row in rows]
    assert stored == [(datetime.fromisoformat(at), value) for at, value in case.get("want", [])]
