"""A room whose tests say what is read at which second, and get back what staff are told then."""

from datetime import UTC, datetime

from tests.support.bench import START, bench, polled_room
from tests.support.data import programme

OVENS = {"north": "celsius = 180", "south": "celsius = 200", "west": "celsius = 220"}
NAMES = (*OVENS, "pa66")


class Timeline:
    """Unless `site` says otherwise, the poll period and the excursion delay are both 300 s."""

    def __init__(self, cli, stack, alerts="", site="poll_seconds = 300", start=START):
        settings = polled_room(OVENS, site, f"[alerts]\nremind_hours = []\n{alerts}")
        self._bench = stack.enter_context(bench(cli, settings, start))
        self._cli, self._start = cli, start
        self._second = 0

    def at(self, second, **readings):
        """Each new message, as the names in its title, with "over" for an all-clear and
        "escalated" for one that goes to the second list."""
        before = len(self._bench.alerts())
        self._bench.wait(second - self._second)
        self._second = second
        if readings:
            self._bench.feed([readings], period=0)
        else:
            self._bench.idle(0)
        return [_gist(alert) for alert in self._bench.alerts()[before:]]

    def load(self, hours):
        """One group of pa66 goes into the north oven."""
        text = programme(end_point=50, more=f"[[schedule]]\nhours = {hours}\ncelsius = [180]")
        self._cli("start", self._cli.write("p.toml", text))
        self._cli("load", "pa66", "--at", self._time())

    def withdraw(self):
        self._cli("withdraw", "pa66", "--celsius", 180, "--at", self._time())

    def answer(self, how, *arguments):
        """Answers the newest alert."""
        number = max(alarm["id"] for alarm in self._cli.json("alerts", "list"))
        self._cli("alerts", how, number, *arguments, "--by", "night shift")

    def _time(self):
        return datetime.fromtimestamp(self._start + self._second, UTC).isoformat()


def _gist(alert):
    words = [name for name in NAMES if name in alert.title]
    if "pa66" in words:
        words = ["pa66"]
    if alert.kind == "all-clear":
        words.append("over")
    if alert.escalated:
        words.append("escalated")
    return " ".join(words)
