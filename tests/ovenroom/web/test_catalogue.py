"""Whatever a command does can be done on the page."""

from collections import Counter

import pytest

from ovenroom.alerts.kinds import Kind
from ovenroom.web.forms.catalogue import FORMS, ONLY_ON_THE_BOX, PAGES
from ovenroom.web.remedies import REMEDIES
from tests.support.command import ago, every_command
from tests.support.data import as_csv, offline_room, programme, simulated
from tests.support.page import Page


def test_each_command_has_a_form_or_a_page_or_is_a_named_exception():
    commands = [words for words, _, is_group in every_command() if not is_group]
    with_a_form = {command for form in FORMS.values() for command in form.commands}
    assert Counter([*with_a_form, *PAGES, *ONLY_ON_THE_BOX]) == Counter(commands)


def test_each_kind_of_alert_has_a_button():
    assert all(REMEDIES[kind] for kind in Kind)
    slugs = {one for some in REMEDIES.values() for one in some if isinstance(one, str)}
    assert slugs <= set(FORMS)


@pytest.mark.parametrize("is_under_way", [False, True], ids=["an empty room", "under way"])
def test_every_link_leads_somewhere_and_no_page_names_a_command(cli, stack, is_under_way):
    cli.write("ovenroom.toml", offline_room())
    if is_under_way:
        cli("start", cli.write("p.toml", programme(end_point=50)))
        cli("load", "pa66", "--at", ago(1010))
        cli("withdraw", "pa66", "--hours", 552, "--at", ago(1010 - 552))
        cli("results", "add", "pa66", cli.write("r.csv", as_csv(simulated()[-35:])))
    page = Page(cli, stack).log_in()
    waiting = ["/", *(f"/do/{slug}" for slug in ("plan", "add-account", "rename"))]
    seen = set()
    while waiting:
        url = waiting.pop()
        # One address of each shape, since there is no end to the periods of a chart.
        shape = "".join(letter for letter in url.split("&")[0] if not letter.isdigit())
        if shape not in seen and url.startswith("/") and "report.pdf" not in url:
            seen.add(shape)
            waiting += page.open(url).links
    assert len(seen) > (50 if is_under_way else 25)
