"""Who may read and who may change. One gate stands before every route."""

import hashlib
import hmac
import ipaddress
import secrets
import socket
import threading
import time
from collections import deque
from typing import NamedTuple
from urllib.parse import urlsplit

from flask import (
    Blueprint,
    Response,
    abort,
    current_app,
    g,
    redirect,
    render_template,
    request,
    url_for,
)
from flask.typing import ResponseReturnValue
from sqlalchemy.orm import Session

from ovenroom.web import accounts
from ovenroom.web.context import lab
from ovenroom.web.uploads import CARRIED, given_files, packed

pages = Blueprint("access", __name__)

COOKIE = "ovenroom"
_LOGIN_FIELD = "login."  # the start of their names, where they ride on another form
_OPEN = ("static", "access.login")
_PROXY_HEADERS = (
    "forwarded",
    "x-forwarded",
    "via",
    "x-real-ip",
    "x-original",
    "cf-connecting-ip",
    "true-client-ip",
)
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_WINDOW_SECONDS = 300
_TRIES_A_NAME = 5
_TRIES_AN_ADDRESS = 30
_MOST_REMEMBERED = 10_000


class _Refusal(NamedTuple):
    text: str
    status: int


class _Attempt(NamedTuple):
    at: float
    name: str
    address: str


class Attempts:
    """Recent failed logins. Each attempt counts as one until it succeeds."""

    def __init__(self) -> None:
        self._failed: deque[_Attempt] = deque(maxlen=_MOST_REMEMBERED)
        self._guard = threading.Lock()

    def allow(self, name: str, address: str) -> bool:
        """Whether this name may try again from this address. If so, the attempt is counted."""
        with self._guard:
            now = time.monotonic()
            recent = [one for one in self._failed if now - one.at < _WINDOW_SECONDS]
            by_name = sum(one.name == name for one in recent)
            by_address = sum(one.address == address for one in recent)
            if by_name >= _TRIES_A_NAME or by_address >= _TRIES_AN_ADDRESS:
                return False
            self._failed.append(_Attempt(now, name, address))
            return True

    def forgive(self, name: str) -> None:
        with self._guard:
            others = [one for one in self._failed if one.name != name]
            self._failed = deque(others, maxlen=_MOST_REMEMBERED)


@pages.before_app_request
def gate() -> ResponseReturnValue | None:
    """Lets a request through to its view, by returning None, or else refuses it.

    It sets `g.account`, and the cookie's `g.key` and `g.keep_seconds`, which `protect` sends.
    """
    g.account = None
    g.key = request.cookies.get(COOKIE, "")
    g.keep_seconds = None
    if not _is_our_host():
        abort(400, "This name is not one of the page's own. Add it to hosts under [web].")
    if request.endpoint == "static":
        return None
    with lab().store.read() as session:
        if g.key:
            g.account = accounts.by_session(session, g.key, time.time())
        has_token = request.blueprint == "feeds" and _has_token(session)
    if request.method not in ("GET", "HEAD", "OPTIONS"):
        return _gate_for_changes()
    if g.account or has_token or request.endpoint in _OPEN or is_local():
        return None
    if request.blueprint == "feeds":
        return Response("This needs a token.\n", 401, {"WWW-Authenticate": "Bearer"}, "text/plain")
    return redirect(url_for("access.login", next=request.full_path.rstrip("?")))


def _has_token(session: Session) -> bool:
    """Whether the request carries a known token, in its header or else in its address."""
    in_header = request.authorization.token if request.authorization else None
    token = in_header or request.args.get("token")
    if not token:
        return False
    return accounts.by_token(session, token) is not None


def _gate_for_changes() -> ResponseReturnValue | None:
    """A form whose login has expired comes back as a login that carries what was typed."""
    if g.account or request.endpoint in _OPEN:
        _require_own_form()
    elif _LOGIN_FIELD + "name" in request.form:
        _require_own_form()
        if refusal := _log_in(_LOGIN_FIELD):
            return _login_form(refusal.text, kept=_typed()), refusal.status
    elif _is_from_our_page() and request.endpoint != "access.logout":
        return _login_form("", kept=_typed()), 403
    else:
        abort(403, "Log in to change anything.")
    if request.endpoint not in (*_OPEN, "access.logout") and g.account.role != "staff":
        abort(403, "This account can only read.")
    return None


def _is_from_our_page() -> bool:
    """By the browser's own word, since the cookie that a form's token rests on has expired too."""
    origin = urlsplit(request.headers.get("Origin", "")).netloc
    own = (request.host, urlsplit(lab().room.url).netloc)
    return "csrf" in request.form and (origin in own or _has_own_token())


