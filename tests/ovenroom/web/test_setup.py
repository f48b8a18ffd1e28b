"""The set-up page and its tools."""

import re
import tomllib

import apprise
import pytest

from tests.support.data import offline_room, programme
from tests.support.page import Page
from tests.support.peers import tcp_peer

POLLED = "[[ovens]]\nname = 'polled'\nbus = 'net'\ntemperature = { address = 0 }\n"


def steps_done(page):
    return set(re.findall(r'<li id="(\w+)" class="done"', page.open("/setup").reply.text))


def test_a_channel_counts_only_once_it_has_taken_a_message(cli, stack, webhook):
    cli.write("ovenroom.toml", f"{offline_room(1)}[alerts]\nurls = ['{webhook.url}']\n")
    page = Page(cli, stack).log_in()
    assert steps_done(page) & {"ovens", "channels", "heartbeat", "backups", "address"} == set()
    page.follow("Test the channels").press("Send a test message")
    assert ("Every channel took the message" in page.text, len(webhook.titles())) == (True, 1)
    assert "channels" in steps_done(page)


def test_probe_shows_what_an_oven_answers(cli, stack):
    peer = stack.enter_context(tcp_peer())
    peer.set(1, 0, [173])
    cli.write("ovenroom.toml", peer.toml("net") + POLLED)
    page = Page(cli, stack).log_in().open("/setup")
    assert "173.0" in page.follow("Probe the ovens").press("Probe").text


def test_an_email_url_carries_awkward_characters_as_apprise_reads_them(cli, stack):
    cli.write("ovenroom.toml", offline_room(1))
    page = Page(cli, stack).log_in().open("/do/email-url")
    password = 'p@ss/w:rd#?&%41 "x"+'
    page.fill({"Mail server": "mail.example.org", "User": "lab@example.org", "Password": password})
    page.fill(Recipients="a@example.org\nb+ovens@example.org").press("Write the line")
    [url] = tomllib.loads(re.search(r"urls = \[\S+\]", page.text)[0])["urls"]
    mail = apprise.Apprise.instantiate(url)
    assert (mail.smtp_host, mail.port, mail.user) == ("mail.example.org", 587, "lab@example.org")
    assert mail.password == password
    assert [address for _, address in mail.targets] == ["a@example.org", "b+ovens@example.org"]


@pytest.mark.sqlite
def test_a_backup_is_made_and_the_record_is_checked(cli, stack):
    cli.write("ovenroom.toml", offline_room(1))
    page = Page(cli, stack).log_in().open("/do/backup").press("Back up now")
    [file] = (cli.folder / "backups").rglob("*.db")
    assert f"{file.name}." in page.text
    assert cli("verify").stdout.split(".")[0] in page.open("/do/verify").press("Check it").text


@pytest.mark.parametrize(
    ("web", "warns"),
    [
        ("", True),
        ("public_url = 'http://localhost:8216'", True),
        ("public_url = 'https://ovens.example'", False),
    ],
)
def test_labels_warn_if_a_phone_cannot_open_their_codes(cli, web, warns):
    cli.write("ovenroom.toml", f"{offline_room()}[web]\n{web}\n")
    cli("start", cli.write("p.toml", programme()))
    assert ("QR" in cli("labels", "pa66", "--out", "labels.html").stderr) == warns
