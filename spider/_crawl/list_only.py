"""Listing a gallery's targets without probing them, for `--list`."""

from collections.abc import AsyncIterator
from dataclasses import replace

from .._decide.messages import Probe
from .._decide.probes import read_page
from .._decide.rules import MOST_PAGES_WITHOUT_NEWS
from .._decide.single_page import targets_of
from .._extract.summary import PageSummary
from .._page.urls import on_site
from .._storage.entry import READ, Entry, Fetch
from .._storage.names import printable
from .entries import entry_for, members_of
from .frontier import Frontier, Step
from .gaps import note_short_feed, outcome_of_start
from .probing import Prober


async def list_targets(
    frontier: Frontier, prober: Prober, start: Entry, only_dominant_cluster: bool
) -> AsyncIterator[Step]:
    """Yield the targets of a start page and of its next pages."""
    entry: Entry | None = start
    probe, pages_without_news = Probe(start.url), 0
    while entry and pages_without_news <= MOST_PAGES_WITHOUT_NEWS:
        page = await prober.drive(read_page(probe))
        if not isinstance(page, PageSummary):
            for step in frontier.fail(entry, page):
                yield step
            return
        targets = [] if page.obstacle else targets_of(page, only_dominant_cluster)
        note_short_feed(frontier, page, is_first=entry is start)
        common = members_of(entry, page.url)
        steps = await frontier.admit([entry_for(each, page, common) for each in targets], start.key)
        pages_without_news = 0 if steps else pages_without_news + 1
        for step in (*steps, *_end(frontier, entry, page, len(targets))):
            yield step
        entry = await _next_page(frontier, page, common, start.key)
        link = next((link for link in page.links if link.url == page.next_page), None)
        probe = Probe(page.next_page, page, link, is_sure=True)
    if entry:
        frontier.end(entry, READ)


def _end(frontier: Frontier, entry: Entry, page: PageSummary, targets: int) -> list[Entry]:
    """End the entry of a page that has been listed."""
    if page.obstacle or (entry.is_start and not (targets or page.next_page)):
        return frontier.end(entry, *outcome_of_start(page))
    titled = replace(entry, title=printable(page.title))
    return frontier.end(titled, READ, page.unworked_pager if targets > 1 else "")


async def _next_page(
    frontier: Frontier, page: PageSummary, common: Entry, owner: str
) -> Entry | None:
    """Return the entry of a list's next page, if there is one within the limits."""
    is_away = frontier.limits.stay_on_site and not on_site(page.next_page, common.site)
    if not page.next_page or page.obstacle or is_away or frontier.is_full:
        return None
    entry = replace(
        common, url=page.next_page, page=page.url, is_index=True, depth=common.depth + 1
    )
    steps = await frontier.admit([entry], owner)
    return next((step.entry for step in steps if isinstance(step, Fetch)), None)
