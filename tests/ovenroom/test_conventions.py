"""Options that a script may add to any command."""

import click

from ovenroom.cli import main


def every_command(group=main, before=""):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from every_command(command, f"{name} ")
        else:
            yield before + name, {flag for param in command.params for flag in param.opts}


def test_only_streams_lack_json_and_none_lacks_by():
    commands = dict(every_command())
    assert [name for name, flags in commands.items() if "--by" not in flags] == []
    streams = {name for name, flags in commands.items() if "--json" not in flags}
    assert streams == {"demo", "run", "simulate", "readings export"}


def test_a_confirmation_is_one_json_document(cli):
    cli.write("ovenroom.toml", "[[ovens]]\nname = '[red]a'")
    assert cli.json("out-of-service", "[red]a") == {"text": "[red]a is out of service."}
    assert cli("in-service", "[red]a").stdout == "[red]a is in service.\n"
    assert cli.json("backup", "copy.db", "--by", "QA") == {"file": "copy.db", "problems": []}
    assert "add --out FILE" in cli.refused("calendar", "--json")
    made = cli.json("--config", "new/room.toml", "init")["text"]
    assert made.startswith("Wrote new/room.toml\nWrote new/programme.toml\n")
    added = cli.json("calibration", "add", "[red]a", "--point", "180=180.5", "--certificate", "7")
    assert (added["points"], [added]) == ([[180, 180.5]], cli.json("calibration", "list"))
