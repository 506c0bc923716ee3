"""The `gallery` spider: turns the crawl's steps into requests and feed items."""

from collections.abc import AsyncIterator, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from scrapy import Request, Spider, signals
from scrapy.crawler import Crawler
from scrapy.http import Response
from scrapy.utils.asyncio import run_in_thread, sleep
from scrapy.utils.defer import deferred_from_coro, maybe_deferred_to_future
from twisted.internet.defer import DeferredSemaphore
from twisted.python import failure

from .. import _scrapy_private
from .._extract.lists.ranking import Options
from .._html import compiled
from .._network.refusal import Interrupted
from .._network.waiting import let_others_run
from .._report.command import Commands
from .._storage.entry import Entry, Fetch, StoreError
from .._storage.store import partial_folder
from . import opening
from .defaults import apply_defaults, check_settings, has_cookies
from .dispatch import Dispatcher
from .ending import write_report_and_sheet
from .extras import run_command, write_extras
from .failed_starts import report_failed_starts
from .feeds import FeedCheck
from .frontier import Step
from .login_check import forget_refusals
from .recent import RecentReplies
from .replies import Failure, Reply, reply_of
from .requests import Requests
from .starts import roots_of, start_entry
from .summary import Summary

_POLL = 0.03


class GallerySpider(Spider):
    name = "gallery"

    @classmethod
    def from_crawler(cls, crawler: Crawler, *args: Any, **kwargs: Any) -> "GallerySpider":
        apply_defaults(crawler.settings)
        spider = super().from_crawler(crawler, *args)
        spider._open(**kwargs)
        crawler.signals.connect(spider._engine_stopped, signals.engine_stopped)
        return spider

    def _open(
        self,
        url: str | Iterable[str] | None = None,
        urls_file: str | Path | None = None,
        download: str | bool = True,
        resolve: str | bool = False,
        strategy: str | None = None,
        threshold: str | float | None = None,
        example: str | None = None,
        **others: Any,
    ) -> None:
        vars(self).update(others)  # as on any spider, for feed URIs and the like
        settings = self.crawler.settings
        check_settings(settings)
        choices = {"strategy": strategy, "threshold": threshold, "example": example}
        options = Options.from_settings(settings).but(**choices)
        in_use = {"GALLERY_COOKIES"} if has_cookies(settings) else set()
        in_use |= {"GALLERY_BROWSER"} if settings.getbool("GALLERY_BROWSER") else set()
        self.summary = Summary(self.crawler, in_use | ({"example"} if example else set()))
        urls = opening.start_urls(settings, url, urls_file)
        opening.prepare_network(self, urls, self.summary.remark)
        commands = Commands(settings, choices, has_login=bool(vars(self)["_logins"]))
        self._feeds = FeedCheck(self.crawler)
        modes = opening.switch("download", download), opening.switch("resolve", resolve)
        self.frontier = opening.open_frontier(self.crawler, self.start_urls, *modes, self.summary)
        location = self.frontier.store.location if self.frontier.store else None
        self._commands = {url: commands.for_start(url, location) for url in self.start_urls}
        self._spool_folder = partial_folder(self.frontier.store) if self.frontier.store else None
        self._direct_requests = DeferredSemaphore(settings.getint("CONCURRENT_REQUESTS") or 100)
        self._recent = RecentReplies(self._ask, self._spool_folder)
        self._dispatcher = Dispatcher(self.crawler, self.frontier, options, self._recent)
        self._types, self._turns = self.frontier.types, self.frontier.run.turns

    @cached_property
    def _requests(self) -> Requests:
        """Made on first use, when add-ons have had their say."""
        return Requests(self.settings, self.parse, self.failed, self.frontier.run.is_shared)

    @property
    def is_probing(self) -> bool:
        return self._dispatcher.is_probing

    @property
    def open_requests(self) -> int:
        return _scrapy_private.open_requests(self.crawler) + len(self._direct_requests.waiting)

    async def start(self) -> AsyncIterator[Any]:
        """Start the crawl, then stay to take up loose ends whenever it runs dry."""
        frontier, run, engine = self.frontier, self.frontier.run, self.crawler.engine
        try:
            if trouble := _scrapy_private.trouble_for_the_spider(self.crawler):
                raise StoreError(trouble)
            for url in self.start_urls:
                steps = await frontier.admit([start_entry(url)], "start")
                async for output in self._outputs(self._dispatcher.carry_on(steps)):
                    yield output
            if frontier.store:  # while the first answers are awaited
                await run_in_thread(compiled, "contact_sheet.html")
            while not self.summary.fatal:
                await sleep(_POLL)
                if engine.needs_backout() or (scheduler := engine.scheduler) is None:
                    continue
                if scheduler.has_pending_requests():
                    # An idle engine looks at its queue only every few seconds.
                    if run.is_shared and (request := scheduler.next_request()):
                        yield request.replace(dont_filter=True)
                elif _scrapy_private.is_idle(self.crawler) and run.may_wrap_up():
                    async for output in self._outputs(
                        self._dispatcher.take_up_loose_ends(self.start_urls)
                    ):
                        yield output
                if run.is_finished():
                    break
        except StoreError as error:
            self.stop(error)

    async def parse(self, response: Response, **kwargs: Any) -> AsyncIterator[Any]:
        reply = await reply_of(response, self._types)
        if isinstance(reply, Response):
            await sleep(0.002)  # the connection that this page freed gets its next request first
        async for output in self._receive(response.meta["gallery_fetch"], reply):
            yield output

    async def failed(self, failure: failure.Failure) -> AsyncIterator[Any]:
        fetch: Fetch = failure.request.meta["gallery_fetch"]  # type: ignore[attr-defined]
        assert failure.value
        if isinstance(failure.value, StoreError):
            self.stop(failure.value)
        if isinstance(failure.value, (StoreError, Interrupted)):
            return
        async for output in self._receive(fetch, Failure.of(failure.value)):
            yield output

    def _receive(self, fetch: Fetch, reply: Reply) -> AsyncIterator[Any]:
        return self._outputs(self._dispatcher.receive(fetch, self._recent.note(fetch, reply)))

    async def _ask(self, fetch: Fetch) -> Reply:
        # The engine holds only the scheduler's requests to CONCURRENT_REQUESTS.
        await maybe_deferred_to_future(self._direct_requests.acquire())
        try:
            if _scrapy_private.is_closing(self.crawler):
                raise Interrupted
            response = await self.crawler.engine.download_async(self._requests.make(fetch))
        except (StoreError, Interrupted):
            raise
        except Exception as error:
            return Failure.of(error)
        finally:
            self._direct_requests.release()
        return await reply_of(response, self._types)

    async def _outputs(self, outputs: AsyncIterator[Step]) -> AsyncIterator[Any]:
        count = 0
        try:
            async for output in outputs:
                if isinstance(output, Entry):
                    yield output.record()
                elif isinstance(request := self._request_or_reply(output), Request):
                    yield request
                else:
                    async for instead in self._receive(output, request):
                        yield instead
                if (count := count + 1) % 200 == 0:
                    await let_others_run(self.crawler)
        except Interrupted:
            return
        except StoreError as error:
            self.stop(error)

    def _request_or_reply(self, fetch: Fetch) -> Request | Reply:
        try:
            return self._recent.recall(fetch) or self._requests.make(fetch, is_final=True)
        except ValueError as error:
            return Failure.of(error)

    def stop(self, error: StoreError) -> None:
        if not self.summary.fatal:
            self.summary.fatal = str(error)
            deferred_from_coro(self.crawler.engine.close_spider_async(reason="store_error"))

    async def closed(self, reason: str) -> None:
        frontier, summary = self.frontier, self.summary
        try:
            await self._finish_files()
            entries = list(map(_without_variants, frontier.ledger.entries()))
            report_failed_starts(frontier, entries, self.start_urls)
            if frontier.resolves:
                await write_report_and_sheet(
                    frontier, entries, self._commands, lambda: self.crawler.crawling
                )
        except StoreError as error:
            summary.fatal = summary.fatal or str(error)
        finally:
            if frontier.thumbnails:
                frontier.thumbnails.stop()
            self._recent.close()
            frontier.run.close()
            frontier.ledger.close()
        report = self.logger.error if summary.fatal else self.logger.info
        if not summary.fatal and (summary.failures or not summary.successes):
            report = self.logger.warning
        report("%s", "\n".join(summary.lines(frontier.store.location if frontier.store else None)))

    async def _finish_files(self) -> None:
        """Write the links and the archives and run the user's command, once for all workers."""
        frontier, run = self.frontier, self.frontier.run
        try:
            is_due = frontier.store and not self.summary.fatal and run.is_finished()
            if is_due and run.count("extras", 1) == 1:
                roots = roots_of(frontier.ledger, self.start_urls)
                forget_refusals(frontier, roots)
                write_extras(self.settings, frontier, roots)
                await run_command(self.settings, frontier, roots, lambda: self.crawler.crawling)
        except StoreError as error:
            self.summary.fatal = str(error)

    def _engine_stopped(self) -> None:
        if not self.summary.fatal and (trouble := self._feeds.trouble()):
            self.summary.fatal = trouble
            self.logger.error("%s", trouble)
        if self.summary.fatal:
            _scrapy_private.fail_the_command(self.crawler)


def _without_variants(entry: Entry) -> Entry:
    """Return an entry less its variants, which the closing work does not need, to spare memory."""
    entry.variants = ()
    return entry
