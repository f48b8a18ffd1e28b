"""Alerts through a real SMTP server and webhooks."""

import email
import email.policy
import socket

import pytest
from aiosmtpd.controller import Controller

from ovenroom.alerts.channels import channels_of
from ovenroom.alerts.outbox import Message, Tone
from ovenroom.settings.room import load_room
from tests.support.bench import polled_room
from tests.support.box import Box
from tests.support.command import ago, eventually
from tests.support.data import offline_room, programme
from tests.support.webhook import Webhook


@pytest.fixture
def mailbox():
    class Box(list):
        async def handle_RCPT(self, server, session, envelope, address, options):
            if address.startswith("gone"):
                return "550 no such mailbox"
            envelope.rcpt_tos.append(address)
            return "250 OK"

        async def handle_DATA(self, server, session, envelope):
            self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    box = Box()
    box.url = f"mailto://127.0.0.1:{port}?from=box@example.org&to=lab@example.org"
    server = Controller(box, hostname="127.0.0.1", port=port, ready_timeout=30)
    server.start()
    yield box
    server.stop()


def test_alerts_test_gives_each_channels_result(cli, mailbox, webhook):
    webhook.up = False
    cli.write(
        "ovenroom.toml", f"[alerts]\nurls = {[mailbox.url]}\nescalation_urls = {[webhook.url]}"
    )
    assert cli.json("alerts", "test", code=1) == [
        {"channel": "channel 1 (mailto)", "sent": True, "reason": None},
        {"channel": "escalation channel 1 (json)", "sent": False, "reason": "HTTP 500"},
    ]
    assert mailbox[0]["Subject"] == "Test from ovenroom"


def test_names_stay_text_in_e_mail_and_a_dead_channel_is_reported(
    cli, mailbox, webhook, stack, service
):
    webhook.up, second = False, stack.enter_context(Webhook())
    alerts = f"[alerts]\nurls = {[mailbox.url, webhook.url]}\nescalation_urls = {[second.url]}\n"
    cli.write("ovenroom.toml", alerts + offline_room().replace('"o0"', '"<A3> & ü"'))
    cli("start", cli.write("p.toml", programme("<b>p</b>")))
    cli("load", "<b>p</b>", "--at", ago(49))
    service()
    mail = eventually(lambda: mailbox)[0]
    assert mail["Subject"] == "<A3> & ü: 1 group of <b>p</b> due"
    assert "<A3> & ü (130 °C)" in mail.get_body(["plain"]).get_content()
    eventually(lambda: second.alerts, 60)
    assert [a["title"] for a in second.alerts] == ["channel 2 (json) takes no alerts"]
    assert cli.json("status")["attention"][-1] == "channel 2 (json) takes no alerts"


def test_a_failure_is_explained_without_secrets(cli, mailbox):
    with socket.create_server(("127.0.0.1", 0)) as free:
        closed = f"json://user:hunter22@127.0.0.1:{free.getsockname()[1]}/token1234"
    cli.write("ovenroom.toml", f"[alerts]\nurls = {[f'{mailbox.url},gone@example.org', closed]}")
    assert [one["reason"] for one in cli.json("alerts", "test", code=1)] == [
        "recipient 2: SMTP 550 no such mailbox",
        "no connection: [Errno 111] Connection refused",
    ]


def test_one_wrong_address_makes_the_others_get_nothing_twice(cli, mailbox, stack):
    alerts = f"[alerts]\nurls = {[f'{mailbox.url},gone@example.org']}"
    cli.write("ovenroom.toml", polled_room({"a": "celsius = 180"}, more=alerts))
    box = stack.enter_context(Box(cli.folder, lambda _: 185, tick=10))
    box.start()
    box.run(320)
    assert [mail["Subject"] for mail in mailbox] == ["a too hot (185.0 °C)"]


def test_an_alert_fits_the_length_that_a_service_states(cli, webhook):
    cli.write("ovenroom.toml", f"[alerts]\nurls = {[webhook.url]}")
    [channel] = channels_of(load_room(cli.folder / "ovenroom.toml"))
    channel.send(Message(Tone.TROUBLE, "a too hot", "x" * 40_000))  # JSON's limit is 32 768.
    [alert] = webhook.alerts
    assert 32_000 < len(alert["title"] + alert["message"]) <= 32_768
