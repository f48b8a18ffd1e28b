"""Who may read and who may change. One gate stands before every route."""

import hashlib
import hmac
import ipaddress
import secrets
import socket
import time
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
from ovenroom.web.attempts import Attempts, client_of
from ovenroom.web.context import lab
from ovenroom.web.uploads import CARRIED, given_files, packed

pages = Blueprint("access", __name__)

COOKIE = "ovenroom"
_LOGIN_FIELD = "login."  # the start of their names, where they ride on another form
_ONLY_READS = "This account can only read."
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


class _Refusal(NamedTuple):
    text: str
    status: int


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
    if request.endpoint == "access.login" or (g.account and request.endpoint == "access.logout"):
        _require_own_form()
        return None
    if _is_own_form() and _LOGIN_FIELD + "name" in request.form:
        return _resume()
    if not (g.account and _is_own_form()) and _is_from_our_page():
        if request.endpoint == "access.logout":
            return redirect("/", 303)
        return _login_form("", kept=_typed()), 403
    if not g.account:
        abort(403, "Log in to change anything.")
    _require_own_form()
    if g.account.role != "staff":
        abort(403, _ONLY_READS)
    return None


def _resume() -> ResponseReturnValue | None:
    """Lets a kept form through, if the login that rides on it is that of a member of staff."""
    if refusal := _log_in(_LOGIN_FIELD):
        return _login_form(refusal.text, kept=_typed()), refusal.status
    if g.account.role != "staff":
        return _login_form(f"{_ONLY_READS} Log in with another.", kept=_typed()), 403
    return None


def _is_from_our_page() -> bool:
    """By the browser's own word, since the cookie that a form's token rests on has expired too."""
    origin = urlsplit(request.headers.get("Origin", "")).netloc
    own = (request.host, urlsplit(lab().room.url).netloc)
    return "csrf" in request.form and not _is_foreign() and (origin in own or _is_own_form())


def _typed() -> list[tuple[str, str]]:
    """A form's entries and files, as hidden fields. A password is never sent back."""
    chosen = [name for name, upload in request.files.items() if upload.filename]
    files = [(CARRIED + name, packed(file)) for name in chosen for file in given_files(name)]
    replaced = {"csrf", *(CARRIED + name for name in chosen)}
    entries = [
        (name, value)
        for name, value in _entries()
        if name not in replaced and not _is_password(name)
    ]
    return [*entries, *files]


def _entries() -> list[tuple[str, str]]:
    """The form's own, without those of a login that rides on it."""
    sent = request.form.items(multi=True)
    return [(name, value) for name, value in sent if not name.startswith(_LOGIN_FIELD)]


def _is_password(field: str) -> bool:
    return "password" in field


def _is_foreign() -> bool:
    return request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")


def _is_own_form() -> bool:
    """Whether this page gave the form to this browser, under its present login."""
    if _is_foreign() or not g.key:
        return False
    sent = request.form.get("csrf", "").encode(errors="replace")
    return hmac.compare_digest(sent, csrf_token().encode())


def _require_own_form() -> None:
    if not _is_own_form():
        abort(403, "This form is out of date. Go back, reload the page and try again.")


@pages.after_app_request
def protect(response: Response) -> Response:
    """Adds the security headers to a response, and the cookie if its key is new."""
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.update({"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin"})
    if request.endpoint != "static":
        response.headers["Cache-Control"] = "private, no-cache" if g.get("for_back") else "no-store"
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
    had_password = any(_is_password(name) and typed for name, typed in _entries())
    return render_template(
        "login.html", problem=problem, target=target, kept=kept, had_password=had_password
    )


def _log_in(prefix: str) -> _Refusal | None:
    """Logs this request in, with the name and the password in its form."""
    name = request.form.get(f"{prefix}name", "").strip()[:200]
    if not _attempts().allow(name.casefold(), _client()):
        return _Refusal("Too many failed attempts. Try again in five minutes.", 429)
    found = accounts.log_in(lab(), name, request.form.get(f"{prefix}password", ""), time.time())
    if found is None:
        return _Refusal("The name or the password is wrong.", 401)
    _attempts().forgive(name.casefold(), _client())
    g.key = found.key
    g.keep_seconds = found.seconds
    with lab().store.read() as session:
        g.account = accounts.by_session(session, g.key, time.time())
    return None


def doubt_password(password: str) -> str | None:
    """What to say if this is not the password of the account that is logged in.

    It counts as a login, so that a screen left open allows no more guesses than the login does.
    """
    name = g.account.name.casefold()
    if not _attempts().allow(name, _client()):
        return "too many failed attempts. Try again in five minutes"
    if not accounts.has_password(g.account, password):
        return "it is wrong"
    _attempts().forgive(name, _client())
    return None


def _client() -> str:
    forwarded_for = request.headers.get("X-Forwarded-For", "")
    return client_of(lab().room.file.web, request.remote_addr or "", forwarded_for)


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
