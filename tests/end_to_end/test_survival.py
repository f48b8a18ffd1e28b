"""The service, when the box or its settings go wrong."""

import random
import socket
import threading
import time
from itertools import pairwise

import pytest
import requests

from daq.clock import SteppedClock
from ovenroom.lab import open_lab
from ovenroom.service.main import serve
from ovenroom.settings.room import load_room
from tests.support.command import Command, Service, eventually, seconds, serving
from tests.support.data import programme
from tests.support.peers import tcp_peer
from tests.support.postgres import Relay
from tests.support.webhook import Webhook

OVEN = '[[ovens]]\nname = "{}"\nbus = "net"\ncelsius = 180\ntemperature = {{ address = {} }}\n'
ONE_HOUR = "[[schedule]]\nhours = 1\ncelsius = [180]"


@pytest.fixture
def settings(cli, stack, webhook):
    peer = stack.enter_context(tcp_peer())
    peer.set(1, 0, [180, 180])
    text = (
        "[site]\npoll_seconds = 0.2\nexcursion_delay_seconds = 1\n"
        f"[web]\nlisten = '127.0.0.1:0'\n[alerts]\nurls = {[webhook.url]}\n"
    )
    cli.write("ovenroom.toml", text := text + peer.toml("net") + OVEN.format("a", 0))
    cli.peer = peer
    return text


def times(cli, chamber="a"):
    rows = cli("readings", "export", "--chamber", chamber).stdout.splitlines()[1:]
    return [seconds(row.partition(",")[0]) for row in rows]


def test_a_kill_loses_seconds_at_most_and_is_announced(cli, settings, service, webhook):
    dice = random.Random(1)
    for kills in range(3):
        running, began = service(), time.time()
        eventually(lambda: times(cli)[-1:] > [began])  # noqa: B023
        eventually(lambda: len(webhook.titled("Gap in the log")) >= kills)  # noqa: B023
        cli("accounts", "token", f"confirmed-{kills}")
        time.sleep(dice.random())
        running.process.kill()
        assert time.time() - times(cli)[-1] < 5
    assert "it was killed" in webhook.wait_for("Gap in the log")["message"]
    assert len(cli.json("accounts", "list")) == 3


def test_changed_settings_load_without_a_gap_and_bad_ones_do_not(cli, settings, service, webhook):
    running = service()
    eventually(lambda: times(cli))
    assert "the service is running" in cli.refused("restore", "ovenroom.toml")
    cli.write("ovenroom.toml", settings + "tolerence = 3")
    assert 'did you mean "tolerance"' in webhook.wait_for("the settings cannot be used")["message"]
    cli.write("ovenroom.toml", settings + "tolerance = 3\n" + OVEN.format("b", 1))
    eventually(lambda: times(cli, "b"))
    webhook.wait_for("Over: the settings")
    # The all-clear may leave a moment before the change is on record.
    eventually(lambda: "The settings changed" in str(cli.sql("SELECT text FROM audit")))
    running.stop()
    assert max(b - a for a, b in pairwise(times(cli))) < 2
    record = str(cli.sql("SELECT text FROM audit"))
    assert "ovens a, tolerance: 3.0, was 2.0" in record
    assert "/hook" not in record


def test_the_watchdog_and_the_heartbeat_are_fed(cli, settings, service, stack):
    monitor = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    systemd = stack.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
    systemd.bind(f"\0{(name := f'ovenroom-test-{monitor.getsockname()[1]}')}")
    url = f"heartbeat_url = 'http://127.0.0.1:{monitor.getsockname()[1]}/s3cret'\n"
    cli.write("ovenroom.toml", settings.replace("poll_seconds", url + "poll_seconds"))
    running = service(NOTIFY_SOCKET=f"@{name}")
    for end in (monitor, systemd):
        end.settimeout(30)
    assert [systemd.recv(99) for _ in range(2)] == [b"READY=1", b"WATCHDOG=1"]
    with monitor.accept()[0] as call:
        assert call.recv(99).startswith(b"GET /s3cret ")
    eventually(lambda: "heartbeat failed" in running.log)
    assert [systemd.recv(99) for _ in range(3)] == [b"WATCHDOG=1"] * 3
    assert "s3cret" not in running.log
    assert "works again" not in running.log


