"""Alerts through a real SMTP server and webhooks."""

import email
import email.policy
import socket

import pytest
from aiosmtpd.controller import Controller

from ovenroom.alerts.channels import channels_of
from ovenroom.alerts.courier import Courier
from ovenroom.store.database import StoreError
from tests.support.bench import bench, polled_room
from tests.support.command import ago, eventually
from tests.support.data import offline_room, programme
from tests.support.webhook import Webhook


@pytest.fixture
def mailbox():
    class Box(list):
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
        {"channel": "channel 1 (mailto)", "sent": True},
        {"channel": "escalation channel 1 (json)", "sent": False},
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
    assert mail["Subject"] == "Due: withdraw 1 group of <b>p</b>"
    assert "<A3> & ü (130 °C)" in mail.get_body(["plain"]).get_content()
    eventually(lambda: second.alerts, 60)
    assert [a["title"] for a in second.alerts] == [
        "ovenroom needs attention: channel 2 (json) takes no alerts"
    ]
    assert cli.json("status")["attention"][-1] == "channel 2 (json) takes no alerts"


def test_an_alert_whose_delivery_cannot_be_recorded_is_sent_once(cli, webhook):
    with bench(
        cli, polled_room({"a": "celsius = 180"}, more=f"[alerts]\nurls = {[webhook.url]}")
    ) as room:
        room.feed([{"a": 190}] * 40)
        courier = Courier(room.lab, (channels := channels_of(room.lab.room))[0], channels)
        cli.sql("ALTER TABLE deliveries RENAME COLUMN at TO away")
        for _ in range(3):
            with pytest.raises(StoreError):
                courier.deliver()
        cli.sql("ALTER TABLE deliveries RENAME COLUMN away TO at")
        courier.deliver()
    assert len(webhook.titled("Excursion")) == len(cli.sql("SELECT * FROM deliveries")) == 1
