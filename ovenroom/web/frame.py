"""What the templates may use: the menu, the open alerts, links to forms, and their wording."""

from flask import Flask, g, request

from ovenroom.store.database import StoreError
from ovenroom.web import access, receipts
from ovenroom.web.attention import Alert, for_the_banner, open_alerts
from ovenroom.web.context import lab
from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.forms.model import Field, Input, Link, Right, form_url
from ovenroom.web.rights import is_offered, may
from ovenroom.web.uploads import given_files, packed
from ovenroom.web.wording import blocks_for_page, for_page

_MENU = (
    Link("Room", "/"),
    Link("Programmes", "/programmes"),
    Link("Alerts", "/alerts"),
    Link("History", "/history"),
    Link("Set-up", "/setup"),
    Link("Wall", "/wall"),
)


def furnish(app: Flask) -> None:
    app.jinja_env.filters.update(for_page=for_page, blocks_for_page=blocks_for_page, packed=packed)
    app.jinja_env.tests.update(changed=_is_changed)
    app.jinja_env.globals.update(
        menu=_MENU,
        forms=FORMS,
        form_url=form_url,
        is_offered=is_offered,
        for_the_banner=for_the_banner,
        account_links=_account_links,
        alerts_now=_alerts_now,
        is_refresh=_is_refresh,
        collect_receipt=receipts.collect,
        given_files=given_files,
    )


def _alerts_now() -> list[Alert] | None:
    """None for somebody who may not see them, or while the database cannot tell."""
    if "alerts" not in g:
        g.alerts = None
        if access.may_read():
            try:
                with lab().store.read() as session:
                    g.alerts = open_alerts(session)
            except StoreError:
                return None  # The page that says so is being drawn.
    found: list[Alert] | None = g.alerts
    return found


def _is_refresh() -> bool:
    """Such a request must not use up a receipt that waits for another tab."""
    return "X-Refresh" in request.headers


def _account_links() -> list[Link]:
    links = [Link(FORMS[slug].title, form_url(slug)) for slug in ("password",) if is_offered(slug)]
    if may(Right.MANAGE):
        links.append(Link("Accounts", "/accounts"))
    return links


def _is_changed(field: Field) -> bool:
    """Whether the form that was sent has anything in this field that it did not begin with."""
    if request.method != "POST":
        return False
    if field.input in (Input.FILE, Input.FILES):
        return bool(given_files(field.name))
    usual = [field.usual] if isinstance(field.usual, str) else list(field.usual)
    return list(filter(None, request.form.getlist(field.name))) != list(filter(None, usual))
