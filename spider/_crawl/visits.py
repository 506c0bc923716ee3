"""Carrying out the plan for each reply."""

from collections import deque
from collections.abc import AsyncIterator, Iterable
from dataclasses import replace

from scrapy.http import Response
from scrapy.settings import BaseSettings

from .._extract.captions import name_in
from .._extract.lists.ranking import Options
from .._judgement.reading import Arrival, Reading
from .._network.browser import AT_SCROLL_LIMIT
from .._network.referer import policy_for
from .._page.links import is_first_page, starts_within
from .._page.mentions import Copy
from .._page.urls import site_of
from .._storage import notes
from .._storage.download import Download
from .._storage.entry import FAILED, READ, SKIPPED, Entry, Fetch
from .._storage.names import printable
from . import reasons
from .data_files import with_data
from .frontier import Frontier, Step
from .known import note_address
from .listings import note_listing
from .pictures import Pictures, short_changed
from .plan import End, Enter, Forward, Limits, Take, parent_of, plan, with_picture
from .quick import Quick
from .replies import Ask, Cause, Failure, Reply, Unread, under_policy
from .sightings import Sighting
from .survey import Survey

_EMPTY = (reasons.NO_LIST, reasons.NO_PICTURE, reasons.PLAYER)
_MOST_FORWARDS = 5
_MOST_EMPTY_STRIPS = 50
_MOST_STALE_PAGES = 3  # new uploads push old items onto the next page, but not without end


Output = Step | Unread


