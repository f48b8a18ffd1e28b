"""`ovenroom run` as a process, against modbus-tk and a webhook."""

import time

import pytest

from tests.support.command import ago, eventually
from tests.support.data import age_everything, as_csv, offline_room, programme, simulated
from tests.support.peers import closed_port, float_words, rtu_peer, tcp_peer
from tests.support.webhook import Webhook

OVENS = """
[[ovens]]
name = "single"
bus = "line"
unit = 3
celsius = 180
temperature = { address = 1, scale = 0.1, faults = [32767] }

[[ovens]]
name = "block"
bus = "net"
unit = 1
chambers = [
    { name = "a", celsius = 190, temperature = { address = 100, scale = 0.1 } },
    { name = "b", celsius = 200, temperature = {address = 102, type = "float32", table = "input"} },
]

[[ovens]]
name = "old"
celsius = 210
"""


def alerts(*hooks):
    return f"[alerts]\nurls = {[hook.url for hook in hooks]}\n"


@pytest.fixture
def ovens(cli, stack, webhook):
    line, net = stack.enter_context(rtu_peer()), stack.enter_context(tcp_peer())
    line.set(3, 1, [1801])
    net.set(1, 100, [1902])
    net.set(1, 102, float_words(200.25), "input")
    site = "[site]\npoll_seconds = 0.2\nexcursion_delay_seconds = 1.5\n"
    cli.write("ovenroom.toml", site + alerts(webhook) + line.toml("line") + net.toml("net") + OVENS)
    return line, net


def temperatures(rows):
    return {row["chamber"]: row["celsius"] for row in rows if row["celsius"] is not None}


def test_it_logs_both_buses_and_alerts_on_an_excursion(cli, ovens, service, webhook):
    line, _ = ovens
    expected = {"single": 180.1, "block/a": 190.2, "block/b": 200.25}
    assert temperatures(cli.json("probe")) == expected
    running = service()
    eventually(lambda: temperatures(cli.json("status")["chambers"]) == expected)
    assert cli.json("status")["running"]
    assert temperatures(cli.json("probe")) == expected
    assert "already running" in service().log

    line.set(3, 1, [1875])
    assert "should be at 180 ± 2 °C" in webhook.wait_for("single too hot")["message"]
    assert [(e["kind"], e["end"]) for e in cli.json("excursions")] == [("above", None)]
    line.set(3, 1, [1800])
    webhook.wait_for("single back in band")
    running.stop()

    [found] = cli.json("excursions")
    log = cli("readings", "export", "--chamber", "single").stdout.splitlines()
    assert found["start"] == next(row for row in log if ",187.5," in row).split(",")[0]
    assert (found["peak"], len(webhook.alerts)) == (187.5, 2)
    assert not cli.json("status")["running"]


def test_probe_reports_trouble(cli, ovens, stack):
    line, net = ovens
    line.set(3, 1, [32767])
    settings = (cli.folder / "ovenroom.toml").read_text()
    port = stack.enter_context(closed_port())
    cli.write("ovenroom.toml", settings.replace(f"port = {net.bus['port']}", f"port = {port}"))
    assert [(r["chamber"], r["celsius"], r["state"]) for r in cli.json("probe", code=1)] == [
        ("single", None, "sensor-fault"),
        ("block/a", None, "no-answer"),
        ("block/b", None, "no-answer"),
    ]


def test_due_alerts_while_running_and_after_a_stop(cli, service, webhook):
    cli.write("ovenroom.toml", alerts(webhook) + offline_room())
    cli("start", cli.write("p.toml", programme(end_point=50)))
    running = service()
    cli("load", "pa66", "--hours", 552, "--celsius", 160, "--at", ago(552 - 3 / 3600))
    cli("load", "pa66", "--hours", 552, "--at", ago(551))
    message = webhook.wait_for("7 groups of pa66 due")["message"]
    for group in cli.json("due"):
        assert f"{group['chamber']} ({group['celsius']:g} °C): group {group['id']}" in message
    assert "Take these out by" in message
    running.stop()

    cli("load", "pa66", "--hours", 1008, "--at", ago(1100))
    running = service()
    assert "A-1008-150" in webhook.wait_for("7 groups of pa66 overdue")["message"]
    time.sleep(1.5)
    running.stop()
    assert len(webhook.titled("groups of pa66 due") + webhook.titled("overdue")) == 2


def test_a_failed_channel_gets_its_alerts_later_and_holds_up_no_other(cli, service, webhook, stack):
    broken = stack.enter_context(Webhook())
    broken.up = False
    cli.write("ovenroom.toml", alerts(broken, webhook) + offline_room())
    cli("start", cli.write("p.toml", programme()))
    cli("load", "pa66", "--at", ago(49))
    running = service()
    webhook.wait_for("pa66 due")
    eventually(lambda: broken.refused)
    running.stop()
    assert "channel 1 (json) does not take alerts" in running.log
    assert "/hook" not in running.log
    broken.up = True
    running = service()
    broken.wait_for("pa66 due")
    running.stop()
    assert len(webhook.alerts) == 1


def test_the_last_results_bring_the_report(cli, service, webhook):
    cli.write("ovenroom.toml", alerts(webhook) + offline_room())
    cli("start", cli.write("p.toml", programme(end_point=50)))
    age_everything(cli)
    running = service()
    cli("results", "add", "pa66", cli.write("r.csv", as_csv(simulated())))
    statement = cli.json("results", "show", "pa66")["materials"]["PA66"]["statement"]
    assert statement in webhook.wait_for("Draft report awaits approval: pa66")["message"]
    assert statement in (cli.folder / "reports/pa66-report.html").read_text()
    with open(f"/proc/{running.process.pid}/maps") as maps:  # noqa: PTH123
        assert "scipy" not in maps.read()
    running.stop()
