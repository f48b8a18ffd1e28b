"""Options that a script may add to any command."""

from tests.support.command import every_command


def test_only_streams_lack_json_and_none_lacks_by():
    commands = {name: flags for name, flags, is_group in every_command() if not is_group}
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
