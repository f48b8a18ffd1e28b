"""One box a room on a PostgreSQL server."""

import socket
import subprocess
import sys

import pytest

from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from tests.support.command import Service, eventually, serving

CLAIMS = "SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND objsubid = 2"
TCP_REPAIR = 19  # Such a socket closes without a word to its peer.
POWER_CUT = f"""
import contextlib, os, pathlib, socket, time
from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
with open_lab(load_room(pathlib.Path("ovenroom.toml"))) as lab:
    with lab.store.claimed(), lab.store.write():
        time.sleep(1)  # Until all is acknowledged, and the server has nothing to send.
        for number in map(int, os.listdir("/proc/self/fd")):
            with contextlib.suppress(OSError):
                socket.socket(fileno=os.dup(number)).setsockopt(socket.SOL_TCP, {TCP_REPAIR}, 1)
        os._exit(0)
"""


@pytest.fixture
def second(cli, postgres, webhook):
    """The folder of another box with the same settings."""
    site = f"[site]\n[web]\nlisten = '127.0.0.1:0'\n[alerts]\nurls = ['{webhook.url}']\n"
    cli.write("ovenroom.toml", f"{site}[[ovens]]\nname = 'a'\n")
    (folder := cli.folder / "second").mkdir()
    (folder / "ovenroom.toml").write_text((cli.folder / "ovenroom.toml").read_text())
    return folder


def is_free(folder):
    with open_lab(load_room(folder / "ovenroom.toml")) as lab, lab.store.claimed() as is_ours:
        return is_ours


def test_a_second_box_is_refused_until_the_first_stops(second, service):
    first = service()
    with Service(second) as other:
        assert (other.process.wait(20), "another box is running" in other.log) == (2, True)
    first.stop()
    eventually(lambda: is_free(second))


def test_the_claim_is_taken_back_after_a_restart_of_the_server(cli, second, postgres, stack):
    lab = stack.enter_context(open_lab(load_room(cli.folder / "ovenroom.toml")))
    assert stack.enter_context(lab.store.claimed())
    postgres.stop()
    postgres.start()
    assert is_free(second)
    assert eventually(lab.store.claim.keep)
    assert lab.store.claim.keep()
    assert not is_free(second)


def test_a_box_that_got_in_meanwhile_is_reported(cli, second, webhook, stack):
    lab = stack.enter_context(open_lab(load_room(cli.folder / "ovenroom.toml")))
    other = stack.enter_context(open_lab(load_room(second / "ovenroom.toml")))
    stack.enter_context(serving(lab))
    eventually(lambda: cli.sql(CLAIMS))

    def got_in():
        cli.sql(f"SELECT pg_terminate_backend(pid, 5000) FROM ({CLAIMS}) AS claims")
        return other.store.claim.keep()

    eventually(got_in)
    said = webhook.wait_for("two boxes run this room")["message"]
    assert "Stop the box without the ovens" in said
    assert "hunter2" not in said


def test_a_box_that_lost_its_power_does_not_lock_itself_out(cli, second):
    try:
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_TCP, TCP_REPAIR, 1)
    except OSError:
        pytest.skip("dropping a connection unseen needs CAP_NET_ADMIN")
    subprocess.run([sys.executable, "-c", POWER_CUT], check=True)
    assert not is_free(cli.folder)
    eventually(lambda: is_free(cli.folder))
    assert "out of service" in cli("out-of-service", "a").stdout


def test_another_box_cannot_restore_over_a_running_room(cli, second, service):
    first = service()
    cli("backup", "old.db")
    cli("accounts", "token", "since")
    restore = ("--config", second / "ovenroom.toml", "restore", "old.db")
    assert "another box is running this room" in cli.refused(*restore)
    assert [account["name"] for account in cli.json("accounts", "list")] == ["since"]
    assert list(second.glob("*restor*")) == []
    first.stop()
    eventually(lambda: cli(*restore, code=None).exit_code == 0)
    assert cli.json("accounts", "list") == []
    # To the first box, the record has now gone back in time.
    cli("confirm", "fresh-start", "--why", "it was restored from another box")
