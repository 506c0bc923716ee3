"""The last step of every reading: whatever found a URL, none that acts is passed on."""

from .._actions.signs import actions_of
from .._extract.variants import harmless
from .._page.page import Page
from .reading import Leftover, Reading, Target

ACTS = "it looks like an action"


def screen(reading: Reading, page: Page) -> None:
    actions = actions_of(page)
    refused: list[str] = []

    def stays(target: Target) -> bool:
        if target.is_link and actions.acts_in_list(target.url):
            refused.append(target.url)
            return False
        if not target.copies:
            return True
        link = [copy for copy in target.copies if target.is_link and copy.url == target.url]
        kept = link + harmless(actions, (copy for copy in target.copies if copy not in link))
        target.copies = [copy for copy in target.copies if copy in kept]
        named = [copy.url for copy in target.copies if copy.trust != "guess"]
        if named and not (target.is_link or target.url in named):
            target.url = named[0]
        return bool(named)

    reading.pictures = list(filter(stays, reading.pictures))
    for found in reading.lists:
        found.targets = list(filter(stays, found.targets))
    reading.lists = [found for found in reading.lists if found.targets]
    if reading.main and not stays(reading.main):
        reading.main, reading.is_item = None, False
    for name in ("next_page", "next_item", "previous_item", "forward"):
        if (url := getattr(reading, name)) and actions.acts(url):
            setattr(reading, name, None)
    reading.frames = [url for url in reading.frames if not actions.acts(url)]
    reading.data_sources = [url for url in reading.data_sources if not actions.acts(url)]
    if refused:
        reading.leftovers.append(Leftover("links", ACTS, refused))
