"""Which gallery of the store each start URL is, by where it leads."""

from contextlib import suppress
from dataclasses import replace

from scrapy.http import Response
from scrapy.utils.asyncio import run_in_thread

from .._extract.summary import BOILERPLATE, PageSummary
from .._page.document import PageRefused
from .._page.links import is_front_page
from .._page.page import page_of
from .._page.spellings import is_sent_away, spelling_of, without_tokens
from .._page.urls import origin_of, route_of, split
from .._storage import notes
from .._storage.entry import READ, Entry, Fetch
from .._storage.ledger import Ledger
from .._storage.names import gallery_folder, printable
from .albums import Member, key_of
from .frontier import Frontier
from .known import addresses_of, note_address
from .pages import PageReader
from .replies import Failure, Reply


def start_entry(url: str) -> Entry:
    return Entry(url, url, is_index=True, gallery=url, folder=gallery_folder(url))


def root_of(ledger: Ledger, url: str) -> str:
    """Return the start URL under which a store keeps the gallery that a URL last led to."""
    return ledger.note(notes.same_gallery(url)) or url


def roots_of(ledger: Ledger, urls: list[str]) -> list[str]:
    return list(dict.fromkeys(root_of(ledger, url) for url in urls))


class Starts:
    """Files a start URL that has no pictures of its own under the gallery that it leads to."""

    def __init__(self, frontier: Frontier, reader: PageReader) -> None:
        self._frontier, self._reader = frontier, reader
        self._ledger, self._run = frontier.ledger, frontier.run

    async def to_walk_from(self, fetch: Fetch, reply: Reply) -> Fetch | None:
        """Return the request of a start URL as its gallery's, or None if that has a walk already.

        While it is unclear whether it has, the entry stays open, and is taken up again later.
        """
        if not (start := fetch.entry).is_start:
            return fetch
        self._ledger.set_note(notes.same_gallery(start.url), "")
        if isinstance(reply, Failure) or is_sent_away(start.url, reply.url):
            return fetch
        url = reply.url.partition("#")[0] + route_of(start.url)
        self._index_earlier_galleries()
        names, hints = [spelling_of(url), spelling_of(start.url)], await _hints(url, reply)
        root = start.url
        for name in () if self._has_members(start.url) else dict.fromkeys(names + hints):
            other = self._ledger.first_note(notes.gallery_at(name), start.url)
            if other == start.url:
                continue
            is_running = self._run.has_claimed(start_entry(other).key)
            if is_running and other != url and not fetch.attempt:
                return None
            if other == url or await self._is_same(other, reply, name in names, is_running):
                root = other
                break
            if not (is_running or self._has_members(other)):
                self._ledger.set_note(notes.gallery_at(name), start.url)
        for name in names:
            self._ledger.first_note(notes.gallery_at(name), root)
        entry = start if root == start.url else self._hand_over(start, root)
        if entry and isinstance(reply, Response):
            note_address(self._ledger, root, reply.url)
        return replace(fetch, entry=entry) if entry else None

    def _hand_over(self, start: Entry, root: str) -> Entry | None:
        """End a start URL's own entry, and return its gallery's unless that is being crawled."""
        self._ledger.set_note(notes.same_gallery(start.url), root)
        self._frontier.summary.remark(f"{start.url} is the same gallery as {root}")
        entry = self._frontier.enter(start_entry(root), start.key)
        self._frontier.end(start, READ)
        return entry

    def _has_members(self, root: str) -> bool:
        return self._ledger.take_positions(gallery_folder(root), 0) > 1

    async def _is_same(self, root: str, reply: Reply, is_alike: bool, is_running: bool) -> bool:
        """Return True if a page bears out that it is a gallery's.

        An address that is alike needs little, unless the page would go unread for it.
        """
        page = await self._reader.summary_of(reply) if isinstance(reply, Response) else None
        if not isinstance(page, PageSummary) or not self._has_members(root):
            return False
        share = self._known_share(root, page, is_alike)
        if is_running or not is_alike:
            return share > 0.5
        [start] = self._ledger.get([start_entry(root).key])
        return share > 0 or (start is not None and start.title == printable(page.title))

    def _known_share(self, root: str, page: PageSummary, is_alike: bool) -> float:
        """Return the share of a page's list that a gallery has in its own folder."""
        members: list[Member] = [*page.links, *page.pictures]
        listed = [each for each in members if "in_dominant_cluster" in each.features]
        shown = [each for each in page.pictures if BOILERPLATE.isdisjoint(each.features)]
        urls = {getattr(each, "link", "") or key_of(each) for each in listed or shown}
        origin, folder = origin_of(page.url), gallery_folder(root)
        origins = {origin, *map(origin_of, addresses_of(self._ledger, root) if is_alike else ())}

        def is_known(url: str) -> bool:
            keys = [f"{root} {url.replace(origin, other, 1)}" for other in origins]
            return any(entry and entry.folder == folder for entry in self._ledger.get(keys))

        return sum(map(is_known, urls)) / max(len(urls), 1)

    def _index_earlier_galleries(self) -> None:
        """Note the addresses of the galleries that an earlier release has stored."""
        if self._ledger.note(notes.GALLERIES_INDEXED):
            return
        roots = {entry.root for entry in self._ledger.entries() if entry.outcome.path}
        for root in sorted(roots):
            for url in (root, *addresses_of(self._ledger, root)):
                if not is_sent_away(root, url):
                    self._ledger.first_note(notes.gallery_at(spelling_of(url)), root)
        self._ledger.set_note(notes.GALLERIES_INDEXED, "1")


async def _hints(url: str, reply: Reply) -> list[str]:
    """Return what a page may also be known by: its canonical URL, and its own less its tokens."""
    hints = [f"{split(url)[0]}{plain}" for plain in [without_tokens(url)] if "*" in plain]
    if isinstance(reply, Response):
        with suppress(PageRefused):
            canonical = (await run_in_thread(page_of, reply)).document.related("canonical")[:1]
            hints += [spelling_of(each) for each in canonical if not is_front_page(each)]
    return [] if route_of(url) else hints
