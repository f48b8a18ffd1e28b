"""Who may read and who may change. One gate stands before every route."""

import hashlib
import hmac
import ipaddress
import secrets
import socket
import threading
import time
from collections import deque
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

from ovenroom.web import accounts
from ovenroom.web.context import lab

pages = Blueprint("access", __name__)

COOKIE = "ovenroom"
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
_WINDOW_SECONDS, _TRIES_A_NAME, _TRIES_AN_ADDRESS = 300, 5, 30


class Attempts:
    """Recent failed logins. Each attempt counts as one until it succeeds."""

    def __init__(self) -> None:
        self._failed: deque[tuple[float, str, str]] = deque(maxlen=10_000)
        self._guard = threading.Lock()

    def allow(self, name: str, address: str) -> bool:
        with self._guard:
            recent = [one for one in self._failed if time.monotonic() - one[0] < _WINDOW_SECONDS]
            by_name, by_address = (
                sum(one[n] == key for one in recent) for n, key in ((1, name), (2, address))
            )
            if allowed := by_name < _TRIES_A_NAME and by_address < _TRIES_AN_ADDRESS:
                self._failed.append((time.monotonic(), name, address))
            return allowed

    def forgive(self, name: str) -> None:
        with self._guard:
            self._failed = deque((one for one in self._failed if one[1] != name), 10_000)


@pages.before_app_request
def gate() -> ResponseReturnValue | None:
    g.account, g.key, g.keep_seconds = None, request.cookies.get(COOKIE, ""), None
    if not _is_our_host():
        abort(400, "This name is not one of the page's own. Add it to hosts under [web].")
    if request.endpoint == "static":
        return None
    with lab().store.read() as session:
        g.account = accounts.by_session(session, g.key, time.time()) if g.key else None
        token = (request.authorization and request.authorization.token) or request.args.get("token")
        has_token = request.blueprint == "feeds" and token and accounts.by_token(session, token)
    if request.method in ("GET", "HEAD", "OPTIONS"):
        if g.account or has_token or request.endpoint in _OPEN or is_local():
            return None
        if request.blueprint == "feeds":
            return Response(
                "This needs a token.\n", 401, {"WWW-Authenticate": "Bearer"}, "text/plain"
            )
        return redirect(url_for("access.login", next=request.full_path.rstrip("?")))
    if request.endpoint not in _OPEN:
        if g.account is None:
            abort(403, "Log in to change anything.")
        if g.account.role != "staff" and request.endpoint != "access.logout":
            abort(403, "This account can only read.")
    sent = request.form.get("csrf", "").encode(errors="replace")
    is_foreign = request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")
    if is_foreign or not g.key or not hmac.compare_digest(sent, csrf_token().encode()):
        abort(403, "This form is out of date. Go back, reload the page and try again.")
    return None


@pages.after_app_request
def protect(response: Response) -> Response:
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
    g.key = g.key or secrets.token_urlsafe(32)
    return hmac.new(g.key.encode(errors="replace"), b"csrf", hashlib.sha256).hexdigest()


def is_local() -> bool:
    """nginx, with nothing set, adds no header but speaks HTTP/1.0, which no browser does."""
    web = lab().room.file.web
    proxied = request.environ["SERVER_PROTOCOL"] == "HTTP/1.0" or any(
        name.lower().startswith(_PROXY_HEADERS) for name, _ in request.headers
    )
    places = (web.address[0], request.remote_addr or "", _host())
    return not web.public_url and not proxied and all(map(_is_loopback, places))


@pages.route("/login", methods=["GET", "POST"])
def login() -> ResponseReturnValue:
    target = request.values.get("next", "")
    is_ours = (
        target.startswith("/")
        and target[1:2] != "/"
        and "\\" not in target
        and target.isprintable()
    )
    problem, status = "", 200
    if request.method == "POST":
        name, attempts = request.form.get("name", "").strip()[:200], _attempts()
        if not attempts.allow(name.casefold(), request.remote_addr or ""):
            problem, status = "Too many failed attempts. Try again in five minutes.", 429
        elif found := accounts.log_in(lab(), name, request.form.get("password", ""), time.time()):
            attempts.forgive(name.casefold())
            g.key, g.keep_seconds = found
            return redirect(target if is_ours else "/", 303)
        else:
            problem, status = "The name or the password is wrong.", 401
    return render_template("login.html", problem=problem, target=target), status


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
    """Another site can point its own name at this address, but cannot make it one of these."""
    web, host = lab().room.file.web, _host()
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
    return host == "localhost" or bool((address := _address(host)) and address.is_loopback)
