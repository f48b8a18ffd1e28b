"""Shows a form, previews it and saves it."""

import hashlib
import re
import threading
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, g, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import ImmutableMultiDict

from ovenroom.errors import InputError
from ovenroom.store.database import StoreError
from ovenroom.web import receipts
from ovenroom.web.context import reading
from ovenroom.web.forms import staleness
from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.forms.entries import Entries, FieldError
from ovenroom.web.forms.model import Field, Form, Input, Preview, Receipt
from ovenroom.web.rights import may
from ovenroom.web.uploads import given_files
from ovenroom.web.wording import for_page

pages = Blueprint("forms", __name__)

_DRIFTING = re.compile(r"-?\d+\.\d °C|[\d.]+ (s|min|h|days) (?=late|early)")
_BOOKMARK = "bookmark"
_IS_UNDO = "undo"

_turn = threading.Lock()  # No other form may change a record between its check and the saving.


@pages.route("/do/<slug>", methods=["GET", "POST"])
def form(slug: str) -> ResponseReturnValue:
    if slug not in FORMS:
        abort(404)
    return serve(FORMS[slug]())


def serve(form: Form) -> ResponseReturnValue:
    if not may(form.right):
        if request.method == "POST":
            abort(403, "This account may not do that.")
        return render_template("refused.html", form=form)
    try:
        with reading() as ledgers:
            if (links := form.subjects(ledgers)) is not None:
                return render_template("choose.html", form=form, links=links)
            fields = form.fields(ledgers)
            g.bookmark = g.newest_bookmark = staleness.bookmark(ledgers.session)
    except StoreError:
        raise
    except InputError as error:
        status = 400 if request.method == "POST" else 200
        return render_template("refused.html", form=form, why=for_page(str(error))), status
    g.fields = fields  # The wording of every message on the page goes by them.
    if request.method != "POST":
        return _shown(form, fields)
    # A preview shows things as they are now. Any other answer goes on from the form as it was.
    if "preview" not in request.form:
        g.bookmark = request.form.get(_BOOKMARK, g.bookmark)
    try:
        if (draft := form.redraft(Entries(fields))) is not None:
            request.form = ImmutableMultiDict(draft)
            with reading() as ledgers:
                fields = g.fields = form.fields(ledgers)
            if "preview" not in draft:
                return _shown(form, fields)
        if "download" in request.form:
            return form.download(Entries(fields))
        return _answer(form, fields)
    except StoreError as error:
        text = f"The database cannot be used just now, so try again soon: {error}"
        return _shown(form, fields, problem=text, with_intro=False), 503
    except InputError as error:
        g.faults = error.faults if isinstance(error, FieldError) else {}
        return _shown(form, fields, problem=str(error)), 400


def _answer(form: Form, fields: Sequence[Field]) -> ResponseReturnValue:
    entries = Entries(fields)
    _limit_files(form, fields)
    entries.check()
    with reading() as ledgers:
        keys = staleness.keys_of(form.rests_on(ledgers, entries))
    if not keys and _IS_UNDO not in request.form:
        return _preview_or_save(form, fields, entries)
    with _turn if keys else nullcontext():
        with reading() as ledgers:
            change = staleness.change_since(ledgers.session, g.bookmark, keys)
        if change:
            return _overtaken(form, fields, change), 400
        return _preview_or_save(form, fields, entries)


def _overtaken(form: Form, fields: Sequence[Field], change: str) -> str:
    """An Undo gets no form, in which one more tap would take the later action back."""
    if _IS_UNDO in request.form:
        why = f"Nothing was undone, because this has changed since. {change}"
        return render_template("refused.html", form=form, why=for_page(why))
    g.bookmark = g.newest_bookmark
    if form.mirrors_record:
        request.form = ImmutableMultiDict({f.name: str(f.usual) for f in fields if f.usual})
    problem = f"this has changed since you opened the form, so check it again. {change}"
    return _shown(form, fields, problem=problem)


def _preview_or_save(form: Form, fields: Sequence[Field], entries: Entries) -> ResponseReturnValue:
    preview = form.preview(entries)
    marks = {mark(doubt) for doubt in preview.doubts}
    is_unseen = not marks <= set(request.form.getlist("seen"))
    if (
        is_unseen
        or "preview" in request.form
        or (form.previews_first and "save" not in request.form)
    ):
        return _shown(form, fields, preview=preview)
    receipt = _with_bookmark(form.save(entries))
    receipts.hand_over(replace(receipt, warnings=[for_page(text) for text in receipt.warnings]))
    return redirect(receipt.url or form.home(), 303)


def _with_bookmark(receipt: Receipt) -> Receipt:
    if receipt.undo is None:
        return receipt
    try:
        with reading() as ledgers:
            marks = {_BOOKMARK: [staleness.bookmark(ledgers.session)], _IS_UNDO: ["on"]}
    except StoreError:  # The action is saved, and its receipt must say so.
        return replace(receipt, undo=None)
    return replace(receipt, undo=receipt.undo._replace(entries={**receipt.undo.entries, **marks}))


def _limit_files(form: Form, fields: Sequence[Field]) -> None:
    names = [field.name for field in fields if field.input in (Input.FILE, Input.FILES)]
    if sum(len(file.data) for name in names for file in given_files(name)) > form.most_bytes:
        g.files = {name: [] for name in names}
        raise InputError(f"That is larger than the limit of {form.most_bytes // 1_000_000} MB.")


def mark(doubt: str) -> str:
    """Stands for a doubt that has been seen. A temperature or a delay in it may have drifted."""
    return hashlib.sha256(_DRIFTING.sub("", doubt).encode(errors="replace")).hexdigest()[:16]


def _shown(
    form: Form,
    fields: Sequence[Field],
    *,
    preview: Preview | None = None,
    with_intro: bool = True,
    **more: Any,
) -> str:
    intro: Sequence[object] = ()
    if with_intro:
        with reading() as ledgers:
            intro = form.intro(ledgers)
    seen = [mark(doubt) for doubt in preview.doubts] if preview else []
    # The browser's Back button can show the answer to a post only if it was allowed to keep it.
    g.for_back = request.method == "POST" and all(one.input != Input.PASSWORD for one in fields)
    return render_template(
        form.template, form=form, fields=fields, intro=intro, preview=preview, seen=seen, **more
    )
