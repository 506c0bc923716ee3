"""The `gallery` spider: turns the walker's steps into requests and feed items."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from scrapy import Request, Spider, signals
from scrapy.crawler import Crawler
from scrapy.http import Response
from scrapy.spidermiddlewares.httperror import HttpError
from scrapy.utils.asyncio import sleep
from scrapy.utils.defer import deferred_from_coro
from twisted.python.failure import Failure

from .._ranking.ranking import Options
from .._storage.contact_sheet import write_contact_sheet
from .._storage.entry import Entry, StoreError
from .._storage.names import gallery_folder
from . import opening, reasons
from .books import Fetch, Step
from .defaults import apply_defaults, check_settings
from .summary import Summary
from .visit import Album
from .walker import AlbumLinks, Walker

_POLL = 0.03
_GONE = (401, 403, 404, 410)


class GallerySpider(Spider):
    name = "gallery"

    @classmethod
    def from_crawler(cls, crawler: Crawler, *args: Any, **kwargs: Any) -> "GallerySpider":
        apply_defaults(crawler.settings)
        spider = super().from_crawler(crawler, *args)
        try:
            spider._open(**kwargs)
        except (ValueError, StoreError) as error:
            spider.logger.error("%s", error)
            _forgo_traceback()
            raise
        crawler.signals.connect(spider._engine_stopped, signals.engine_stopped)
        return spider

    def _open(
        self,
        url: str | Iterable[str] | None = None,
        urls_file: str | Path | None = None,
        download: str | bool = True,
        strategy: str | None = None,
        threshold: str | float | None = None,
        example: str | None = None,
        **others: Any,
    ) -> None:
        vars(self).update(others)  # as on any spider, for feed URIs and the like
        settings = self.crawler.settings
        check_settings(settings)
        options = Options.from_settings(settings).but(
            strategy=strategy, threshold=threshold, example=example
        )
        opening.prepare_network(self, opening.start_urls(settings, url, urls_file))
        self._extra_schemes = opening.extra_schemes(settings)
        self.summary = Summary(self.crawler)
        downloads = opening.switch("download", download)
        self.books = opening.open_books(self.crawler, self.start_urls, downloads, self.summary)
        self._walker = Walker(settings, self.books, options)

    @cached_property
    def _longest_url(self) -> int:
        """Read on first use, when add-ons have had their say."""
        return self.settings.getint("URLLENGTH_LIMIT")

    @cached_property
    def _sends_referer(self) -> bool:
        return self.settings.getbool("REFERER_ENABLED")

    async def start(self) -> AsyncIterator[Any]:
        """Start the crawl, then stay to take up loose ends whenever it runs dry."""
        run, engine = self.books.run, self.crawler.engine
        try:
            for url in self.start_urls:
                root = Entry(url, url, is_index=True, gallery=url, folder=gallery_folder(url))
                for output in self._outputs((await self.books.admit([root], "start"))[1]):
                    yield output
            while not self.summary.fatal:
                await sleep(_POLL)
                if engine.needs_backout() or (scheduler := engine.scheduler) is None:
                    continue
                if scheduler.has_pending_requests():
                    # An idle engine looks at its queue only every few seconds.
                    if run.is_shared and (request := scheduler.next_request()):
                        yield request.replace(dont_filter=True)
                elif self._is_idle() and run.may_wrap_up():
                    for output in self._outputs(await self.books.wrap_up(self.start_urls)):
                        yield output
                if run.is_finished():
                    break
        except StoreError as error:
            self._stop(error)

    def _is_idle(self) -> bool:
        engine = self.crawler.engine
        return not engine.downloader.active and bool(
            engine.scraper.slot and engine.scraper.slot.is_idle()
        )

    async def parse(self, response: Response, **kwargs: Any) -> AsyncIterator[Any]:
        fetch: Fetch = response.meta["gallery_fetch"]
        try:
            found = await self._walker.read(response, fetch)
        except StoreError as error:
            self._stop(error)
            return
        if isinstance(found, Album):
            album = found
            yield AlbumLinks(
                response.url, response, _album=album,
                _output=lambda: self._entering(self._walker.enter(album, response, fetch)),
            )  # fmt: skip
        else:
            for output in self._outputs(found):
                yield output

    async def _entering(self, steps: Awaitable[list[Step]]) -> AsyncIterator[Any]:
        try:
            for count, output in enumerate(self._outputs(await steps), 1):
                yield output
                if count % 200 == 0:
                    await sleep(0)  # let downloads go on under a huge page
        except StoreError as error:
            self._stop(error)

    def failed(self, failure: Failure) -> Iterator[Any]:
        fetch: Fetch = failure.request.meta["gallery_fetch"]  # type: ignore[attr-defined]
        error = failure.value
        assert error
        gone = isinstance(error, HttpError) and error.response.status in _GONE
        try:
            yield from self._outputs(self._walker.fail(fetch, reasons.reason_for(error), gone))
        except StoreError as store_error:
            self._stop(store_error)

    def _outputs(self, steps: Iterable[Step]) -> Iterator[Any]:
        for step in steps:
            if isinstance(step, Entry):
                yield step.record()
                continue
            try:
                yield self._request(step)
            except ValueError as error:
                yield from self._outputs(self._walker.fail(step, f"bad URL: {error}"))

    def _request(self, fetch: Fetch) -> Request:
        if 0 < self._longest_url < len(fetch.url):
            raise ValueError("longer than URLLENGTH_LIMIT")
        entry = fetch.entry
        onward = fetch.url != entry.url or fetch.picture
        meta = {
            "gallery_fetch": fetch,
            "gallery_sources": [page for page in (entry.page, fetch.page) if page],
            "gallery_schemes": self._extra_schemes,
            "gallery_render": not fetch.picture,
            "depth_reset": onward,  # an item's picture is no further step of the crawl
        }
        # No response stands behind a request that is taken up again, to lend it a Referer.
        headers = {"Referer": fetch.page} if fetch.page and self._sends_referer else None
        return Request(
            fetch.url,
            self.parse,
            errback=self.failed,
            headers=headers,
            meta=meta,
            priority=2 if entry.is_index else int(onward),
            dont_filter=not self.books.run.is_shared,
        )

    def _stop(self, error: StoreError) -> None:
        if not self.summary.fatal:
            self.summary.fatal = str(error)
            deferred_from_coro(self.crawler.engine.close_spider_async(reason="store_error"))

    def closed(self, reason: str) -> None:
        books, summary = self.books, self.summary
        try:
            if books.store and not summary.fatal:
                write_contact_sheet(books.store, books.ledger.entries())
        except StoreError as error:
            summary.fatal = str(error)
        finally:
            books.run.close()
            books.ledger.close()
        report = self.logger.error if summary.fatal else self.logger.info
        if not summary.fatal and (summary.failures or not summary.successes):
            report = self.logger.warning
        report("%s", "\n".join(summary.lines(books.store.location if books.store else None)))

    def _engine_stopped(self) -> None:
        if self.summary.fatal:
            self.crawler.spider = None  # the one sign on which `scrapy crawl` exits non-zero


def _forgo_traceback() -> None:
    """`scrapy crawl` never looks at its task's exception, so asyncio would log it all again."""
    with suppress(RuntimeError):
        if task := asyncio.current_task():
            task.add_done_callback(lambda done: done.cancelled() or done.exception())
