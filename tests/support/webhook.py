import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.support.command import eventually


class Webhook:
    """Takes apprise's json:// alerts, and counts heartbeats.

    It answers 500 while `up` is false, and 413 to any alert for whose text `refuses` is true.
    """

    def __init__(self):
        self.alerts, self.up, self.refused, self.beats = [], True, 0, 0
        self.refuses = lambda _text: False
        hook = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                alert = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                code, reason = hook._take(alert)
                self.send_response(code)
                self.send_header("Content-Length", str(len(reason)))
                self.end_headers()
                self.wfile.write(reason.encode())

            def do_GET(self):
                hook.beats += 1
                self.send_response(200)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://127.0.0.1:{self._server.server_port}/hook"
        self.heartbeat_url = f"http://127.0.0.1:{self._server.server_port}/beat"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def _take(self, alert):
        if self.up and not self.refuses(alert["title"] + alert["message"]):
            self.alerts.append(alert)
            return 200, ""
        self.refused += 1
        return (413, "not for this gateway") if self.up else (500, "")

    def titles(self):
        """Those since the last call. A short form has its title at the start of its text."""
        seen, self._seen = getattr(self, "_seen", 0), len(self.alerts)
        return [a["title"] or a["message"].partition(". ")[0] for a in self.alerts[seen:]]

    def titled(self, words):
        return [alert for alert in self.alerts if words in alert["title"]]

    def wait_for(self, words):
        return eventually(lambda: self.titled(words))[0]