def test_a_poller_that_hangs_ends_the_service(cli, settings, monkeypatch):
    clock, stop, release, sound = (
        SteppedClock(1.75e9, threads=0),
        threading.Event(),
        threading.Event(),
        [],
    )
    monkeypatch.setattr("daq.poller.Poller._sweep", lambda *_: release.wait() and [])
    with open_lab(load_room(cli.folder / "ovenroom.toml"), clock) as lab:
        thread = threading.Thread(target=lambda: sound.append(serve(lab, stop, 0.05, page=False)))
        thread.start()
        eventually(lambda: clock.advance_to(clock.monotonic() + 10) or sound)
        release.set()
    assert sound == [False]


def test_a_group_that_falls_due_without_the_database_is_announced(cli, settings, webhook):
    cli("start", cli.write("p.toml", programme(end_point=50, more=ONE_HOUR)))
    cli("load", "pa66")
    cli.write("ovenroom.toml", settings.replace("poll_seconds = 0.2", "poll_seconds = 600"))
    clock = SteppedClock(time.time(), threads=1)
    with open_lab(load_room(cli.folder / "ovenroom.toml"), clock) as lab, serving(lab):
        webhook.wait_for("Coming up")
        cli.sql("ALTER TABLE alarms RENAME TO away")
        clock.advance_to(clock.monotonic() + 3600)
        assert "group A-1-180 of pa66" in webhook.wait_for("1 group of pa66 due")["message"]
        cli.sql("ALTER TABLE away RENAME TO alarms")
        eventually(lambda: [one for one in cli.json("alerts", "list") if one["kind"] == "due"])
        assert len(webhook.titled("1 group of pa66 due")) == 1


def test_the_page_is_served_and_its_death_harms_nothing(cli, settings, service):
    running = service()
    eventually(lambda: requests.get(f"{running.url}/health", timeout=30).ok)
    assert (
        'ovenroom_temperature_celsius{chamber="a"} 180'
        in requests.get(f"{running.url}/metrics", timeout=30).text
    )
    url = running.url
    running.process.kill()
    eventually(lambda: _refuses(url))


def _refuses(url):
    try:
        requests.get(url, timeout=5)
    except requests.ConnectionError:
        return True
    return False


def test_rooms_share_a_server_and_keep_their_readings_while_it_is_away(
    cli, postgres, settings, service, webhook, stack
):
    (folder := cli.folder / "other").mkdir()
    other = Command(folder, postgres)
    other.write(
        "ovenroom.toml",
        settings.replace('"a"', '"z"').replace(webhook.url, stack.enter_context(Webhook()).url),
    )
    running, _ = service(), stack.enter_context(Service(folder))
    eventually(lambda: times(cli))
    postgres.stop()
    try:
        webhook.wait_for("the database cannot be used")
        cli.peer.set(1, 0, [190, 180])
        webhook.wait_for("a too hot")
        running.stop()
        stopped, running = time.time(), service()
        eventually(lambda: "will be tried again" in running.log)
        assert "cannot be used" in cli.refused("status")
    finally:
        postgres.start()
    eventually(lambda: times(cli)[-1] > time.time() - 2)
    assert len([b for a, b in pairwise(times(cli)) if b - a > 1.5 and not a < stopped < b]) == 0
    assert "hunter2" not in running.log + str(webhook.alerts)
    assert ",z," not in cli("readings", "export").stdout
    assert ",z," in cli("--config", "other/ovenroom.toml", "readings", "export").stdout


def test_a_server_that_hangs_holds_up_no_alert_and_no_exit(
    cli, postgres, settings, service, webhook
):
    with Relay(postgres.port) as relay:
        text = (cli.folder / "ovenroom.toml").read_text()
        cli.write("relayed.toml", text.replace(f":{postgres.port}/", f":{relay.port}/"))
        running = service(OVENROOM_CONFIG="relayed.toml")
        eventually(lambda: times(cli))
        relay.is_silent = True
        cli.peer.set(1, 0, [190, 180])
        webhook.wait_for("a too hot")
        assert not webhook.titled("the database")  # That takes 15 s, and the oven did not wait.
        webhook.wait_for("the database cannot be used")
        eventually(lambda: list(cli.folder.glob("*.spool")))
        stopped = time.time()
        running.stop()
        relay.is_silent = False
        relay.hang_up()
        service(OVENROOM_CONFIG="relayed.toml")
        webhook.wait_for("Over: the database")
    before_the_stop = [at for at in times(cli) if at < stopped]
    assert max(b - a for a, b in pairwise([*before_the_stop, stopped])) < 1.5
