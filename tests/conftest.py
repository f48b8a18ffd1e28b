from contextlib import ExitStack

import pytest
from hypothesis import settings

from tests.support.command import Command, Service
from tests.support.webhook import Webhook

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs `ovenroom` commands in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("OVENROOM_CONFIG", raising=False)
    return Command(tmp_path)


@pytest.fixture
def webhook(stack):
    return stack.enter_context(Webhook())


@pytest.fixture
def service(cli, stack):
    """Starts `ovenroom run` as a process of its own."""
    return lambda: stack.enter_context(Service(cli.folder))
