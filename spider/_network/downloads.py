"""What happens around each call of a download handler: the host's turn, silence and resuming."""

import time
from collections.abc import Awaitable, Callable
from typing import Any

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.exceptions import DownloadFailedError, DownloadTimeoutError
from scrapy.http import Headers, Response
from scrapy.robotstxt import RobotParser
from scrapy.settings import SETTINGS_PRIORITIES
from scrapy.utils.asyncio import create_looping_call
from scrapy.utils.defer import deferred_from_coro, maybe_deferred_to_future
from scrapy.utils.httpobj import urlparse_cached
from twisted.internet.defer import Deferred

from .. import _scrapy_private
from .._files.file_types import FileTypes
from .._proxies import needs_httpx
from .hosts import Host
from .rate import RateLimit, rate_of
from .refusal import Interrupted
from .transfer import SizeLimits, Transfer
from .turns import LocalTurns, Turns
from .waiting import pause

Download = Callable[[Request], Awaitable[Response]]
_TICK = 0.1
_GRACE = 1.0  # seconds that a download under way has to end in, once the crawl is closing
# In place of the handler's own limits, which know nothing of a spool or of a steady body.
_LIFTED = {"download_timeout": 7 * 86_400, "download_maxsize": 0, "download_fail_on_dataloss": True}


class Downloads:
    """An extension, as a middleware sees a request before its slot's delay and not as it leaves."""

    def __init__(self, crawler: Crawler) -> None:
        self._crawler, settings = crawler, crawler.settings
        self._hosts: dict[str, Host] = {}
        self._transfers: dict[Request, Transfer] = {}
        self._watched: dict[Request, tuple[Deferred[Response], float]] = {}
        self._cancelled: dict[Request, Exception] = {}
        self._closing_since = 0.0
        self._httpx_handler: Any = None
        self._rate: RateLimit | None = None
        self._turns: Turns = getattr(crawler.spider, "_turns", None) or LocalTurns()
        self._watch = create_looping_call(self._look_for_silence)
        is_own = (settings.getpriority("DOWNLOAD_MAXSIZE") or 0) > SETTINGS_PRIORITIES["addon"]
        self._limits = SizeLimits(
            settings.getint("DOWNLOAD_MAXSIZE"),
            settings.getint("DOWNLOAD_MAXSIZE" if is_own else "GALLERY_MAX_FILM_SIZE"),
            FileTypes(settings),
            getattr(crawler.spider, "_spool_folder", None),
        )
        crawler.signals.connect(self._open, signals.spider_opened)
        crawler.signals.connect(self._close, signals.spider_closed)
        crawler.signals.connect(self._note_crawl_delay, signals.robots_parsed)
        crawler.signals.connect(self._on_headers, signals.headers_received)
        crawler.signals.connect(self._on_bytes, signals.bytes_received)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "Downloads":
        return cls(crawler)

    def _open(self) -> None:
        _scrapy_private.wrap_download_handlers(self._crawler, self._download)
        _scrapy_private.watch_body_buffers()
        if rate := rate_of(self._crawler.settings):
            self._rate = RateLimit(rate, self._turns.book)
        self._watch.start(_TICK)

    async def _close(self) -> None:
        if self._watch.running:
            self._watch.stop()
        if self._httpx_handler:
            await self._httpx_handler.close()

    def _host(self, request: Request) -> Host:
        name, settings = urlparse_cached(request).hostname or "", self._crawler.settings
        if name not in self._hosts:
            own = settings.getdict("DOWNLOAD_SLOTS").get(name, {})
            most = own.get("concurrency", settings.getint("CONCURRENT_REQUESTS_PER_DOMAIN"))
            # Either value of the user's is their word on throttling.
            is_throttled = not settings.getpriority("AUTOTHROTTLE_ENABLED")
            self._hosts[name] = Host(self._crawler, name, most or 1000, is_throttled, self._turns)
        return self._hosts[name]

    def _note_crawl_delay(self, robotparser: RobotParser, request: Request) -> None:
        settings = self._crawler.settings
        delay = robotparser.crawl_delay(settings["ROBOTSTXT_USER_AGENT"] or settings["USER_AGENT"])
        host = self._host(request)
        host.crawl_delay = max(host.crawl_delay, delay or 0)

    def _on_headers(self, headers: Headers, body_length: object, request: Request) -> None:
        if transfer := self._transfers.get(request):
            transfer.on_headers(headers, body_length)

    def _on_bytes(self, data: bytes, request: Request) -> None:
        if transfer := self._transfers.get(request):
            transfer.on_bytes(data)
            if self._rate:
                transfer.heard_at += self._rate.on_bytes(len(data))

    async def wait_for_turn(self, request: Request) -> None:
        """Wait until the host may get a request that the browser is about to send."""
        async with self._host(request).turn():
            return

    async def _download(self, request: Request, download: Download) -> Response:
        if request.meta.get("playwright"):
            if _scrapy_private.is_closing(self._crawler):
                raise Interrupted
            return await download(request)
        if needs_httpx(urlparse_cached(request).scheme, str(request.meta.get("proxy"))):
            self._httpx_handler = self._httpx_handler or _scrapy_private.httpx_handler(
                self._crawler
            )
            download = self._httpx_handler.download_request
        transfer = self._transfers[request] = Transfer(self._crawler, request, self._limits)
        try:
            return await transfer.run(lambda: self._in_turn(request, download))
        finally:
            del self._transfers[request]

    async def _in_turn(self, request: Request, download: Download) -> Response:
        host = self._host(request)
        async with host.turn():
            sent_at = self._transfers[request].heard_at = time.monotonic()
            try:
                response = await self._while_heard(request, download)
            except (DownloadFailedError, DownloadTimeoutError):
                host.note(None, sent_at, None)
                raise
            is_timed = not request.meta.get("dont_obey_robotstxt")
            host.note(response, sent_at, request.meta.get("download_latency") if is_timed else None)
            if self._rate:
                await pause(self._crawler, self._transfers[request].heard_at - time.monotonic())
            return response

    async def _while_heard(self, request: Request, download: Download) -> Response:
        meta = request.meta
        own = {name: meta[name] for name in _LIFTED if name in meta}
        meta.update(_LIFTED)
        pending = deferred_from_coro(download(request))
        self._watched[request] = pending, own.get("download_timeout") or float("inf")
        try:
            return await maybe_deferred_to_future(pending)
        except BaseException:
            if cause := self._cancelled.pop(request, None):
                raise cause from None
            raise
        finally:
            self._watched.pop(request, None)
            for name in _LIFTED:
                del meta[name]
            meta.update(own)

    def _look_for_silence(self) -> None:
        now = time.monotonic()
        if _scrapy_private.is_closing(self._crawler):
            self._closing_since = self._closing_since or now
            _scrapy_private.drop_delays(self._crawler)
        for request, (pending, timeout) in list(self._watched.items()):
            if 0 < self._closing_since < now - _GRACE:
                self._cancelled[request] = Interrupted()
            elif now - self._transfers[request].heard_at > timeout:
                self._cancelled[request] = DownloadTimeoutError(
                    f"nothing came for {timeout} seconds"
                )
            else:
                continue
            del self._watched[request]
            pending.cancel()
