"""The lists of commands that --help prints."""

import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

from ovenroom.cli import main
from tests.support.command import every_command

GROUPS = [name for name, _, is_group in every_command() if is_group]  # "" is ovenroom itself


def listed(group, columns):
    """By heading, each command's lines of description, on a terminal of this width."""
    # click leaves a margin of two columns.
    text = CliRunner().invoke(main, [*group.split(), "--help"], terminal_width=columns - 2).stdout
    sections = {}
    for heading, body in re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.MULTILINE):
        entries = re.findall(r"^  (\S+) +(.*\n(?:   .*\n)*)", body, re.MULTILINE)
        sections[heading] = {name: lines.splitlines() for name, lines in entries}
    del sections["Options"]
    return sections


def descriptions(group, columns):
    sections = listed(group, columns).values()
    return {name: lines for section in sections for name, lines in section.items()}


def test_every_command_is_under_one_heading_among_few_others():
    sections = listed("", 80)
    names = [name for section in sections.values() for name in section]
    commands = {name.split()[0] for name, _, _ in every_command() if name}
    assert sorted(names) == sorted(commands)
    assert max(map(len, sections.values())) <= 10
    assert {"load", "withdraw", "due"} <= set(sections["Loading and withdrawing groups"])


@pytest.mark.parametrize("group", GROUPS)
def test_each_description_is_a_sentence_on_one_line_of_a_usual_terminal(group):
    found = descriptions(group, 80)
    assert found
    for name, lines in found.items():
        assert len(lines) == 1, name
        assert re.fullmatch(r"[A-Z].*[^.]\.", lines[0]), name


@pytest.mark.parametrize("group", GROUPS)
def test_a_narrow_terminal_wraps_descriptions_and_cuts_none(group):
    def letters(columns):
        found = descriptions(group, columns)
        return {name: "".join(lines).replace(" ", "") for name, lines in found.items()}

    assert letters(30) == letters(52) == letters(80) == letters(500)


def test_help_loads_no_command_and_so_is_quick():
    script = (
        "import sys; from ovenroom.cli import main;"
        "main(['--help'], standalone_mode=False); print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    loaded = set(done.stderr.split())
    assert "withdraw" in done.stdout
    assert {name for name in loaded if name.startswith("ovenroom.cli.")} == {
        "ovenroom.cli.contents"
    }
    assert not loaded & {"sqlalchemy", "pydantic", "numpy", "scipy", "rich"}
