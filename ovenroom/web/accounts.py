"""Accounts, sessions and tokens. Only hashes are stored."""

import hashlib
import secrets
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from ovenroom.errors import InputError, quoted, suggest
from ovenroom.lab import Lab
from ovenroom.store.schema import AccountRow, LoginRow

PASSWORD_LENGTHS = range(10, 201)
# A wall screen must outlast a test without anyone typing on it.
SESSION_SECONDS = {"staff": 12 * 3600, "read-only": 400 * 86_400}

# What a staff account may do only if it is granted: each right's column, and its words.
RIGHTS = {"may_approve": "approve reports", "may_manage_accounts": "manage accounts"}

_hasher = PasswordHasher()


class Login(NamedTuple):
    """A session's key, for the cookie, and how long it lasts."""

    key: str
    seconds: int


def new_password() -> str:
    """Four groups of four characters, with none that is easily mistaken for another."""
    alphabet = "abcdefghjkmnpqrstuvwxyz23456789"
    groups = ["".join(secrets.choice(alphabet) for _ in range(4)) for _ in range(4)]
    return "-".join(groups)


def add_account(
    lab: Lab, name: str, role: str, password: str, who: str, rights: Collection[str] = ()
) -> list[str]:
    """Returns its rights, in words. The first staff account gets all, to set the others up."""
    secret = _digest(password) if role == "token" else _hashed(password)
    with lab.store.write() as session:
        others = every_account(session)
        if any(row.name.casefold() == name.casefold() for row in others):
            raise InputError(f"there is already an account or token {quoted(name)}")
        if role == "staff" and not any(row.role == "staff" for row in others):
            rights = RIGHTS
        account = AccountRow(name=name, role=role, secret=secret)
        changes = _set_rights(account, dict.fromkeys(rights, True))
        session.add(account)
        lab.audit(session, who, "account", " ".join([f"Added {name} ({role}).", *changes]))
        return rights_of(account)


def add_token(lab: Lab, name: str, who: str) -> str:
    token = secrets.token_hex(24)
    add_account(lab, name, "token", token, who)
    return token


def change_rights(lab: Lab, name: str, wanted: Mapping[str, bool], who: str) -> list[str]:
    """Grants or takes away the rights that are named, with effect at once. Returns the changes."""
    with lab.store.write() as session:
        account = named(session, name)
        if not wanted.get("may_manage_accounts", True):
            _require_another_manager(session, account)
        changes = _set_rights(account, wanted)
        if changes:
            lab.audit(session, who, "account", " ".join(changes))
    return changes


def _require_another_manager(session: Session, account: AccountRow) -> None:
    if [row for row in every_account(session) if row.may_manage_accounts] == [account]:
        raise InputError(
            f"{quoted(account.name)} is the only account that may manage accounts. Give that right "
            "to another one first, with `ovenroom accounts rights`"
        )


def rights_of(account: AccountRow) -> list[str]:
    """In words."""
    return [words for right, words in RIGHTS.items() if getattr(account, right)]


def _set_rights(account: AccountRow, wanted: Mapping[str, bool]) -> list[str]:
    changes = []
    for right, is_granted in wanted.items():
        words = RIGHTS[right]
        if is_granted and account.role != "staff":
            raise InputError(f"{quoted(account.name)} can only read, so it cannot {words}")
        if is_granted != bool(getattr(account, right)):
            setattr(account, right, is_granted)
            changes.append(f"{account.name} may {'' if is_granted else 'no longer '}{words}.")
    return changes


def change_password(lab: Lab, name: str, password: str, who: str, kept_key: str = "") -> None:
    """Ends the account's sessions, but for the one with `kept_key`."""
    secret = _hashed(password)
    with lab.store.write() as session:
        account = named(session, name)
        if account.role == "token":
            raise InputError(f"{quoted(name)} is a token; remove it and make another")
        _end_sessions(session, account, kept_key)
        account.secret = secret
        lab.audit(session, who, "account", f"Changed the password of {name}.")


def remove_account(lab: Lab, name: str, who: str) -> None:
    """The last staff account may go, since the next one to be added gets every right."""
    with lab.store.write() as session:
        account = named(session, name)
        if any(row.role == "staff" and row is not account for row in every_account(session)):
            _require_another_manager(session, account)
        _end_sessions(session, account)
        session.delete(account)
        lab.audit(session, who, "account", f"Removed {name}.")


def every_account(session: Session) -> list[AccountRow]:
    return list(session.scalars(select(AccountRow).order_by(AccountRow.name)))


def log_in(lab: Lab, name: str, password: str, now: float) -> Login | None:
    """Begins a session, if the password is right. An unknown name takes as long as a known one."""
    with lab.store.read() as session:
        people = [row for row in every_account(session) if row.role != "token"]
    account = next((row for row in people if row.name.casefold() == name.casefold()), None)
    is_right = _matches(account.secret if account else _decoy(), password)
    if account is None or not is_right:
        return None
    key = secrets.token_urlsafe(32)
    seconds = SESSION_SECONDS[account.role]
    with lab.store.write() as session:
        session.execute(delete(LoginRow).where(LoginRow.expires < now))
        session.add(LoginRow(digest=_digest(key), account_id=account.id, expires=now + seconds))
    return Login(key, seconds)


def has_password(account: AccountRow, password: str) -> bool:
    return _matches(account.secret, password)


def _matches(secret: str, password: str) -> bool:
    try:
        return _hasher.verify(secret, password[: PASSWORD_LENGTHS.stop])
    except (VerificationError, InvalidHashError):
        return False


def log_out(lab: Lab, key: str) -> None:
    with lab.store.write() as session:
        session.execute(delete(LoginRow).filter_by(digest=_digest(key)))


def by_session(session: Session, key: str, now: float) -> AccountRow | None:
    live = (
        select(AccountRow)
        .join(LoginRow)
        .where(LoginRow.digest == _digest(key), LoginRow.expires > now)
    )
    return session.scalar(live)


def by_token(session: Session, token: str) -> AccountRow | None:
    return session.scalar(select(AccountRow).filter_by(role="token", secret=_digest(token)))


def _end_sessions(session: Session, account: AccountRow, kept_key: str = "") -> None:
    its_own = delete(LoginRow).filter_by(account_id=account.id)
    session.execute(its_own.where(LoginRow.digest != _digest(kept_key)))


def named(session: Session, name: str) -> AccountRow:
    known = {row.name: row for row in every_account(session)}
    if name not in known:
        raise InputError(f"there is no account {quoted(name)}; {suggest(name, known)}")
    return known[name]


def _hashed(password: str) -> str:
    if len(password) not in PASSWORD_LENGTHS:
        raise InputError(
            f"a password has {PASSWORD_LENGTHS[0]} to {PASSWORD_LENGTHS[-1]} characters"
        )
    return _hasher.hash(password)


@cache
def _decoy() -> str:
    """A hash to check against when the name is unknown."""
    return _hasher.hash(new_password())


def _digest(key: str) -> str:
    """The hash of a key or a token. They are long and random, so a fast one is enough."""
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()