def _typed() -> list[tuple[str, str]]:
    """A form's entries and files, as hidden fields. A password is never sent back."""
    chosen = [name for name, upload in request.files.items() if upload.filename]
    files = [(CARRIED + name, packed(file)) for name in chosen for file in given_files(name)]
    replaced = {"csrf", *(CARRIED + name for name in chosen)}
    entries = [
        (name, value)
        for name, value in request.form.items(multi=True)
        if name not in replaced and "password" not in name and not name.startswith(_LOGIN_FIELD)
    ]
    return [("kept", ""), *entries, *files]


def _has_own_token() -> bool:
    sent = request.form.get("csrf", "").encode(errors="replace")
    return bool(g.key) and hmac.compare_digest(sent, csrf_token().encode())


def _require_own_form() -> None:
    """Refuses a form that this page did not give to this browser."""
    is_foreign = request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")
    if is_foreign or not _has_own_token():
        abort(403, "This form is out of date. Go back, reload the page and try again.")


@pages.after_app_request
def protect(response: Response) -> Response:
    """Adds the security headers to a response, and the cookie if its key is new."""
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.update({"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin"})
    if request.endpoint != "static":
        response.headers["Cache-Control"] = "no-store"
    if g.get("key") and g.key != request.cookies.get(COOKIE):
        secure = lab().room.url.startswith("https:")
        response.set_cookie(
            COOKIE, g.key, g.keep_seconds, secure=secure, httponly=True, samesite="Lax"
        )
    return response


def csrf_token() -> str:
    """The value that this browser's forms must carry. A browser without a key is given one."""
    g.key = g.key or secrets.token_urlsafe(32)
    return hmac.new(g.key.encode(errors="replace"), b"csrf", hashlib.sha256).hexdigest()


def is_local() -> bool:
    """Whether the request comes straight from this machine, to a page that only it can reach."""
    web = lab().room.file.web
    places = (web.address[0], request.remote_addr or "", _host())
    return not web.public_url and not _is_proxied() and all(map(_is_loopback, places))


def _is_proxied() -> bool:
    # nginx, with nothing set, adds no header but speaks HTTP/1.0, which no browser does.
    if request.environ["SERVER_PROTOCOL"] == "HTTP/1.0":
        return True
    return any(name.lower().startswith(_PROXY_HEADERS) for name, _ in request.headers)


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    if request.method != "POST":
        return _login_form("")
    if refusal := _log_in(""):
        return _login_form(refusal.text), refusal.status
    target = request.values.get("next", "")
    return redirect(target if _is_our_path(target) else "/", 303)


def _login_form(problem: str, kept: list[tuple[str, str]] | None = None) -> str:
    target = request.values.get("next", "")
    return render_template("login.html", problem=problem, target=target, kept=kept)


def _log_in(prefix: str) -> _Refusal | None:
    """Logs this request in, with the name and the password in its form."""
    name = request.form.get(f"{prefix}name", "").strip()[:200]
    if not _attempts().allow(name.casefold(), request.remote_addr or ""):
        return _Refusal("Too many failed attempts. Try again in five minutes.", 429)
    found = accounts.log_in(lab(), name, request.form.get(f"{prefix}password", ""), time.time())
    if found is None:
        return _Refusal("The name or the password is wrong.", 401)
    _attempts().forgive(name.casefold())
    g.key = found.key
    g.keep_seconds = found.seconds
    with lab().store.read() as session:
        g.account = accounts.by_session(session, g.key, time.time())
    return None


def may_read() -> bool:
    return bool(g.get("account")) or (_is_our_host() and is_local())


def _is_our_path(target: str) -> bool:
    """Whether a browser that is sent to `target` stays on this site."""
    is_path = target.startswith("/") and not target.startswith("//")
    return is_path and "\\" not in target and target.isprintable()


@pages.post("/logout")
def logout() -> ResponseReturnValue:
    accounts.log_out(lab(), g.key)
    return redirect("/", 303)


def _attempts() -> Attempts:
    found: Attempts = current_app.extensions["attempts"]
    return found


def _host() -> str:
    try:
        return urlsplit(f"//{request.headers.get('Host', '')}").hostname or ""
    except ValueError:
        return ""


def _is_our_host() -> bool:
    """Whether the request names this page by one of its own names.

    Another site can point its own name at this address, but cannot make it one of these.
    """
    web = lab().room.file.web
    host = _host()
    names = {web.address[0], urlsplit(web.public_url or "").hostname, *web.hosts}
    if not _is_loopback(web.address[0]):
        names |= {socket.gethostname(), f"{socket.gethostname()}.local"}
        if _address(host):
            return True
    return _is_loopback(host) or host in {name.lower() for name in names if name}


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _is_loopback(host: str) -> bool:
    if host == "localhost":
        return True
    address = _address(host)
    return address is not None and address.is_loopback
