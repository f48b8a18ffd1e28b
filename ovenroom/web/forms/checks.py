"""Forms that try something out, and show in full what they find. They change no record."""

import re
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from flask import url_for

from ovenroom.alerts import email_url
from ovenroom.commissioning import probe_blocks
from ovenroom.commissioning.bus_requests import Probe, Scan, asking
from ovenroom.errors import InputError, quoted
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Table, Text
from ovenroom.web.context import lab
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import Choice, Field, Form, Input, Preview, Receipt

_SCAN_SECONDS = 45  # Many a proxy gives up on a request after 60 s.

_slow_work = threading.Lock()


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Slow work may have only one of the page's few threads, so that alerts still show."""
    if not _slow_work.acquire(blocking=False):
        raise InputError("A probe, test, check or backup is under way. Try again when it is done.")
    try:
        yield
    finally:
        _slow_work.release()


class _Check(Form):
    template = "check.html"
    previews_first = True

    def findings(self, entries: Entries) -> Sequence[Block]:
        raise NotImplementedError

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return ()

    def preview(self, entries: Entries) -> Preview:
        with one_at_a_time():
            return Preview(self.findings(entries))

    def save(self, entries: Entries) -> Receipt:
        raise InputError("This form has nothing to save.")

    def subject(self) -> str:
        return ""

    def home(self) -> str:
        return url_for("setup.overview")


