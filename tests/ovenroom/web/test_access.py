"""Who may read, and who may change."""

import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from ovenroom.lab import open_lab
from ovenroom.programmes.exposures import Ledgers
from ovenroom.settings.room import load_room
from ovenroom.web import charts
from ovenroom.web.app import create_app
from ovenroom.web.forms.catalogue import FORMS
from tests.support.bench import START, bench, polled_room
from tests.support.command import ago
from tests.support.data import offline_room, programme

SECRET = "[alerts]\nurls = ['json://user:hunter2@127.0.0.1:1']\n"
PUBLIC = "[web]\npublic_url = 'https://ovens.example'\n"


@pytest.fixture
def site(cli, stack):
    def make(web=""):
        cli.write("ovenroom.toml", offline_room() + SECRET + web)
        cli("start", cli.write("p.toml", programme()))
        cli("load", "pa66", "--hours", 552, "--at", ago(560))
        lab = stack.enter_context(open_lab(load_room(cli.folder / "ovenroom.toml")))
        return create_app(lab).test_client()

    return make


def token_of(page):
    return re.search(r'name="csrf" value="(\w+)"', page.text)[1]


def log_in(cli, client, *options):
    password = cli("accounts", "add", "someone", *options).stdout.split()[-1]
    form = {"name": "someone", "password": password, "csrf": token_of(client.get("/login"))}
    assert client.post("/login", data=form).status_code == 303
    return token_of(client.get("/"))


def routes(client, method):
    values = {
        "number": 1,
        "material": 0,
        "kind": "rte",
        "paper": "report",
        "form": "html",
        "filename": "page.css",
    }
    urls = client.application.url_map.bind("localhost")
    return {
        urls.build(
            rule.endpoint,
            {key: (values | {"action": action, "slug": slug})[key] for key in rule.arguments},
            method,
        )
        for rule in client.application.url_map.iter_rules()
        for action in ("load", "withdraw")
        for slug in FORMS
        if method in rule.methods
    }


def everything(cli):
    names = (
        "audit",
        "groups",
        "stays",
        "results",
        "selections",
        "programmes",
        "alarms",
        "accounts",
    )
    return [cli.sql(f"SELECT * FROM {name} ORDER BY id") for name in names]


@pytest.mark.parametrize("who", ["nobody", "a wall screen", "a token", "staff on another site"])
def test_no_route_changes_anything_without_a_login(cli, site, who):
    client, headers = site(), {}
    csrf = token_of(client.get("/login"))
    if who == "a wall screen":
        csrf = log_in(cli, client, "--read-only")
    elif who == "a token":
        headers = {"Authorization": f"Bearer {cli('accounts', 'token', 'feed').stdout.strip()}"}
    elif who != "nobody":
        log_in(cli, client)
    before, form = (
        everything(cli),
        {"csrf": csrf, "group": [1, 2], "save": "", "text": "group,value\nA-552-160,1"},
    )
    posts = routes(client, "POST") - {"/login", "/logout"}
    assert len(posts) >= 6
    for url in posts:
        assert client.post(url, data=form, headers=headers).status_code == 403, url
    for url in routes(client, "GET") | posts:
        for method in ("GET", "PUT", "PATCH", "DELETE"):
            with client.open(url, method=method, query_string=form, headers=headers) as reply:
                assert reply.status_code < 500 or url == "/health"
                assert b"hunter2" not in reply.data
                assert "default-src 'none'" in reply.headers["Content-Security-Policy"]
    assert everything(cli) == before


@pytest.mark.parametrize(
    ("web", "request_"),
    [
        (PUBLIC, {}),
        ("[web]\nlisten = '0.0.0.0:8216'\n", {}),
        ("", {"headers": {"X-Forwarded-For": "127.0.0.1"}}),
        ("", {"headers": {"Forwarded": "for=192.0.2.7"}}),
        ("", {"environ_overrides": {"SERVER_PROTOCOL": "HTTP/1.0"}}),
        ("", {"environ_overrides": {"REMOTE_ADDR": "192.0.2.7"}}),
    ],
)
def test_reading_needs_a_login_unless_it_is_local(site, web, request_):
    client = site(web)
    for url in routes(client, "GET") - {"/login", "/static/page.css"}:
        assert client.get(url, **request_).status_code in (302, 401), url


def test_a_token_opens_the_feeds_alone_until_it_is_removed(cli, site):
    client, token = site(PUBLIC), cli("accounts", "token", "feed").stdout.strip()
    assert client.get("/", query_string={"token": token}).status_code == 302
    assert "BEGIN:VEVENT" in client.get("/calendar.ics", query_string={"token": token}).text
    bearer = {"Authorization": f"Bearer {token}"}
    assert [g["id"] for g in client.get("/api/due", headers=bearer).json] == [
        g["id"] for g in cli.json("due")
    ]
    metrics = text_string_to_metric_families(client.get("/metrics", headers=bearer).text)
    assert {m.name: m.samples[0].value for m in metrics}["ovenroom_groups_due"] == 7
    assert client.get("/health", headers=bearer).json["problems"][0] == "the service is not running"
    cli("accounts", "remove", "feed")
    assert client.get("/metrics", headers=bearer).status_code == 401


def test_a_change_is_recorded_under_its_name_and_sessions_end(cli, site):
    client = site()
    csrf = log_in(cli, client)
    assert cli.sql("SELECT secret FROM accounts")[0][0].startswith("$argon2id$")
    assert client.post("/withdraw", data={"csrf": csrf, "group": 2}).status_code == 303
    assert cli.sql("SELECT who FROM audit WHERE action = 'withdraw'") == [("someone",)]
    assert "already withdrawn" in client.post("/withdraw", data={"csrf": csrf, "group": 2}).text
    big = {"csrf": csrf, "text": "9" * 9_000_000}
    assert "limit of 5 MB" in client.post("/programmes/1/results", data=big).text
    cli("accounts", "password", "someone")
    assert client.post("/withdraw", data={"csrf": csrf, "group": 3}).status_code == 403


def test_guessing_is_limited_and_foreign_names_are_refused(cli, site):
    client = site()
    password = cli("accounts", "add", "someone").stdout.split()[-1]
    form = {
        "name": "someone",
        "csrf": token_of(client.get("/login")),
        "next": "//elsewhere.example",
    }
    assert client.post("/login", data=form | {"password": password}).location == "/"
    form["csrf"] = token_of(client.get("/login"))
    tries = [
        client.post("/login", data=form | {"password": word}).status_code
        for word in [*"abcde", password]
    ]
    assert tries == [401] * 5 + [429]
    assert client.get("/", headers={"Host": "rebound.example:8216"}).status_code == 400
    assert client.get(f"/groups/{10**30}").status_code == 404


@pytest.mark.parametrize("days", [1, 7, 214])
def test_a_chart_keeps_a_peak_of_one_reading(cli, days):
    with bench(cli, polled_room({"a": "celsius = 180"})) as room:
        room.feed([{"a": {700: 251.5, 4000: 99}.get(n, 180)} for n in range(8000)], flush=False)
        with room.lab.store.read() as session:
            chart = charts.chamber_chart(
                Ledgers(room.lab, session),
                "a",
                START + 80_000 - days * 86_400,
                START + 80_000,
                False,
            )
    assert chart["extremes"] == (99, 251.5)
    assert chart["line"].count(",") < 3000
