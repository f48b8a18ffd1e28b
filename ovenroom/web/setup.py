"""The set-up page, and the list of accounts."""

from flask import Blueprint, abort, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from ovenroom.errors import InputError
from ovenroom.store.database import StoreError
from ovenroom.web import accounts
from ovenroom.web.attention import Alert, open_alerts
from ovenroom.web.context import lab
from ovenroom.web.forms.model import Right
from ovenroom.web.rights import may

pages = Blueprint("setup", __name__)

# The forms that help with each step.
_FORMS = {
    "ovens": ("probe",),
    "channels": ("test-channels", "email-url"),
    "backups": ("backup",),
}


@pages.get("/setup")
def overview() -> ResponseReturnValue:
    from ovenroom.commissioning import check, readiness  # apprise is slow to load.

    room = lab().room
    with lab().store.read() as session:
        steps = readiness.steps(lab(), session)
        alerts = [alert for alert in open_alerts(session) if _is_about_the_box(alert)]
    try:
        problems, warnings = check.review(room)
    except StoreError:
        raise
    except InputError as error:
        problems = [str(error)]
        warnings = []
    among_the_steps = set(check.basic_warnings(room))
    return render_template(
        "setup.html",
        steps=steps,
        step_forms=_FORMS,
        box_alerts=alerts,
        problems=problems,
        warnings=[text for text in warnings if text not in among_the_steps],
        settings_file=room.path.absolute(),
        may_manage=may(Right.MANAGE),
    )


def _is_about_the_box(alert: Alert) -> bool:
    return any(link.url.startswith(("/setup", "/do/confirm-")) for link in alert.remedies)


@pages.get("/accounts")
def list_accounts() -> ResponseReturnValue:
    if g.account is None:
        return redirect(url_for("access.login", next="/accounts"))
    if not may(Right.MANAGE):
        abort(403, "This account may not manage accounts.")
    with lab().store.read() as session:
        found = accounts.every_account(session)
    return render_template(
        "accounts.html",
        people=[(one, accounts.rights_of(one)) for one in found if one.role != "token"],
        tokens=[one for one in found if one.role == "token"],
    )
