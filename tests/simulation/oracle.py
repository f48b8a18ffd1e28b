"""Checks the promise of docs/alerts.md from the simulated truth and what each channel received.

It reads titles as a person would, and so keeps what each channel believes to be open. A bound runs
only while the service does, and the channel is in the settings and takes alerts.
"""

import re
from collections import defaultdict
from math import inf

POLL, DELAY = 300, 600  # The service's tick is the poll period too.
REACTION = 4 * POLL  # for a poll, a tick, the wait for other ovens, and a courier's next try

# What a title says of each fault, and how long after the fault begins it must have said it.
FAULTS = {
    "hot": ("too hot", DELAY + REACTION),
    "sticking": ("too hot", 3 * DELAY + REACTION),
    "silent": ("no temperature", DELAY + REACTION),
    "cold": ("too cold", 24 * DELAY + REACTION),  # It may be warming up after a power cut.
    "frozen": ("reading is stuck", 12 * DELAY + REACTION),
}
KINDS = {"too hot": "above", "too cold": "below", "no temperature": "no-data"}
KINDS |= {"reading is stuck": "stuck"}
SYSTEM = ("cannot be used", "is missing", "are held back", "takes no alerts")
_HEADLINE = re.compile(rf"(.+?) ({'|'.join([*KINDS, *SYSTEM])})")


def heat_level(excess):
    return sum(excess > limit for limit in (10, 20, 40, 80, 160))


class Reader:
    """Somebody who reads one channel. `open` holds the highest temperature that each was told."""

    def __init__(self):
        self.open = {}
        self.due = set()
        self.seen = 0

    def read(self, alert):
        """Returns what the alert raises and what it gives the all-clear for."""
        title = alert["title"] or alert["message"].partition(". ")[0]
        if due := re.search(r"([\w, ]+): \d+ groups? of pa66 (due|overdue)", title):
            self.due |= set(due[1].strip().split(", "))
        if title.endswith("back in band"):
            names = title.removesuffix(" back in band").split(", ")
            ended = [key for key in self.open if key[0] in names and key[1] != "reading is stuck"]
        else:
            opening = re.match("(Over: |Not watched any more: )?", title)[0]
            ended = list(_named(title.removeprefix(opening)))
            if not opening:
                self._raise(ended, alert["title"] + alert["message"])
                return ended, []
        for key in ended:
            self.open.pop(key, None)
        return [], ended if alert["type"] == "success" else []

    def _raise(self, keys, text):
        for name, words in keys:
            said = re.search(rf"{name} (?:has reached |too hot \()(\d+\.\d) ", text)
            celsius = float(said[1]) if said else inf  # A short form may leave it out.
            self.open[name, words] = max(self.open.get((name, words), 0), celsius)


def _named(title):
    for part in title.split("; "):
        if headline := _HEADLINE.match(re.sub(r"^.*: \d+ groups? of.*", "", part)):
            yield from ((name, headline[2]) for name in headline[1].split(", "))


