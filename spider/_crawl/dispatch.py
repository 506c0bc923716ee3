"""What to do with each reply: walk from it, take an item's picture from it, or store it."""

import json
from collections import deque
from collections.abc import AsyncIterator, Iterable
from dataclasses import replace
from functools import lru_cache

from scrapy.crawler import Crawler
from scrapy.http import Response

from .._decide import rules
from .._decide.settled import BesideItem, ItemPages
from .._decide.single_page import main_picture
from .._extract.lists.ranking import Options
from .._extract.summary import PageSummary, Picture
from .._files.download import Download
from .._originals.order import LINKED
from .._page.mentions import Variant
from .._page.urls import names_media
from .._storage import notes
from .._storage.entry import FAILED, READ, Entry, Fetch
from .defaults import needs_dates
from .entries import link_to, template_of_item, with_picture
from .frontier import Frontier, Step
from .gaps import note_withheld_original, outcome_of_empty
from .login_check import LoginCheck
from .pages import PageReader
from .pictures import Pictures, short_changed
from .quick import Quick
from .recent import RecentReplies
from .replies import Failure, Reply
from .starts import Starts, roots_of
from .walks import Walks


class Dispatcher:
    """Turns replies into the next steps: requests to make, and entries that have ended."""

    def __init__(
        self, crawler: Crawler, frontier: Frontier, options: Options, replies: RecentReplies
    ) -> None:
        self._frontier, self._quick = frontier, Quick(frontier)
        self._reader = PageReader(crawler, LoginCheck(crawler.settings, frontier, replies.ask))
        self._is_quick = crawler.settings.getbool("GALLERY_QUICK") and frontier.store is not None
        self._is_quick &= not needs_dates(crawler.settings)  # which the items' pages may give
        self._pictures = Pictures(frontier, replies.ask, self._reader, self._quick)
        quick = self._quick if self._is_quick else None
        self._starts = Starts(frontier, self._reader)
        self._walks = Walks(crawler, frontier, options, replies, self._reader, quick)

    @property
    def is_probing(self) -> bool:
        """Whether a walk waits for answers, which may show further pictures."""
        return self._walks.open_rounds > 0

    async def receive(self, fetch: Fetch, reply: Reply) -> AsyncIterator[Step]:
        """Yield the steps that follow from the reply to a request."""
        entry = fetch.entry
        if entry.is_index:
            if not (first := await self._starts.to_walk_from(fetch, reply)):
                return
            steps = self._from_walk(self._walks.run(first, reply))
        elif entry.variants:
            steps = self._after(fetch, await self._pictures.finish(fetch, {fetch.url: reply}))
        elif isinstance(reply, Download):
            linked = replace(entry, variants=(Variant("a@href", fetch.url, LINKED),))
            steps = self.receive(replace(fetch, entry=linked), reply)
        elif isinstance(reply, Response):
            steps = self._read_item(fetch, reply)
        else:
            steps = self.carry_on(self._frontier.fail(entry, reply))
        async for step in steps:
            yield step

    async def carry_on(self, steps: Iterable[Step]) -> AsyncIterator[Step]:
        """Yield the steps, with a size variant chosen for each picture that awaits one."""
        queue = deque(steps)
        while queue:
            if isinstance(step := queue.popleft(), Entry):
                queue += self._quick.learn(step) if self._is_quick else []
                yield step
            elif step.url:
                for fetch in self._quick.instead_of(step) if self._is_quick else [step]:
                    yield fetch
            elif self._frontier.is_too_old(step.entry):  # by its own page
                queue += self._frontier.leave_old(step.entry)
            else:
                async for further in self._after(step, await self._pictures.begin(step)):
                    yield further

    async def take_up_loose_ends(self, start_urls: list[str]) -> AsyncIterator[Step]:
        """Yield what is left when the crawl runs dry: the first kind of work that there is."""
        frontier = self._frontier
        roots = roots_of(frontier.ledger, start_urls)
        if unsettled := frontier.run.unsettled():
            steps = frontier.recover(unsettled)
        else:
            # These were spared a request by a guess that has proved wrong since.
            in_error = short_changed(frontier.ledger, roots) + self._quick.skipped_in_error(roots)
            steps = frontier.reopen(in_error) or await frontier.wrap_up(roots)
        async for step in self.carry_on(steps):
            yield step

    async def _from_walk(self, steps: AsyncIterator[Step]) -> AsyncIterator[Step]:
        async for step in steps:
            async for further in self.carry_on([step]):
                yield further

    def _after(self, fetch: Fetch, result: list[Step] | Response) -> AsyncIterator[Step]:
        if isinstance(result, Response):
            return self._read_item(fetch, result)
        return self.carry_on(result)

    async def _read_item(self, fetch: Fetch, response: Response) -> AsyncIterator[Step]:
        """Take the picture of an item's page. One that is unlike its group's gets a walk."""
        entry, frontier = fetch.entry, self._frontier
        if entry.outcome.path:
            frontier.ledger.set_note(notes.predicted(entry), "")
        pages = _item_pages(frontier.ledger.note(notes.item_pages(entry)))
        page = await self._reader.summary_of(response, known=pages or ())
        if isinstance(page, Failure):
            steps = self.carry_on(frontier.fail(entry, page))
        elif rules.is_gone(fetch.url, link_to(entry), page):
            steps = self.carry_on(frontier.end(entry, FAILED, rules.SENT_AWAY))
        elif picture := pages.picture_on(page) if pages else _picture_on(page, entry):
            note_withheld_original(frontier, page)
            filled = with_picture(entry, picture, page)
            steps = self.carry_on([replace(fetch, entry=filled, url="", page=page.url)])
        elif pages:
            steps = self._walk_from_item(fetch, response, pages)
        elif entry.variants and not page.obstacle:
            steps = self.carry_on(frontier.end(entry, FAILED, rules.NOT_THE_FILE))
        else:
            steps = self.carry_on(
                frontier.end(entry, *outcome_of_empty(page, bool(entry.thumbnail)))
            )
        async for step in steps:
            yield step

    async def _walk_from_item(
        self, fetch: Fetch, response: Response, pages: ItemPages
    ) -> AsyncIterator[Step]:
        run, root = self._frontier.run, fetch.entry.root
        excluded = BesideItem(pages, lambda url: run.has_claimed(f"{root} {url}"))
        async for step in self._from_walk(self._walks.run(fetch, response, excluded)):
            yield step
        if not self._is_quick:
            return
        [ended] = self._frontier.ledger.get([fetch.entry.key])
        if ended and ended.outcome.status == READ:
            async for step in self.carry_on(self._quick.learn(ended)):
                yield step


@lru_cache(maxsize=16)
def _item_pages(note: str) -> ItemPages | None:
    return ItemPages(**{k: tuple(v) for k, v in json.loads(note).items()}) if note else None


def _picture_on(page: PageSummary, entry: Entry) -> Picture | None:
    """Return the picture of an item's page that no settled group describes."""
    if page.obstacle:
        return None
    as_before = (p for p in page.pictures if entry.template.startswith(template_of_item(p.group)))
    picture = next(as_before, None) or main_picture(page)
    if picture and entry.variants and names_media(entry.url):
        return picture if rules.shows_its_file(link_to(entry), [picture]) else None
    return picture
