"""Makes apprise's plugin for a URL.

To read any URL, apprise imports the plugins of all its services, which take 12 MB. So the one that
the URL's scheme names is tried alone first. Whatever that does not settle is left to apprise.
"""

import re
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from apprise import Apprise, AppriseAsset, NotifyBase, plugins
from apprise.utils.parse import parse_urls

_FOLDER = Path(plugins.__file__).parent


def plugin_of(url: str) -> Any | None:
    """None if it is not one valid URL."""
    with suppress(Exception):  # Plugins raise what they like, and apprise has the last word.
        if plugin := _by_scheme(url):
            return plugin
    parsed = Apprise()
    return parsed[0] if parsed.add(url) and len(parsed) == 1 else None


def _by_scheme(url: str) -> Any | None:
    if parse_urls(url) != [url]:  # type: ignore[no-untyped-call]
        return None
    kind: Any = plugin_class(url.partition("://")[0].lower())
    if kind is None or not kind.enabled:
        return None
    keys = kind.parse_url(url.replace("/#", "/%23"))  # As apprise does, for "#channel".
    if not keys or plugin_class(keys["schema"]) != kind:
        return None
    plugin = kind(**keys | {"tag": set(), "asset": AppriseAsset()})
    return plugin if plugin.enabled else None


@cache
def plugin_class(scheme: str) -> Any | None:
    """Only a module whose text declares the scheme is imported."""
    declares = re.compile(rf'protocol = (\([^)]*)?"{re.escape(scheme)}"'.encode())
    for file in sorted(_FOLDER.rglob("*.py")):
        if not declares.search(file.read_bytes()):
            continue
        name = file.relative_to(_FOLDER).parts[0].removesuffix(".py")
        for found in vars(import_module(f"{plugins.__name__}.{name}")).values():
            is_plugin = isinstance(found, type) and issubclass(found, NotifyBase)
            if is_plugin and scheme in found.schemas(found):
                return found
    return None
