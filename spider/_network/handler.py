"""The gallery spider's download handler: the host's turn, the rate, silence and resuming."""

import time
from collections.abc import Awaitable, Callable
from functools import cached_property
from inspect import iscoroutinefunction
from typing import Any

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.exceptions import DownloadFailedError, DownloadTimeoutError, NotConfigured
from scrapy.http import Headers, Response
from scrapy.settings import SETTINGS_PRIORITIES, BaseSettings
from scrapy.utils.asyncio import create_looping_call
from scrapy.utils.defer import deferred_from_coro, ensure_awaitable, maybe_deferred_to_future
from scrapy.utils.httpobj import urlparse_cached
from scrapy.utils.misc import build_from_crawler, load_object
from twisted.internet.defer import Deferred

from .. import _scrapy_private
from .._files.file_types import FileTypes
from .._page.urls import names_media
from .._proxies import needs_httpx
from .hosts import Hosts
from .rate import Pace
from .refusal import Interrupted
from .transfer import SizeLimits, Transfer
from .waiting import pause

_WITH_HOSTS = ("http", "https", "ftp")
_TICK = 0.1
_GRACE = 1.0  # seconds that a download under way has to end in, once the crawl is closing
# In place of the inner handler's own limits, which know nothing of a spool or of a steady body.
_LIFTED = {"download_timeout": 7 * 86_400, "download_maxsize": 0, "download_fail_on_dataloss": True}


class HandlerAddon:
    """Puts our handler around each one that the settings select. It is the last add-on."""

    def update_settings(self, settings: BaseSettings) -> None:
        handlers = settings["DOWNLOAD_HANDLERS"]
        for scheme in _WITH_HOSTS:
            if settings.getwithbase("DOWNLOAD_HANDLERS").get(scheme):
                fields = {"scheme": scheme, "chosen": handlers.get(scheme)}
                ours = type(DownloadHandler.__name__, (DownloadHandler,), fields)
                handlers.set(
                    scheme, ours, max(handlers.maxpriority(), SETTINGS_PRIORITIES["spider"])
                )


class _Inner:
    """A handler that speaks the protocol. Scrapy's own are made to stream."""

    def __init__(self, crawler: Crawler, path: Any, transfers: dict[Request, Transfer]) -> None:
        chosen = load_object(path)
        streaming = _scrapy_private.streaming(chosen, transfers.get)
        self._crawler, self.can_stream = crawler, streaming is not None
        self._handler = build_from_crawler(streaming or chosen, crawler)

    def download(self, request: Request) -> Awaitable[Response]:
        method: Callable[..., Awaitable[Response]] = self._handler.download_request
        if iscoroutinefunction(method):
            return method(request)
        return ensure_awaitable(method(request, self._crawler.spider))  # of the older kind

    async def close(self) -> None:
        if hasattr(self._handler, "close"):
            await ensure_awaitable(self._handler.close())


class DownloadHandler:
    """Makes the downloads of one scheme, through the handler that was `chosen` for it."""

    lazy = False  # the browser's handler has to hear that the engine starts
    scheme: str
    chosen: Any  # by the project, or else None

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._transfers: dict[Request, Transfer] = {}
        self._watched: dict[Request, tuple[Deferred[Response], float]] = {}
        self._cancelled: dict[Request, Exception] = {}
        self._closing_since = 0.0
        # Without a reactor, Scrapy picks its own only after the add-ons have run.
        self.chosen = self.chosen or crawler.settings["DOWNLOAD_HANDLERS_BASE"][self.scheme]
        if not self.chosen:
            raise NotConfigured(f"no handler for {self.scheme}")
        self._inner = {self.chosen: _Inner(crawler, self.chosen, self._transfers)}
        self._watch = create_looping_call(self._look_for_silence)
        crawler.signals.connect(self._on_headers, signals.headers_received)
        crawler.signals.connect(self._on_bytes, signals.bytes_received)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "DownloadHandler":
        return cls(crawler)

    async def close(self) -> None:
        if self._watch.running:
            self._watch.stop()
        for inner in self._inner.values():
            await inner.close()

    @cached_property
    def _hosts(self) -> Hosts:
        hosts = self._crawler.get_extension(Hosts)
        assert hosts
        return hosts

    @cached_property
    def _limits(self) -> SizeLimits:
        settings = self._crawler.settings
        is_own = (settings.getpriority("DOWNLOAD_MAXSIZE") or 0) > SETTINGS_PRIORITIES["addon"]
        return SizeLimits(
            settings.getint("DOWNLOAD_MAXSIZE"),
            settings.getint("DOWNLOAD_MAXSIZE" if is_own else "GALLERY_MAX_FILM_SIZE"),
            FileTypes(settings),
            getattr(self._crawler.spider, "_spool_folder", None),
        )

    def _on_headers(self, headers: Headers, body_length: object, request: Request) -> None:
        if transfer := self._transfers.get(request):
            transfer.on_headers(headers, body_length)

    def _on_bytes(self, data: bytes, request: Request) -> None:
        if transfer := self._transfers.get(request):
            transfer.on_bytes(data)

    async def download_request(self, request: Request) -> Response:
        if not self._watch.running:
            self._watch.start(_TICK)
        if request.meta.get("playwright"):
            if _scrapy_private.is_closing(self._crawler):
                raise Interrupted
            return await self._inner[self.chosen].download(request)
        inner = self._inner_for(request)
        transfer = Transfer(self._crawler, request, self._limits, inner.can_stream)
        self._transfers[request] = transfer
        try:
            return await transfer.run(lambda: self._in_turn(request, inner))
        finally:
            del self._transfers[request]

    def _inner_for(self, request: Request) -> _Inner:
        needs_other = needs_httpx(urlparse_cached(request).scheme, str(request.meta.get("proxy")))
        path = _scrapy_private.HTTPX_HANDLER if needs_other else self.chosen
        if path not in self._inner:
            self._inner[path] = _Inner(self._crawler, path, self._transfers)
        return self._inner[path]

    async def _in_turn(self, request: Request, inner: _Inner) -> Response:
        host, transfer, rate = self._hosts.of(request), self._transfers[request], self._hosts.rate
        async with host.turn():
            if rate:
                is_file = names_media(request.url) or request.headers.get("Accept") == b"*/*"
                transfer.pace = Pace(rate, is_file)
                await pause(self._crawler, transfer.pace.begin())
            sent_at = transfer.heard_at = time.monotonic()
            try:
                response = await self._while_heard(request, inner)
            except (DownloadFailedError, DownloadTimeoutError):
                host.note(None, sent_at, None)
                raise
            is_timed = not request.meta.get("dont_obey_robotstxt")
            host.note(response, sent_at, request.meta.get("download_latency") if is_timed else None)
            if transfer.pace:
                transfer.pace.end(len(response.body))
            return response

    async def _while_heard(self, request: Request, inner: _Inner) -> Response:
        meta = request.meta
        own = {name: meta[name] for name in _LIFTED if name in meta}
        meta.update(_LIFTED)
        pending = deferred_from_coro(inner.download(request))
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
