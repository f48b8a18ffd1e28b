"""Where each command's work is done on the page."""

from ovenroom.web.forms import (
    accounts,
    advice,
    alerts,
    amendments,
    certificates,
    chambers,
    checks,
    extensions,
    logs,
    plans,
    reports,
    result_changes,
    result_grid,
    results,
    revisions,
    upkeep,
    visits,
)
from ovenroom.web.forms.model import Form

_SUBJECTS = (
    plans,
    revisions,
    extensions,
    advice,
    visits,
    amendments,
    results,
    result_grid,
    result_changes,
    reports,
    chambers,
    logs,
    certificates,
    alerts,
    checks,
    upkeep,
    accounts,
)
FORMS: dict[str, type[Form]] = {form.slug: form for file in _SUBJECTS for form in file.FORMS}

# The commands that only show something, and the page that shows the same.
PAGES = {
    "status": "Room",
    "due": "Room",
    "calendar": "Room",
    "alerts list": "Alerts",
    "events": "History",
    "excursions": "Compliance",
    "compliance": "Compliance",
    "readings export": "Chamber",
    "readings imports": "Chamber",
    "gaps list": "Chamber",
    "calibration list": "Chamber",
    "qualification list": "Chamber",
    "programmes": "Programmes",
    "groups": "Programme",
    "labels": "Programme",
    "results show": "Programme",
    "report": "Programme",
    "reports": "Programme",
    "export": "Programme",
    "check": "Set-up",
    "accounts list": "Accounts",
}

# The commands that have no place on the page, and why.
ONLY_ON_THE_BOX = {
    **dict.fromkeys(("demo", "init", "run", "simulate"), "they come before there is a page"),
    "restore": "the service must be stopped for it, and the page with it",
    **dict.fromkeys(
        ("ti", "rte", "compare", "repeatability", "project"), "they work on files, with no room"
    ),
}
