"""Managing accounts on the page, and the limits on guessing their passwords."""

import re

import pytest

from tests.support.data import offline_room
from tests.support.page import Page


@pytest.fixture
def manager(cli, stack):
    cli.write("ovenroom.toml", offline_room(1))
    return Page(cli, stack).log_in()


def logged_in(cli, stack, name, password, status=200):
    return (
        Page(cli, stack).open("/login").fill(Name=name, Password=password).press("Log in", status)
    )


def shown_password(page):
    return re.search(r"only this once: (\S+)", page.text)[1]


def test_an_account_is_added_given_a_right_and_removed(cli, stack, manager):
    manager.open("/accounts").follow("Add an account").fill(Name="Night shift").press("Add it")
    password = shown_password(manager)
    assert password not in manager.open("/accounts").text
    other = logged_in(cli, stack, "Night shift", password)
    other.open("/accounts", 403)
    assert "may not do that" in other.open("/do/add-account").text
    manager.follow("Rights: Night shift").fill({"May manage": True}).press("Save the rights")
    other.open("/accounts")
    manager.follow("Remove: Night shift").press("Remove it")
    assert other.open("/accounts").url.startswith("/login")


def test_the_last_manager_cannot_step_down(manager):
    manager.open("/accounts").follow("Rights: someone").fill({"May manage": False})
    manager.press("Save the rights", 400)
    assert "may approve reports and manage accounts" in manager.open("/accounts").text


def test_a_new_password_needs_the_old_one_and_ends_other_logins(cli, stack, manager):
    elsewhere = logged_in(cli, stack, "someone", manager.password)
    new = {"New password": "a much better one", "The new one again": "a much better one"}
    manager.open("/do/password").fill(new, Present="a wrong one").press("Change it", 400)
    manager.fill(new, Present=manager.password).press("Change it")
    assert manager.open("/accounts").url == "/accounts"
    assert elsewhere.open("/accounts").url.startswith("/login")
    logged_in(cli, stack, "someone", manager.password, 401)
    logged_in(cli, stack, "someone", "a much better one")


@pytest.mark.parametrize(
    ("web", "peer", "others_get_in"),
    [
        ("public_url = 'https://ovens.example'", "127.0.0.1", True),
        ("public_url = 'https://ovens.example'\nproxy = '192.0.2.9'", "192.0.2.9", True),
        ("public_url = 'https://ovens.example'", "192.0.2.9", False),
    ],
    ids=["a proxy on the box", "a named proxy", "a header that no proxy vouches for"],
)
def test_behind_the_proxy_failures_count_against_the_client(cli, stack, web, peer, others_get_in):
    cli.write("ovenroom.toml", f"{offline_room(1)}[web]\n{web}\n")
    password = cli("accounts", "add", "someone").stdout.split()[-1]
    page = Page(cli, stack)

    def attempt(client, name, word, status):
        page.client.environ_base |= {"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": client}
        page.open("/login").fill(Name=name, Password=word).press("Log in", status)

    for number in range(30):  # What stands before the proxy's own entry is the client's word.
        attempt(f"203.0.113.{number}, 198.51.100.1", f"name {number}", "a guess", 401)
    attempt("198.51.100.1", "someone", password, 429)
    attempt("198.51.100.2", "someone", password, 200 if others_get_in else 429)
