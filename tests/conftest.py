from contextlib import ExitStack

import pytest
from hypothesis import settings

from tests.support.command import Command, Service
from tests.support.postgres import Postgres
from tests.support.webhook import Webhook

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


def pytest_addoption(parser):
    parser.addoption(
        "--postgres", action="store_true", help="Keep the rooms on a PostgreSQL server."
    )


def pytest_collection_modifyitems(config, items):
    """With --postgres, only the tests that use a database and are not about SQLite's files."""
    if config.option.postgres:
        items[:] = [
            i for i in items if "cli" in i.fixturenames and not i.get_closest_marker("sqlite")
        ]


@pytest.fixture(scope="session")
def postgres(request):
    if not request.config.option.postgres:
        pytest.skip("PostgreSQL is tested by .ci/run, or with --postgres")
    with Postgres() as server:
        yield server


@pytest.fixture
def cli(request, tmp_path, monkeypatch):
    """Runs `ovenroom` commands in an empty folder. What a test does with them must verify."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("OVENROOM_CONFIG", raising=False)
    server = request.getfixturevalue("postgres") if request.config.option.postgres else None
    yield (command := Command(tmp_path, server))
    if not request.node.get_closest_marker("tampers") and (tmp_path / "ovenroom.toml").exists():
        done = command("verify", code=None)
        assert done.exit_code != 1, done.output


@pytest.fixture
def webhook(stack):
    return stack.enter_context(Webhook())


@pytest.fixture
def service(cli, stack):
    """Starts `ovenroom run` as a process of its own."""
    return lambda **env: stack.enter_context(Service(cli.folder, env))