class Oracle:
    def __init__(self, world):
        self._world = world
        self._readers = defaultdict(Reader)
        self._since = {}  # when each thing that is true now became so
        self._last_true = defaultdict(lambda: -inf)
        self.checks = 0

    def check(self):
        world = self._world
        self._now = now = world.box.clock.seconds
        facts = set(self._facts())
        self._since = {fact: self._since.get(fact, now) for fact in facts}
        self._last_true |= dict.fromkeys(facts, now)
        self._add_slack()
        for hook in world.hooks:
            self._read_new(hook)
        for hook in world.listed:
            for fact in facts:
                self._check_told(hook, fact)

    def check_totals(self, days):
        """A calm room tells only of due groups. A bad one sends a few messages an incident."""
        world = self._world
        for hook in world.hooks:
            news = [a for a in hook.alerts if "of pa66" not in a["title"] + a["message"][:40]]
            troubles = world.incidents.total() - world.incidents["withdrawal"]
            troubles -= world.incidents["acknowledged"]
            assert len(news) <= 4 * troubles, f"{len(news)} messages for {troubles} troubles"
            due = len(hook.alerts) - len(news)
            assert due <= 12 * days + 4 * troubles, f"{due} messages about due groups"

    def _facts(self):
        world = self._world
        if world.box.service:
            yield ("running", world.box.service)
        for hook in world.listed:
            if hook.up:
                yield ("works", hook)
        for name, oven in world.ovens.items():
            has_target = name in ("north", "south") or any(g.oven == name for g in world.groups)
            if oven.fault and has_target:
                yield ("fault", name, oven.fault)
                for level in range(1, heat_level(oven.excess - 0.5) + 1):
                    yield ("level", name, oven.fault, level)
        for group in world.groups:
            if world.box.clock.now() >= group.due + group.slack:
                yield ("due", group.oven, group.hours)
        if world.box.database != "up":
            yield ("system", "the database", "cannot be used")
        elif world.record_is_missing:
            yield ("system", "the room's record", "is missing")
        if world.settings_fault == "misspelt":
            yield ("system", "the settings", "cannot be used")
        elif world.settings_fault:
            yield ("system", "the new settings", "are held back")

    def _add_slack(self):
        """Time in which an oven was cold or not read may be added to its groups' ageing."""
        world = self._world
        is_logged = world.box.service and world.box.database == "up" and not world.record_is_missing
        for group in world.groups:
            if not is_logged or world.ovens[group.oven].fault in ("cold", "silent"):
                group.slack += 2 * POLL

    def _lasted(self, *facts):
        return self._now - max(self._since.get(fact, inf) for fact in facts)

    def _check_told(self, hook, fact):
        world, reader = self._world, self._readers[hook]
        running = ("running", world.box.service)
        lasted = self._lasted(fact, running)
        if self._lasted(("works", hook), running) < REACTION:
            return
        match fact:
            case ("fault", name, fault) if lasted >= FAULTS[fault][1]:
                words = FAULTS[fault][0]
                self._require((name, words) in reader.open, fact, hook, (name, KINDS[words]))
            case ("level", name, fault, level) if lasted >= FAULTS[fault][1]:
                told = reader.open.get((name, "too hot"), 0) - world.ovens[name].target
                self._require(heat_level(told) >= level, fact, hook, (name, "above"), level)
            case ("due", name, _) if lasted >= REACTION + 10 * POLL:
                self._require(name in reader.due, fact, hook)
            case ("system", subject, words) if lasted >= REACTION + 2 * POLL:
                kinds = {"the database": "database", "the room's record": "record"}
                kinds |= {"the settings": "settings", "the new settings": "settings-held"}
                self._require(
                    (subject, words) in reader.open, fact, hook, (subject, kinds[subject])
                )

    def _require(self, is_told, fact, hook, alarm=None, level=0):
        self.checks += 1
        until, shelved_level = self._world.shelves.get(alarm, (-inf, 0))
        is_shelved = self._now < until + REACTION and level <= shelved_level
        assert is_told or is_shelved, self._story(f"nobody was told of {fact}", hook)

    def _read_new(self, hook):
        reader = self._readers[hook]
        for alert in hook.alerts[reader.seen :]:
            raised, cleared = reader.read(alert)
            for name, words in raised:
                if words in KINDS:
                    was_so = self._last_fault(name, words) > -inf
                    assert was_so, self._story(f"a false alarm: {name} {words}", hook)
            is_prompt = self._lasted(("works", hook)) > REACTION and alert["title"]
            for name, words in cleared if is_prompt and "Delayed" not in alert["message"] else ():
                faults = [("fault", name, f) for f, (said, _) in FAULTS.items() if said == words]
                is_lasting = any(self._lasted(fault) > POLL for fault in faults)
                assert not is_lasting, self._story(f"a false all-clear: {name} {words}", hook)
        reader.seen = len(hook.alerts)
        reader.due &= {
            g.oven for g in self._world.groups if self._world.box.clock.now() > g.due - 1e4
        }

    def _last_fault(self, name, words):
        faults = [fault for fault, (said, _) in FAULTS.items() if said == words]
        return max(self._last_true["fault", name, fault] for fault in faults)

    def _story(self, what, hook):
        titles = [alert["title"] or alert["message"] for alert in hook.alerts[-8:]]
        since = {f: self._now - at for f, at in self._since.items() if isinstance(f[1], str)}
        return "\n".join([f"At {self._now / 3600:.2f} h, {what}.", f"True for: {since}", *titles])
