"""Commands that say who may use the page: accounts for people, and tokens for programs."""

import sys

import click

from ovenroom.cli.common import by_option, confirm, emit, json_option, one_line, parsed_by
from ovenroom.cli.room import the_lab
from ovenroom.errors import InputError
from ovenroom.reports.blocks import Table, Text
from ovenroom.web import accounts as store

_name = click.argument("name", callback=parsed_by(lambda text: one_line("NAME", text, 200)))
_from_stdin = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


@click.group()
def accounts() -> None:
    """Who may use the page."""


def _password(from_stdin: bool) -> tuple[str, str]:
    """The password, and what to print about it."""
    if from_stdin:
        return sys.stdin.readline(1000).rstrip("\r\n"), ""
    if sys.stdin.isatty():
        return click.prompt("Password", hide_input=True, confirmation_prompt=True), ""
    made = store.new_password()
    return made, f" Its password is: {made}"


@accounts.command()
@_name
@click.option("--read-only", is_flag=True, help="For a wall screen.")
@click.option("--may-approve", is_flag=True, help="It may approve reports.")
@click.option("--may-manage-accounts", is_flag=True, help="It may manage accounts on the page.")
@_from_stdin
@by_option
@json_option
def add(
    name: str, read_only: bool, password_stdin: bool, who: str, as_json: bool, **given: bool
) -> None:
    """Add an account. Without a terminal, a password is made up and printed.

    The first staff account may approve reports and manage accounts.
    """
    with the_lab() as lab:
        secret, words = _password(password_stdin)
        granted = [right for right, is_granted in given.items() if is_granted]
        role = "read-only" if read_only else "staff"
        held = store.add_account(lab, name, role, secret, who, granted)
    may = f" It may {' and '.join(held)}." if held else ""
    confirm(as_json, f"Added {name}.{may}{words}")


@accounts.command()
@_name
@click.option("--may-approve/--may-not-approve", default=None, help="Approving reports.")
@click.option(
    "--may-manage-accounts/--may-not-manage-accounts",
    default=None,
    help="Managing accounts on the page.",
)
@by_option
@json_option
def rights(name: str, who: str, as_json: bool, **given: bool | None) -> None:
    """Grant an account a right, or take it away."""
    wanted = {right: is_granted for right, is_granted in given.items() if is_granted is not None}
    if not wanted:
        raise InputError("say which right, as with --may-approve or --may-not-approve")
    with the_lab() as lab:
        changes = store.change_rights(lab, name, wanted, who)
    confirm(as_json, *(changes or ["Nothing was changed."]))


@accounts.command()
@_name
@_from_stdin
@by_option
@json_option
def password(name: str, password_stdin: bool, who: str, as_json: bool) -> None:
    """Change an account's password, and end its sessions."""
    with the_lab() as lab:
        secret, words = _password(password_stdin)
        store.change_password(lab, name, secret, who)
    confirm(as_json, f"Changed the password of {name}.{words}")


@accounts.command()
@_name
@by_option
@json_option
def token(name: str, who: str, as_json: bool) -> None:
    """Print a new token for the calendar, the API, health and metrics."""
    with the_lab() as lab:
        made = store.add_token(lab, name, who)
    confirm(as_json, made)


@accounts.command()
@_name
@by_option
@json_option
def remove(name: str, who: str, as_json: bool) -> None:
    """Remove an account or a token."""
    with the_lab() as lab:
        store.remove_account(lab, name, who)
    confirm(as_json, f"Removed {name}.")


@accounts.command("list")
@json_option
def list_accounts(as_json: bool) -> None:
    """List the accounts and tokens."""
    with the_lab() as lab, lab.store.read() as session:
        found = store.every_account(session)
    rows = [(row.name, row.role, ", ".join(store.rights_of(row))) for row in found]
    data = [
        {"name": row.name, "role": row.role}
        | {right: bool(getattr(row, right)) for right in store.RIGHTS}
        for row in found
    ]
    table = Table(("Name", "Role", "May also"), rows)
    emit(as_json, data, [table if rows else Text("No accounts.")])
