import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from ovenroom.lab import open_lab
from ovenroom.settings.room import load_room
from ovenroom.store import database
from ovenroom.store.schema import Base
from tests.support.data import offline_room


@pytest.fixture
def room(cli):
    return load_room(cli.folder / cli.write("ovenroom.toml", offline_room(1)))


def execute(statement):
    with closing(sqlite3.connect("ovenroom.db")) as connection, connection:
        connection.execute(statement)


def test_the_migration_builds_the_schema(room):
    with open_lab(room) as lab, lab.store.write() as session:
        Base.metadata.drop_all(session.connection())
        session.execute(text("DROP TABLE alembic_version"))
        database.upgrade(session.connection(), lab.store.location.schema)
        assert session.scalar(text("SELECT version_num FROM alembic_version")) == database.REVISION
        assert (
            compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []
        )


def test_a_newer_database_is_refused(cli, room):
    cli("status")
    cli.sql("UPDATE alembic_version SET version_num = '9999'")
    assert "newer ovenroom" in cli.refused("status")


@pytest.mark.sqlite
@pytest.mark.tampers
def test_a_file_that_is_not_ours_is_left_alone(cli, room):
    execute("CREATE TABLE recipes (name)")
    assert "another program" in cli.refused("status")
    cli.write("ovenroom.db", "not a database at all" * 50)
    assert "ovenroom.db: the database cannot be used" in cli.refused("status")


def test_commands_can_create_the_database_at_the_same_time(room):
    command = [sys.executable, "-m", "ovenroom", "status"]
    racers = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(3)]
    assert [racer.wait() for racer in racers] == [0, 0, 0]


@pytest.mark.tampers
def test_a_migration_backs_up_first(cli, room, monkeypatch):
    cli("accounts", "add", "someone")
    later = shutil.copytree(database.MIGRATIONS, cli.folder / "migrations")
    script = "from alembic import op\nrevision, down_revision = '9000', '{}'\n"
    script = script.format(database.REVISION)
    cli.write(
        later / "versions/9000.py", script + "def upgrade(): op.execute('DELETE FROM accounts')"
    )
    monkeypatch.setattr(database, "MIGRATIONS", str(later))
    monkeypatch.setattr(database, "REVISION", "9000")
    assert cli.json("accounts", "list") == []
    if cli.postgres:
        assert cli.sql(f"SELECT name FROM room_{room.site.room}_before_9000.accounts") == [
            ("someone",)
        ]
    else:
        with closing(sqlite3.connect("ovenroom.db.before_9000")) as copy:
            assert copy.execute("SELECT name FROM accounts").fetchall() == [("someone",)]
