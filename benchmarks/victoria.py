"""The room that VictoriaMetrics needs for some readings. It runs on loopback."""

import json
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from http.client import HTTPConnection
from pathlib import Path

PROGRAM = shutil.which("victoria-metrics")


def bytes_on_disk(series):
    """Takes (chamber, times in ms, temperatures in mK). Its files are measured fully merged."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with tempfile.TemporaryDirectory() as folder:
        command = [
            PROGRAM,
            f"-httpListenAddr=127.0.0.1:{port}",
            f"-storageDataPath={folder}",
            "-retentionPeriod=10y",
        ]
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
            try:
                _fill(port, series)
            finally:
                server.terminate()
        parts = [Path(folder, name) for name in ("data", "indexdb")]
        files = [path for part in parts for path in part.rglob("*") if path.is_file()]
        return sum(file.stat().st_size for file in files)


def _fill(port, series):
    _wait_until(lambda: _ask(port, "/health"))
    count = 0
    for chamber, millis, millicelsius in series:
        line = {
            "metric": {"__name__": "celsius", "chamber": f"o{chamber}"},
            "timestamps": millis.tolist(),
            "values": (millicelsius / 1000).tolist(),
        }
        _ask(port, "/api/v1/import", json.dumps(line))
        count += len(millis)

    def has_all():
        _ask(port, "/internal/force_flush")
        return _total(port, 'vm_rows{type="storage/') == count

    _wait_until(has_all)
    _ask(port, "/internal/force_merge")
    _wait_until(lambda: _total(port, "vm_active_force_merges") == 0)


def _total(port, metric):
    lines = _ask(port, "/metrics").splitlines()
    return sum(int(line.split()[-1]) for line in lines if line.startswith(metric))


def _wait_until(is_so):
    for _ in range(60):
        time.sleep(2)  # It renews its metrics once a second.
        with suppress(ConnectionRefusedError):
            if is_so():
                return
    raise TimeoutError("victoria-metrics did not get there in two minutes")


def _ask(port, path, body=None):
    connection = HTTPConnection("127.0.0.1", port)
    connection.request("POST" if body else "GET", path, body)
    with connection.getresponse() as response:
        assert response.status < 300, response.status
        text = response.read().decode()
    connection.close()
    return text