class ProbeOvens(_Check):
    slug = "probe"
    title = "Probe the ovens"
    button = "Probe"
    commands = ("probe",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "This reads each chamber once, and says what to try where that fails. To find an "
            "oven's unit number, choose its bus to scan. It can take a minute."
        )
        return [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        buses = [Choice(wire.name, wire.name) for wire in lab().room.wires]
        if not buses:
            raise InputError("No oven is on a bus. The set-up page shows the lines that add one.")
        choices = [Choice("", "None: read each chamber"), *buses]
        return (
            Field("bus", "Bus to scan", Input.CHOICE, choices=choices, option="--scan"),
            Field("units", "Unit numbers", hint="for a scan, such as 1-32", option="--units"),
        )

    def findings(self, entries: Entries) -> Sequence[Block]:
        room = lab().room
        if bus := entries.text("bus"):
            return _scan(bus, probe_blocks.units_to_scan(room, bus, entries.text("units") or None))
        if entries.text("units"):
            raise entries.error("bus", "choose the bus on which to look for those unit numbers")
        with asking(room) as ask:
            return probe_blocks.of_chambers(room, ask(Probe()))


def _scan(bus: str, units: range) -> list[Block]:
    give_up = time.monotonic() + _SCAN_SECONDS
    found = []
    with asking(lab().room) as ask:
        for unit in units:
            if outcome := ask(Scan(bus, unit)):
                found.append({"unit": unit, **outcome})
            if time.monotonic() > give_up:
                break
    blocks = probe_blocks.of_units(found, range(units.start, unit + 1))
    if unit < units[-1]:
        text = f"Time ran out. To go on, scan the unit numbers {unit + 1}-{units[-1]}."
        blocks.insert(0, Text(text, "warning"))
    return blocks


class TestChannels(_Check):
    slug = "test-channels"
    title = "Test the channels"
    button = "Send a test message"
    commands = ("alerts test",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        from ovenroom.alerts.channel_tests import standings  # apprise is slow to load.

        rows = [
            (one.name, lab().spoken(one.worked_at) if one.worked_at else "never")
            for one in standings(lab().room, ledgers.session)
        ]
        text = "Everybody who gets alerts gets the test message, also those on the escalation list."
        return [Text(text), Table(("Channel", "Last took a message"), rows)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        alerts = lab().room.file.alerts
        if not alerts.urls and not alerts.escalation_urls:
            raise InputError("No channel is set. The set-up page shows the lines that add one.")
        return ()

    def findings(self, entries: Entries) -> Sequence[Block]:
        from ovenroom.alerts.channel_tests import send_tests

        failures = send_tests(lab().room, lab().clock.now())
        if not any(failures.values()):
            return [Text("Every channel took the message.", "result"), Text("See that it arrives.")]
        return [
            Text(f"FAILED on {name}: {failure}", "warning") if failure else Text(f"Sent on {name}.")
            for name, failure in failures.items()
        ]


class Verify(_Check):
    slug = "verify"
    title = "Check the record"
    button = "Check it"
    commands = ("verify",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "This checks the database, its audit trail and the issued reports, and names what was "
            "altered or lost. With years of readings it takes some minutes."
        )
        return [Text(text)]

    def findings(self, entries: Entries) -> Sequence[Block]:
        from ovenroom.commissioning import record_check

        return record_check.blocks_of(record_check.findings(lab().room, lambda _: None))


class EmailUrl(_Check):
    """Its answer is the only place where the password goes."""

    slug = "email-url"
    title = "Write an e-mail channel"
    button = "Write the line"
    template = "email_url.html"

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        text = (
            "This writes the line for the settings file. It keeps nothing that you type, and "
            "sends no message. Whoever runs your mail server knows these details."
        )
        return [Text(text)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        securities = (
            Choice("starttls", "STARTTLS (usually port 587)"),
            Choice("ssl", "TLS (usually port 465)"),
            Choice("insecure", "None (usually port 25)"),
        )
        return (
            Field("server", "Mail server", hint="such as mail.example.org", required=True),
            Field("security", "Security", Input.CHOICE, "", True, "starttls", securities),
            Field("port", "Port", Input.NUMBER, "if not the usual one", lowest=1, highest=65535),
            Field("sender", "Sender's address", hint="if not the user"),
            Field("user", "User", hint="if the server needs a login"),
            Field("new_password", "Password", Input.PASSWORD, "of that user"),
            Field("recipients", "Recipients", Input.LONG, "one address a line", required=True),
        )

    def findings(self, entries: Entries) -> Sequence[Block]:
        mail = _mail(entries)
        blocks = [Text(f'urls = ["{email_url.url_of(mail)}"]')]
        if mail.password and mail.security == "insecure":
            blocks.append(Text("The password would cross the network unencrypted.", "warning"))
        return blocks


def _mail(entries: Entries) -> email_url.Mail:
    server = entries.text("server").lower()
    if not email_url.is_server(server):
        raise entries.error("server", "give only its name or IPv4 address, with no port")
    security = entries.text("security")
    port = entries.number("port") or email_url.USUAL_PORTS[security]
    if port != int(port):
        raise entries.error("port", "give a whole number")
    user = entries.text("user")
    password = entries.text("new_password")
    if bool(user) != bool(password):
        raise entries.error("new_password" if user else "user", "a login needs this too")
    if not (user + password).isascii():  # Python's SMTP client sends a login in ASCII.
        wrong = "new_password" if user.isascii() else "user"
        raise entries.error(wrong, "a mail login cannot have accents or letters of other scripts")
    sender = entries.text("sender") or user
    if not email_url.is_address(sender):
        raise entries.error("sender", "give the e-mail address that alerts are to come from")
    return email_url.Mail(server, int(port), security, user, password, sender, _recipients(entries))


def _recipients(entries: Entries) -> list[str]:
    recipients = list(dict.fromkeys(re.findall(r"[^\s,;]+", entries.text("recipients"))))
    if not 1 <= len(recipients) <= email_url.MOST_RECIPIENTS:
        raise entries.error("recipients", f"give 1 to {email_url.MOST_RECIPIENTS} addresses")
    for one in recipients:
        if not email_url.is_address(one):
            raise entries.error("recipients", f"{quoted(one)} is not an e-mail address")
    return recipients


FORMS = (ProbeOvens, TestChannels, Verify, EmailUrl)
