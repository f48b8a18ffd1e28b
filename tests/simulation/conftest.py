import pytest

from ovenroom.programmes import planning, visits
from ovenroom.programmes.filters import Filter
from ovenroom.settings.programme import load_programme
from tests.support.bench import polled_room
from tests.support.box import Box
from tests.support.data import programme


@pytest.fixture
def box(cli, stack, webhook):
    """Oven a is fixed at 180 °C. Oven b holds a group at 200 °C, due in 10 h. The delay is 60 s.

    `box.ovens` holds what they read, and `box.settings` writes the settings afresh.
    """
    ovens = {"a": 180, "b": 200}
    box = stack.enter_context(Box(cli.folder, lambda name: ovens.get(name), tick=10))

    def settings(urls=(webhook.url,), site="", more="", chambers=None):
        site = f"excursion_delay_seconds = 60\nheartbeat_url = '{webhook.heartbeat_url}'\n{site}"
        more = f"[alerts]\nurls = {[*urls]}\nremind_hours = []\ndoor_minutes = 0\n{more}"
        cli.write(
            "ovenroom.toml", polled_room(chambers or {"a": "celsius = 180", "b": ""}, site, more)
        )

    box.ovens, box.settings = ovens, settings
    settings()
    text = programme(end_point=50, more="[[schedule]]\nhours = 10\ncelsius = [200]")
    with box.lab() as lab:
        planning.start(lab, load_programme(cli.folder / cli.write("p.toml", text)), "t")
        visits.load(lab, "pa66", Filter(), None, "t")
    box.start()
    box.run(30)
    return box
