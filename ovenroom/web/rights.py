"""What the account of a request may do."""

from flask import g

from ovenroom.web.forms.catalogue import FORMS
from ovenroom.web.forms.model import Right


def may(right: Right) -> bool:
    account = g.get("account")
    if account is None or account.role != "staff":
        return False
    if right == Right.APPROVE:
        return bool(account.may_approve)
    if right == Right.MANAGE:
        return bool(account.may_manage_accounts)
    return True


def is_offered(slug: str) -> bool:
    """Somebody who is not logged in is offered what staff may do, and is asked to log in then."""
    if slug not in FORMS:
        return False
    right = FORMS[slug].right
    return may(right) if g.get("account") else right == Right.STAFF
