"""Forms for accounts and passwords.

A password or token that is made here stands only in its receipt, which is shown once.
"""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from flask import g, request, url_for

from ovenroom.errors import InputError, quoted
from ovenroom.lab import SERVICE
from ovenroom.programmes.exposures import Ledgers
from ovenroom.reports.blocks import Block, Text
from ovenroom.store.schema import AccountRow, Base
from ovenroom.web import access, accounts
from ovenroom.web.context import lab, who
from ovenroom.web.forms.entries import Entries
from ovenroom.web.forms.model import Choice, Field, Form, Input, Receipt, Right

_LONGEST_NAME = 200
_LENGTHS = accounts.PASSWORD_LENGTHS


def _shown_once(kind: str, secret: str) -> list[Block]:
    return [Text(f"Its {kind} is shown only this once:"), Text(secret, "result")]


def _right_fields(account: AccountRow | None = None) -> list[Field]:
    return [
        Field(right, f"May {words}", Input.FLAG, usual="on" if getattr(account, right, 0) else "")
        for right, words in accounts.RIGHTS.items()
    ]


def _new_name(entries: Entries) -> str:
    name = entries.text("name")
    if len(name) > _LONGEST_NAME:
        raise entries.error("name", f"use at most {_LONGEST_NAME} characters")
    if name.casefold() == SERVICE:
        raise entries.error("name", "in the record, that name stands for the service itself")
    return name


class OwnPassword(Form):
    slug = "password"
    title = "Change my password"
    button = "Change it"

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("You stay logged in here, and are logged out everywhere else.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        hint = f"at least {_LENGTHS[0]} characters"
        return (
            Field("old_password", "Present password", Input.PASSWORD, required=True),
            Field("new_password", "New password", Input.PASSWORD, hint, required=True),
            Field("new_password_again", "The new one again", Input.PASSWORD, required=True),
        )

    def save(self, entries: Entries) -> Receipt:
        new = entries.text("new_password")
        if len(new) not in _LENGTHS:
            raise entries.error("new_password", f"use {_LENGTHS[0]} to {_LENGTHS[-1]} characters")
        if new != entries.text("new_password_again"):
            raise entries.error("new_password_again", "it is not the same as the new password")
        if refusal := access.doubt_password(entries.text("old_password")):
            raise entries.error("old_password", refusal)
        accounts.change_password(lab(), who(), new, who(), kept_key=g.key)
        return Receipt("Your password is changed.")


class _Managing(Form):
    right = Right.MANAGE

    def subject(self) -> str:
        return request.args.get("account", "")[:_LONGEST_NAME]

    def home(self) -> str:
        return url_for("setup.list_accounts")


class AddAccount(_Managing):
    slug = "add-account"
    title = "Add an account"
    button = "Add it"
    commands = ("accounts add",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("A password is made up for it, which its owner can then change.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        roles = Choice("staff", "Staff: records work"), Choice("read-only", "Read-only: a screen")
        return (
            Field("name", "Name", hint="as the record is to show it", required=True),
            Field("role", "Kind", Input.CHOICE, required=True, usual="staff", choices=roles),
            *_right_fields(),
        )

    def save(self, entries: Entries) -> Receipt:
        name = _new_name(entries)
        password = accounts.new_password()
        rights = [right for right in accounts.RIGHTS if entries.flag(right)]
        accounts.add_account(lab(), name, entries.text("role"), password, who(), rights)
        return Receipt(f"Added {name}.", _shown_once("password", password))


class AddToken(_Managing):
    slug = "add-token"
    title = "Make a token"
    button = "Make it"
    commands = ("accounts token",)

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text("With a token, a program may read the calendar, the API, health and metrics.")]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        return (Field("name", "Name", hint="of the program that will use it", required=True),)

    def save(self, entries: Entries) -> Receipt:
        name = _new_name(entries)
        token = accounts.add_token(lab(), name, who())
        return Receipt(f"Added {name}.", _shown_once("token", token))


class _OfAnAccount(_Managing):
    def rests_on(self, ledgers: Ledgers, entries: Entries) -> Iterable[Base]:
        return [accounts.named(ledgers.session, self.subject())]


class _OfAnother(_OfAnAccount):
    """About the account in its address, which must not be one's own."""

    template = "no_fields.html"
    if_own: ClassVar[str]
    consequence: ClassVar[str]

    def intro(self, ledgers: Ledgers) -> Sequence[Block]:
        return [Text(self.consequence)]

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        if accounts.named(ledgers.session, self.subject()).id == g.account.id:
            raise InputError(self.if_own)
        return ()


class SetPassword(_OfAnother):
    slug = "set-password"
    title = "Set a new password"
    button = "Make a new password"
    commands = ("accounts password",)
    if_own = "This is your own account. Use “Change my password”, under your name at the top."
    consequence = "The old password stops working, and the account is logged out everywhere."

    def save(self, entries: Entries) -> Receipt:
        password = accounts.new_password()
        accounts.change_password(lab(), self.subject(), password, who())
        return Receipt(f"{self.subject()} has a new password.", _shown_once("password", password))


class RemoveAccount(_OfAnother):
    slug = "remove-account"
    title = "Remove"
    button = "Remove it"
    commands = ("accounts remove",)
    if_own = "You cannot remove your own account. Another who manages accounts can."
    consequence = "It stops working at once. What was recorded under its name stays."

    def save(self, entries: Entries) -> Receipt:
        accounts.remove_account(lab(), self.subject(), who())
        return Receipt(f"Removed {self.subject()}.")


class ChangeRights(_OfAnAccount):
    slug = "rights"
    title = "Change rights"
    button = "Save the rights"
    commands = ("accounts rights",)
    mirrors_record = True

    def fields(self, ledgers: Ledgers) -> Sequence[Field]:
        account = accounts.named(ledgers.session, self.subject())
        if account.role != "staff":
            raise InputError(
                f"{quoted(account.name)} can only read, so it has no rights to change."
            )
        return _right_fields(account)

    def save(self, entries: Entries) -> Receipt:
        wanted = {right: entries.flag(right) for right in accounts.RIGHTS}
        changes = accounts.change_rights(lab(), self.subject(), wanted, who())
        is_stepping_down = self.subject() == who() and not wanted["may_manage_accounts"]
        url = url_for("room.overview") if is_stepping_down else None
        return Receipt(" ".join(changes) or "Nothing was changed.", url=url)


FORMS = (OwnPassword, AddAccount, AddToken, SetPassword, RemoveAccount, ChangeRights)
