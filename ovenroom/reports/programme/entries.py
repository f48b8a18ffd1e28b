"""Entries of the audit trail, for a reader who knows nothing of programme files."""

import re
from collections.abc import Iterable

from ovenroom.reports.blocks import Table
from ovenroom.reports.programme.draft import Draft
from ovenroom.settings.programme import Programme
from ovenroom.settings.series import OF_ANY_MATERIAL, OF_THE_CONTROL, OF_THE_ITEM
from ovenroom.store.schema import AuditRow
from ovenroom.times import spoken, with_spoken_times

_ROUTINE = (
    "start",
    "load",
    "plan-loading",
    "withdraw",
    "results",
    "calibration",
    "qualification",
    "import",
    "rename",
)
_OF_THE_RESULT = {
    "end_points": "End-points",
    "temperatures": "Temperatures in the calculation",
    "ate": "ATE",
    "ates": "Special ATEs",
}
_TITLES = {
    **_OF_THE_RESULT,
    **OF_THE_ITEM,
    **OF_ANY_MATERIAL,
    **OF_THE_CONTROL,
    "procedure": "Ageing procedure",
    "test_method": "Test method",
    "customer, name": "Customer",
    "customer, address": "Customer's address",
    "customer, order": "Customer's order",
    "report, number": "Report's number",
    "report, tested": "Dates of testing",
    "report, uncertainty": "Statement of uncertainty",
    "report, deviations": "Statement of deviations",
    "report, opinions": "Opinions",
}
# One change in a revision's entry, such as "materials no. 2, ate_basis: ".
_CHANGE = re.compile(
    r"(?:(?<=^Revised )|(?<=; ))"
    r"(?:(?P<list>materials|properties) no\. (?P<place>\d+), |property, )?"
    rf"(?P<key>{'|'.join(_TITLES)}): "
)
_NOTHING = re.compile(r"(?:(?<=: )|(?<=in place of ))(?:''|None|)(?=[,;.])")


def is_deviation(entry: AuditRow) -> bool:
    """Whether it tells of a change to the test or its evaluation, and not only of routine."""
    if entry.action == "revise":
        return any(change["key"] in _OF_THE_RESULT for change in _CHANGE.finditer(entry.text))
    return entry.action not in _ROUTINE


def entry_table(draft: Draft, entries: Iterable[AuditRow]) -> Table:
    zone = draft.lab.room.zone
    rows = [
        (spoken(one.at, zone), one.who, with_spoken_times(_worded(draft.spec, one), zone))
        for one in entries
    ]
    return Table(("Recorded", "By", "What"), rows)


def _worded(spec: Programme, entry: AuditRow) -> str:
    if entry.action != "revise":
        return entry.text

    def titled(change: re.Match[str]) -> str:
        title = _TITLES[change["key"]]
        names = [m.name for m in spec.materials]
        if change["list"] == "properties":
            names = [one.name for one in spec.measured()]
        place = int(change["place"] or 0)
        return f"{title} ({names[place - 1]}): " if 0 < place <= len(names) else f"{title}: "

    text = _NOTHING.sub("nothing", _CHANGE.sub(titled, entry.text))
    return text.replace("Revised ", "Revised. ", 1)
