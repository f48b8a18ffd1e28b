import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.support.command import eventually


class Webhook:
    """Takes apprise's json:// alerts, or refuses them while `up` is false."""

    def __init__(self):
        self.alerts, self.up, self.refused = [], True, 0
        hook = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                alert, up = (
                    json.loads(self.rfile.read(int(self.headers["Content-Length"]))),
                    hook.up,
                )
                if up:
                    hook.alerts.append(alert)
                hook.refused += not up
                self.send_response(200 if up else 500)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://127.0.0.1:{self._server.server_port}/hook"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def titled(self, beginning):
        return [alert for alert in self.alerts if alert["title"].startswith(beginning)]

    def wait_for(self, beginning):
        return eventually(lambda: self.titled(beginning))[0]
