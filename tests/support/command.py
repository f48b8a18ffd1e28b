import json
import os
import re
import secrets
import shlex
import signal
import subprocess
import sys
import threading
import time
from contextlib import chdir, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from textwrap import dedent

import click
from click.testing import CliRunner

from ovenroom.cli import main
from ovenroom.lab import open_lab
from ovenroom.service.main import serve
from ovenroom.settings.room import load_room

ROOT = Path(__file__).parents[2]


def eventually(probe, seconds=30):
    """The first true value that `probe` gives."""
    give_up = time.monotonic() + seconds
    while not (value := probe()):
        assert time.monotonic() < give_up, "it never happened"
        time.sleep(0.05)
    return value


def ago(hours):
    return (datetime.now(UTC) - timedelta(hours=hours)).isoformat(timespec="seconds")


def seconds(text):
    moment = datetime.fromisoformat(text)
    assert moment.tzinfo is not None
    return moment.timestamp()


def every_command(command=main, words=()):
    """The root, each group and each command: its words, its flags, and whether it is a group."""
    is_group = isinstance(command, click.Group)
    flags = [flag for param in command.params for flag in param.opts if flag[0] == "-"]
    yield " ".join(words), flags, is_group
    for name in command.list_commands(None) if is_group else ():
        yield from every_command(command.get_command(None, name), (*words, name))


@contextmanager
def serving(lab):
    """The service on a thread, for tests that need its clock or its store."""
    stop = threading.Event()
    (thread := threading.Thread(target=lambda: serve(lab, stop, 0.05, page=False))).start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


class Command:
    def __init__(self, folder, postgres=None):
        self.folder, self.postgres, self._room = folder, postgres, secrets.token_hex(8)

    def __call__(self, *arguments, code=0):
        result = CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)
        assert code is None or result.exit_code == code, result.output
        return result

    def json(self, *arguments, code=0):
        return json.loads(self(*arguments, "--json", code=code).stdout)

    def refused(self, *arguments):
        """The message of a command that must exit 2."""
        return self(*arguments, code=2).stderr

    def write(self, name, content):
        if self.postgres and name == "ovenroom.toml" and "database" not in content:
            site = f"[site]\ndatabase = '{self.postgres.url}'\nroom = '{self._room}'\n"
            content = content.replace("[site]\n", site) if "[site]" in content else site + content
        data = content if isinstance(content, bytes) else dedent(content).encode()
        (self.folder / name).write_bytes(data)
        return name

    def sql(self, statement):
        """Behind ovenroom's back."""
        with (
            open_lab(load_room(self.folder / "ovenroom.toml")) as lab,
            lab.store.write() as session,
        ):
            done = session.connection().exec_driver_sql(statement)
            return done.all() if done.returns_rows else None


class Service:
    def __init__(self, folder, env=None):
        self._log = folder / f"service-{time.monotonic_ns()}.log"
        with self._log.open("w") as log:
            command = [sys.executable, "-m", "ovenroom", "run"]
            self.process = subprocess.Popen(
                command, cwd=folder, stderr=log, env=os.environ | (env or {})
            )

    def __enter__(self):
        eventually(lambda: "polling" in self.log or self.process.poll() is not None)
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    @property
    def log(self):
        return self._log.read_text()

    @property
    def url(self):
        return eventually(lambda: re.findall(r"the page is at (\S+)", self.log))[-1]

    def stop(self):
        self.process.send_signal(signal.SIGTERM)
        assert self.process.wait(20) == 0, self.log
        assert "Traceback" not in self.log


def exported_ti(cli, name="pa66"):
    """What each command in an export's README gives."""
    cli("export", name, "--out", "export")
    lines = (cli.folder / "export/README.txt").read_text().splitlines()
    with chdir("export"):
        found = [
            cli.json(*shlex.split(line)[1:], code=None)
            for line in lines
            if line.startswith("ovenroom ")
        ]
    return [one.get("rte", one.get("ti")) for one in found]
