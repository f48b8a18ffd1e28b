"""The page without a browser: it opens addresses and fills in forms by their labels."""

import io
import re
from html.parser import HTMLParser

from werkzeug.datastructures import MultiDict

from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.web.app import create_app

# What a message on the page must never name.
COMMAND_OR_OPTION = re.compile(r"`ovenroom |(?<![\w-])--[a-z]{2,}")


class _Parsed(HTMLParser):
    """A page's words, its links, and each form's controls and buttons."""

    def __init__(self, html):
        super().__init__()
        self.words = []
        self.links = []
        self.forms = []
        self._open = []  # Each open element that collects text, as a dict.
        self._label = None
        self._control = None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        element = {"tag": tag, "text": "", **{key: value or "" for key, value in attrs}}
        if tag == "form":
            self.forms.append({**element, "controls": [], "buttons": []})
        elif tag == "label":
            self._label = element
        elif tag in ("input", "select", "textarea"):
            self._control = element | {"label": self._label, "options": []}
            element = self._control
            self.forms[-1]["controls"].append(element)
        elif tag == "option":
            self._control["options"].append(element)
        elif tag == "button":
            self.forms[-1]["buttons"].append(element)
        elif tag == "a":
            self.links.append(element)
        if tag in ("label", "select", "textarea", "option", "button", "a"):
            self._open.append(element)

    def handle_endtag(self, tag):
        if self._open and self._open[-1]["tag"] == tag:
            self._open.pop()
        if tag == "label":
            self._label = None

    def handle_data(self, data):
        self.words.append(data)
        if self._open:
            self._open[-1]["text"] += data


class Page:
    """`text` is what the last page said. No page may name a command or an option."""

    def __init__(self, cli, stack):
        self.cli = cli
        self.lab = stack.enter_context(open_lab(load_room(cli.folder / "ovenroom.toml")))
        self.client = create_app(self.lab).test_client()

    def log_in(self, *options, name="someone"):
        self.password = self.cli("accounts", "add", name, *options).stdout.split()[-1]
        return self.open("/login").fill(Name=name, Password=self.password).press("Log in")

    def open(self, url, status=200):
        return self._arrive(self.client.get(url, follow_redirects=True), status)

    @property
    def links(self):
        return [link["href"] for link in self._page.links]

    def follow(self, words):
        found = [link["href"] for link in self._page.links if words in link["text"]]
        assert found, f"no link {words!r} in: {self.text}"
        return self.open(found[0])

    def fill(self, entries=None, **more):
        """By the start of a label. A tick takes a bool, and a file a list of (name, text)."""
        for label, value in ((entries or {}) | more).items():
            control = self.control(label)
            if control.get("type") == "checkbox":
                control.pop("checked", None)
                control |= {"checked": ""} if value else {}
            elif control["tag"] == "select":
                chosen = next(one for one in control["options"] if one["text"].startswith(value))
                control["options"] = [chosen]
            else:
                control["text" if control["tag"] == "textarea" else "value"] = value
        return self

    def control(self, label):
        for control in (one for form in self._page.forms for one in form["controls"]):
            own = control.get("aria-label") or (control["label"] or {}).get("text", "")
            if own.strip().startswith(label):
                return control
        raise AssertionError(f"no field {label!r} in: {self.text}")

    def press(self, words, status=200):
        pairs = [(form, one) for form in self._page.forms for one in form["buttons"]]
        found = [(form, one) for form, one in pairs if one["text"].strip().startswith(words)]
        assert found, f"no button {words!r} in: {self.text}"
        form, button = found[0]
        data = MultiDict(entry for one in [*form["controls"], button] for entry in _sent(one))
        url = form.get("action") or self.url
        if form.get("method") != "post":
            return self._arrive(self.client.get(url.partition("?")[0], query_string=data), status)
        return self._arrive(self.client.post(url, data=data, follow_redirects=True), status)

    def _arrive(self, reply, status):
        self.reply = reply
        self.url = reply.request.full_path.rstrip("?")
        self._page = _Parsed(reply.text if reply.mimetype == "text/html" else "")
        self.text = " ".join(" ".join(self._page.words).split())
        assert reply.status_code == status, self.text
        assert not COMMAND_OR_OPTION.search(self.text), self.text
        return self


def _sent(control):
    """What a browser sends for one control."""
    name = control.get("name")
    kind = control.get("type")
    if not name or (kind == "checkbox" and "checked" not in control):
        return []
    if kind == "file":
        files = control.get("value") or []
        return [(name, (io.BytesIO(_bytes(content)), file)) for file, content in files]
    if control["tag"] == "select":
        options = control["options"]
        chosen = next((one for one in options if "selected" in one), options[0])
        return [(name, chosen.get("value", chosen["text"]))]
    if control["tag"] == "textarea":
        return [(name, control["text"].removeprefix("\n"))]
    return [(name, str(control.get("value", "on" if kind == "checkbox" else "")))]


def _bytes(content):
    return content if isinstance(content, bytes) else content.encode()
