"""Keeps what a form recorded until the next page shows it. A cookie would hold too little."""

import secrets
import threading

from flask import current_app, session

from ovenroom.web.forms.model import Receipt

_MOST_KEPT = 200


class Receipts:
    def __init__(self) -> None:
        self._waiting: dict[str, Receipt] = {}
        self._guard = threading.Lock()

    def put(self, receipt: Receipt) -> str:
        key = secrets.token_urlsafe(16)
        with self._guard:
            self._waiting[key] = receipt
            if len(self._waiting) > _MOST_KEPT:
                del self._waiting[next(iter(self._waiting))]
        return key

    def take(self, key: str) -> Receipt | None:
        with self._guard:
            return self._waiting.pop(key, None)


def hand_over(receipt: Receipt) -> None:
    session["receipt"] = _receipts().put(receipt)


def collect() -> Receipt | None:
    """This browser's receipt, once."""
    return _receipts().take(session.pop("receipt")) if "receipt" in session else None


def _receipts() -> Receipts:
    found: Receipts = current_app.extensions["receipts"]
    return found
