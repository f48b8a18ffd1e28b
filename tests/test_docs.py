import doctest
import re

import pytest

from tests.support.command import ROOT, every_command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = [page for page in PAGES if page.name not in ("architecture.md", "benchmarks.md")]

COMPUTING = "CSV DOS HTML IANA IP ISO JSON OS PCI PDF QR SIGTERM TLS TOML URL USB UTC UTF-8 UTF-16"
FORMATS = "JPEG PNG SHA-256 SVG"
SIZES = "GB MB"
PRODUCTS = "ADAM EI PM"
PLACEHOLDERS = "COLUMN DIR FT NEW ROLE"
NOT_OF_THE_METHOD = {
    *COMPUTING.split(),
    *FORMATS.split(),
    *SIZES.split(),
    *PRODUCTS.split(),
    *PLACEHOLDERS.split(),
}


def prose(page):
    """The page without its blocks of code."""
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)


def anchors(page):
    """GitHub's anchor for a heading is in lower case, without punctuation, and hyphenated."""
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_library_example_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    failed, tried = doctest.testfile("docs/library.md", module_relative=False)
    assert (failed, tried > 5) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!http)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_every_abbreviation_is_in_the_glossary(page):
    terms = re.findall(r"\*\*(.+?)\*\*", (ROOT / "docs/glossary.md").read_text())
    text = re.sub(r"`[^`]*`", "", prose(page))
    # Such as TI and TIa, and the HAT of HATs.
    used = set(re.findall(r"\b([A-Z]{2,}[a-rt-z]?(?:-\d+)?)s?\b", text))
    assert used - set(terms) - NOT_OF_THE_METHOD == set()


def test_every_command_is_in_the_reference():
    reference = (ROOT / "docs/commands.md").read_text()
    names = [name for name, _, is_group in every_command() if not is_group]
    assert [name for name in names if f"`{name}" not in reference] == []
