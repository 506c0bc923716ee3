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
from .probing import Prober
from .report import outcome_of_start


async def list_targets(
    frontier: Frontier, prober: Prober, start: Entry, only_links: bool
) -> AsyncIterator[Step]:
    """Yield the targets of a start page and of its next pages."""
    entry, probe, stale = start, Probe(start.url), 0
    while True:
        page = await prober.drive(read_page(probe))
        if not isinstance(page, PageSummary):
            for step in frontier.fail(entry, page):
                yield step
            return
        targets = [] if page.obstacle else targets_of(page, only_links)
        if page.obstacle or (entry is start and not (targets or page.next_page)):
            for step in frontier.end(entry, *outcome_of_start(page)):
                yield step
            return
        common = members_of(entry, page.url)
        steps = await frontier.admit([entry_for(each, page, common) for each in targets], start.key)
        stale = 0 if steps else stale + 1
        done = replace(entry, title=printable(page.title)) if entry is start else entry
        for step in (*steps, *frontier.end(done, READ, page.unworked_pager if targets[1:] else "")):
            yield step

        is_away = frontier.limits.stay_on_site and not on_site(page.next_page, common.site)
        if not page.next_page or is_away or stale > MOST_PAGES_WITHOUT_NEWS or frontier.is_full:
            return
        following = replace(
            common, url=page.next_page, page=page.url, is_index=True, depth=entry.depth + 1
        )
        fetches = [
            step for step in await frontier.admit([following], start.key) if isinstance(step, Fetch)
        ]
        if not fetches:
            return
        link = next((link for link in page.links if link.url == page.next_page), None)
        entry, probe = fetches[0].entry, Probe(page.next_page, page, link, is_sure=True)
