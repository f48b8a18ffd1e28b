"""The Flask application, and waitress to serve it."""

import logging
import secrets
import socket
from typing import Any

from flask import Flask, render_template, request
from flask.typing import ResponseReturnValue
from jinja2 import ChoiceLoader, PackageLoader
from waitress.server import BaseWSGIServer, create_server
from werkzeug.exceptions import HTTPException

from ovenroom.errors import InputError
from ovenroom.files.sheets.grid import MOST_BYTES
from ovenroom.lab import Lab
from ovenroom.reports.blocks import fixed, plain
from ovenroom.store.database import StoreError
from ovenroom.times import duration
from ovenroom.web import (
    access,
    chambers,
    compliance,
    direct,
    direct_plan,
    feeds,
    frame,
    history,
    programme_files,
    programmes,
    reports,
    room,
    setup,
)
from ovenroom.web.attempts import Attempts
from ovenroom.web.forms import view
from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.receipts import Receipts

_ROOM_FOR_FILES = 2.5  # A form may carry one file in base64, and bring another.
_ROUTES = (
    access,
    room,
    chambers,
    history,
    compliance,
    programmes,
    programme_files,
    reports,
    setup,
    view,
    direct,
    direct_plan,
    feeds,
)

log = logging.getLogger(__name__)


def create_app(lab: Lab) -> Flask:
    """The page of one room, with every route behind the gate."""
    app = Flask(__name__)
    app.config.update(
        SECRET_KEY=secrets.token_bytes(32),  # It signs only the messages shown after a form.
        SESSION_COOKIE_NAME="ovenroom-message",
        SESSION_COOKIE_SAMESITE="Lax",
        MAX_FORM_PARTS=20_000,  # a tick for each group, or a field for each specimen
    )
    app.extensions.update(lab=lab, attempts=Attempts(), receipts=Receipts())
    app.jinja_env.loader = ChoiceLoader(
        [PackageLoader("ovenroom.web"), PackageLoader("ovenroom.reports", ".")]
    )
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(fixed=fixed, plain=plain, spoken=lab.spoken, duration=duration)
    app.jinja_env.globals.update(site=lab.room.site.name, csrf_token=access.csrf_token)
    frame.furnish(app)
    app.before_request(_limit_size)
    for module in _ROUTES:
        app.register_blueprint(module.pages)
    app.register_error_handler(HTTPException, _refused)
    app.register_error_handler(InputError, _wrong_input)
    return app


def create_http_server(app: Any, listener: socket.socket) -> BaseWSGIServer:
    """A server for the page, on a socket that is already listening."""
    logging.getLogger("waitress").setLevel(logging.ERROR)
    server = create_server(
        app,
        sockets=[listener],
        threads=4,
        ident="ovenroom",
        channel_timeout=30,
        max_request_body_size=int(
            2 * _ROOM_FOR_FILES * max(form.most_bytes for form in FORMS.values())
        ),
        clear_untrusted_proxy_headers=False,  # None is trusted, but `is_local` must see them.
        asyncore_use_poll=True,
    )
    assert isinstance(server, BaseWSGIServer)
    return server


def _most_bytes() -> int:
    """The limit on this request's files."""
    form = FORMS.get((request.view_args or {}).get("slug", ""))
    return form.most_bytes if form else MOST_BYTES


def _limit_size() -> None:
    request.max_content_length = int(_ROOM_FOR_FILES * _most_bytes())
    request.max_form_memory_size = request.max_content_length


def _refused(error: HTTPException) -> ResponseReturnValue:
    too_large = f"That is larger than the limit of {_most_bytes() // 1_000_000} MB."
    text = too_large if error.code == 413 else error.description
    return render_template("problem.html", title=error.name, text=text), error.code or 500


def _wrong_input(error: InputError) -> ResponseReturnValue:
    if isinstance(error, StoreError):
        log.error("%s", error)
        title = "The database cannot be used"
        return render_template("problem.html", title=title, text="See the service's log."), 503
    return render_template("problem.html", title="Nothing was changed", text=str(error)), 400