class Visits:
    def __init__(
        self, settings: BaseSettings, frontier: Frontier, survey: Survey, options: Options, ask: Ask
    ) -> None:
        self._frontier, self._options, self._ask = frontier, options, ask
        self._quick = Quick(frontier)
        self._is_quick = settings.getbool("GALLERY_QUICK") and frontier.store is not None
        self._pictures = Pictures(settings, frontier, ask, self._quick)
        self._survey = survey
        self._notes_listings = any(map(settings.getbool, ("GALLERY_LINK_REPEATS", "GALLERY_CBZ")))
        self._limits = Limits(
            settings.getint("GALLERY_ALBUM_DEPTH"), settings.getbool("GALLERY_STAY_ON_SITE")
        )

    async def carry_on(self, steps: Iterable[Step]) -> AsyncIterator[Output]:
        """Choose a copy for each picture, which for the first of a kind means measuring."""
        queue = deque(steps)
        while queue:
            if isinstance(step := queue.popleft(), Entry):
                queue += self._quick.learn(step) if self._is_quick else []
                yield step
            elif step.url:
                for fetch in self._quick.instead_of(step) if self._is_quick else [step]:
                    yield fetch
            else:
                async for output in self._after(step, await self._pictures.begin(step)):
                    yield output

    def short_changed(self, roots: list[str]) -> list[Entry]:
        """The stored pictures that a lesson or a rewrite has touched, which has proved wrong."""
        return short_changed(self._frontier.ledger, roots) + self._quick.skipped_in_error(roots)

    def _sight(self, page: Unread, reading: Reading, *, as_album: bool) -> Sighting | None:
        entry = page.fetch.entry
        parent = parent_of(entry, page.response.url, as_album=as_album)
        if not (self._frontier.resolves and self._limits.reach(parent.url, parent.site)):
            return None
        return self._survey.sight(entry, parent, page.response, reading)

    def _end_unless_doubts_pay(self, page: Unread, reading: Reading, end: End) -> list[Step]:
        entry, frontier = page.fetch.entry, self._frontier
        is_empty = end.reason in _EMPTY or end == End(READ)
        is_ours = not (entry.is_doubtful and reading.targets)
        if is_empty and is_ours and (sighting := self._sight(page, reading, as_album=False)):
            if sighting.candidates and end.reason:
                sighting.unless_taken = entry.ended(end.status, end.reason)
                end = End(READ)
            self._survey.of(entry.root).add(sighting)
        return [
            *(
                frontier.drop(entry)
                if end == End(READ)
                else frontier.end(entry, end.status, end.reason)
            )
        ]

    def _after(self, fetch: Fetch, result: list[Step] | Response) -> AsyncIterator[Output]:
        return (
            self._unread(fetch, result) if isinstance(result, Response) else self.carry_on(result)
        )

    async def _unread(self, fetch: Fetch, response: Response) -> AsyncIterator[Output]:
        if fetch.entry.is_start:
            note_address(self._frontier.ledger, fetch.entry.root, response.url)
        yield self.unread(fetch, response)

    def unread(self, fetch: Fetch, response: Response) -> Unread:
        entry, options = fetch.entry, self._options
        is_first_list = entry.is_start or (entry.is_index and entry.gallery == entry.root)
        arrival = Arrival(
            is_start=is_first_list or entry.is_index,
            thumbnail=entry.thumbnail,
            expects_pictures=bool(entry.thumbnail) or entry.paging.is_sequence,
            frame=frozenset(
                () if entry.is_index else self._survey.of(entry.root).profile_of(entry.page).frame
            ),
            only_main_list=is_first_list and bool(options.example),
        )
        if not entry.is_start:  # the example is for the start page, and each page guides the next
            options = replace(options, example=None, guide=entry.paging.guide)
        return Unread(fetch, response, options, arrival)

    async def receive(self, fetch: Fetch, reply: Reply) -> AsyncIterator[Output]:
        entry = fetch.entry
        if isinstance(reply, Download) and not entry.copies:
            entry = replace(entry, copies=(Copy("link", fetch.url),), is_link=False)
            fetch = replace(fetch, entry=entry)
        result: list[Step] | Response
        if entry.is_index and isinstance(reply, Download):
            result = await self._start_at_file(fetch, reply)
        elif entry.copies and not fetch.forwards:
            result = await self._pictures.finish(fetch, {fetch.url: reply})
        elif isinstance(reply, Download):
            result = await self._pictures.finish(
                replace(fetch, forwards=0), {entry.copies[0].url: reply}
            )
        elif isinstance(reply, Response):
            result = reply
        else:
            result = self.fail(entry, reply)
        async for output in self._after(fetch, result):
            yield output

    async def _start_at_file(self, fetch: Fetch, file: Download) -> list[Step] | Response:
        if not fetch.entry.is_start:
            return [*self._frontier.end(fetch.entry, READ)]
        steps = self._frontier.as_target(replace(fetch.entry, title=printable(name_in(file.url))))
        if len(steps) == 1 and isinstance(steps[0], Fetch):
            return await self._pictures.finish(steps[0], {fetch.url: file})
        return steps

    def fail(self, entry: Entry, failure: Failure) -> list[Step]:
        is_past_the_end = (
            entry.paging.is_sequence and entry.is_index and failure.cause is Cause.GONE
        )
        if is_past_the_end or (entry.is_doubtful and failure.cause is not Cause.PASSING):
            return [*self._frontier.drop(entry)]
        status = SKIPPED if failure.cause is Cause.OTHER_FILE else FAILED
        return [*self._frontier.end(entry, status, failure.reason)]

    async def act_on(self, page: Unread, reading: Reading | str) -> AsyncIterator[Output]:
        """In place of a reading comes the reason why there is none."""
        if isinstance(reading, str):
            steps = self.fail(page.fetch.entry, Failure(reading))
        else:
            steps = await self._steps_for(page, await with_data(page, reading, self._ask))
        async for output in self.carry_on(steps):
            yield output

    async def _steps_for(self, page: Unread, reading: Reading) -> list[Step]:
        fetch, url = page.fetch, page.response.url
        if fetch.entry.outcome.path:
            self._frontier.ledger.set_note(notes.predicted(fetch.entry), "")
        match plan(fetch.entry, url, reading, self._limits):
            case End() as end:
                return self._end_unless_doubts_pay(page, reading, end)
            case Forward(onward) if fetch.forwards < _MOST_FORWARDS:
                entry = under_policy(fetch.entry, page.response, reading, onward)
                return [
                    replace(fetch, entry=entry, url=onward, page=url, forwards=fetch.forwards + 1)
                ]
            case Forward():
                return self.fail(fetch.entry, Failure(reasons.ENDLESS_FORWARDS))
            case Take():
                if sighting := self._sight(page, reading, as_album=False):
                    self._survey.of(fetch.entry.root).add(sighting)
                return self._take(page, reading)
            case Enter() as entered:
                if AT_SCROLL_LIMIT in page.response.flags and not entered.next_page:
                    entered.gap = reasons.SCROLL_LIMIT
                steps = await self._enter(page, reading, entered)
                keys = (step.entry.key for step in steps if isinstance(step, Fetch))
                if self._is_quick and fetch.entry.key not in keys:
                    steps += self._quick.learn(fetch.entry.ended(READ))
                return steps

    def _take(self, page: Unread, reading: Reading) -> list[Step]:
        assert reading.main
        fetch, url = page.fetch, page.response.url
        entry = under_policy(with_picture(fetch.entry, reading.main), page.response, reading)
        if entry.is_index:
            if reading.next_item:
                self._frontier.summary.remark(reasons.ONE_ITEM)
            entry = replace(entry, title=printable(reading.title), page=url, site=site_of(url))
            return self._frontier.as_target(entry)
        return [replace(fetch, entry=entry, url="", page=url, forwards=0)]

    async def _enter(self, page: Unread, reading: Reading, entered: Enter) -> list[Step]:
        """The page ends only once all that it leads to is in the ledger."""
        fetch, entry, frontier = page.fetch, page.fetch.entry, self._frontier
        if entered.is_album and not entry.is_index and not frontier.may_read_page():
            return [*frontier.end(entry, SKIPPED, reasons.PAGE_LIMIT)]
        following = entered.next_page
        is_list = entry.is_index and not (
            entry.is_start or entry.paging.is_sequence or entry.is_doubtful
        )
        if is_list and following and not (reading.targets or fetch.attempt):
            return [replace(fetch, attempt=1)]  # an empty page in mid-list may be a passing fault
        for child in filter(
            None, (*entered.targets, *entered.deferred, *entered.frames, following)
        ):
            child.referrer_policy = policy_for(page.response, reading, child.urls)
        is_up_to_date = following is not None and frontier.is_up_to_date(
            entered.targets or entered.deferred
        )
        frontier.take_room(-(not entry.is_index))
        listed = replace(entered)  # before the doubtful are held back
        sighting = self._sight(page, reading, as_album=True)
        held = self._survey.hold_back(entry.root, entered, sighting) if sighting else 0
        new, steps = await frontier.admit(entered.targets + entered.frames, entry.key)
        more, later = await frontier.defer(entered.deferred, entry.key)
        has_news = bool(new or more or held or fetch.attempt)
        may_be_all_repeats = self._notes_listings and not (
            entry.is_doubtful or _is_beside_picture(reading)
        )
        if not (has_news or entry.is_index or may_be_all_repeats):
            frontier.take_room(1)
            return self._without_news(page, reading, sighting)
        if self._notes_listings:
            note_listing(frontier.ledger, entry, reading, listed)
        stale = 0 if has_news else entry.paging.stale_pages + 1
        is_numbered = is_list and not is_first_page(entry.url)
        if (
            not (new or more or held)
            and is_numbered
            and frontier.repeats_own_items(entered.targets)
            and not starts_within(entry.url, len(reading.targets))
        ):
            entered.gap = reasons.NOTHING_ON_PAGE if following or reading.targets else entered.gap
        is_endless = stale > (_MOST_EMPTY_STRIPS if entry.paging.is_sequence else _MOST_STALE_PAGES)
        if following and not (is_endless or is_up_to_date):
            following.paging = replace(following.paging, stale_pages=stale)
            later += (await frontier.admit([following], entry.key))[1]
        done = replace(entry, title=entry.title or printable(reading.title)).with_outcome(path="")
        if sighting:
            if sighting.candidates and entered.gap.startswith(reasons.SHORT):
                sighting.unless_taken, entered.gap = (
                    done.ended(READ, entered.gap),
                    "",
                )
            self._survey.of(entry.root).add(sighting)
        return [*steps, *later, *frontier.end(done, READ, entered.gap)]

    def _without_news(
        self, page: Unread, reading: Reading, sighting: Sighting | None
    ) -> list[Step]:
        """The list may have been the site's menu, and the page's own pictures are then in doubt."""
        entry, is_item = page.fetch.entry, _is_beside_picture(reading)
        if entry.is_doubtful and not is_item:
            return [*self._frontier.drop(entry)]
        skipped = None if is_item else entry.ended(SKIPPED, reasons.NOTHING_NEW)
        pictures = [each for each in sighting.candidates if each.entry.copies] if sighting else []
        if sighting and pictures:
            self._survey.of(entry.root).add(Sighting(sighting.profile, pictures, skipped))
        if is_item:
            return self._take(page, reading)
        if pictures:
            return [*self._frontier.drop(entry)]
        return [*self._frontier.end(entry, SKIPPED, reasons.NOTHING_NEW)]


def _is_beside_picture(reading: Reading) -> bool:
    """A list of only known links is then a filmstrip after all."""
    main, thumbnails = reading.main, {target.thumbnail for target in reading.targets}
    return bool(main and main.node and thumbnails.isdisjoint(copy.url for copy in main.copies))
