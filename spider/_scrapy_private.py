"""Uses of what Scrapy does not promise to keep. A crawl checks for them at its start.

All of them work on one crawl's own objects or in subclasses, so no other spider is touched.
"""

from collections.abc import Callable, Iterable, Sized
from contextlib import suppress
from functools import partial
from http.cookiejar import Cookie
from importlib import import_module
from importlib.util import find_spec
from io import BytesIO
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Protocol

import scrapy
from scrapy import Request, Spider, signals
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares import cookies
from scrapy.http import Response
from scrapy.http.cookies import CookieJar
from scrapy.settings import BaseSettings
from scrapy.utils.defer import maybe_deferred_to_future

if TYPE_CHECKING:
    from scrapy.commands import ScrapyCommand

_HANDLERS = "scrapy.core.downloader.handlers"
_OF_THE_PIPELINE = ("scraper.spidermw.middlewares",)
_OF_THE_SPIDER = (
    "_slot.closing",
    "downloader.active",
    "downloader.slots",
    "downloader._process_queue",
    "scraper.slot.is_idle",
    "scraper.start_itemproc_async",
)
_IN_MODULES = {
    f"{_HANDLERS}.http11": ("_ScrapyAgent._cb_bodyready", "_ResponseReader"),
    f"{_HANDLERS}._base_streaming": ("BaseStreamingDownloadHandler._read_response",),
    "scrapy.utils._download_handlers": ("check_stop_download", "make_response"),
    cookies.__name__: ("CookiesMiddleware._process_cookies",),
}
HTTPX_HANDLER = f"{_HANDLERS}._httpx.HttpxDownloadHandler"


def trouble_for_the_pipeline(crawler: Crawler) -> str:
    return _trouble([name for name in _OF_THE_PIPELINE if not _has(crawler.engine, name)])


def trouble_for_the_spider(crawler: Crawler) -> str:
    missing = [name for name in _OF_THE_SPIDER if not _has(crawler.engine, name)]
    return _trouble(missing + _missing_in_modules())


def _missing_in_modules() -> list[str]:
    missing = []
    for path, names in _IN_MODULES.items():
        module = import_module(path) if find_spec(path) else None
        missing += [f"{path}.{name}" for name in names if not _has(module, name)]
    return missing


def _has(holder: object, name: str) -> bool:
    try:
        attrgetter(name)(holder)
    except AttributeError:
        return False
    return True


def _trouble(missing: list[str]) -> str:
    if not missing:
        return ""
    return (
        f"Scrapy {scrapy.__version__} lacks {', '.join(missing)}, which scrapy-gallery uses; "
        "upgrade scrapy-gallery, or go back to the Scrapy that its README names"
    )


def is_idle(crawler: Crawler) -> bool:
    """Return whether nothing is being downloaded or scraped, though `start()` is still running."""
    engine = crawler.engine
    return not engine.downloader.active and bool(
        engine.scraper.slot and engine.scraper.slot.is_idle()
    )


def is_downloading(crawler: Crawler) -> bool:
    """Return whether any request is in the downloader."""
    return bool(crawler.engine.downloader.active)


def crawler_for(command: "ScrapyCommand", spider: type[Spider]) -> Crawler:
    """Return a command's crawler, which warns as `scrapy crawl` does if its feeds go unused."""
    assert command.crawler_process
    return getattr(command, "_create_crawler", command.crawler_process.create_crawler)(spider)


def open_requests(crawler: Crawler) -> int:
    """Return how many requests are queued or under way."""
    scheduler = crawler.engine.scheduler
    queued = len(scheduler) if isinstance(scheduler, Sized) else 0
    return queued + len(crawler.engine.downloader.active)


def spider_middlewares(crawler: Crawler) -> tuple[Any, ...]:
    return crawler.engine.scraper.spidermw.middlewares


async def process_item(crawler: Crawler, item: Any, response: Response) -> None:
    """Send an item through the pipelines, as if a callback had yielded it."""
    scraper = crawler.engine.scraper
    if hasattr(scraper, "start_itemproc_async"):
        await scraper.start_itemproc_async(item, response=response)
    else:
        await maybe_deferred_to_future(scraper.start_itemproc(item, response=response))


def fail_the_command(crawler: Crawler) -> None:
    """Give the one sign on which `scrapy crawl` exits non-zero."""
    crawler.spider = None


def is_closing(crawler: Crawler) -> bool:
    slot = crawler.engine._slot
    return slot is None or slot.closing is not None


def drop_delays(crawler: Crawler) -> None:
    """Let what is queued in the downloader's slots go on at once."""
    downloader = crawler.engine.downloader
    for slot in list(downloader.slots.values()):
        slot.delay = 0
        slot.close()
        downloader._process_queue(slot)


def cookie_jar(crawler: Crawler) -> CookieJar | None:
    middleware = crawler.get_downloader_middleware(cookies.CookiesMiddleware)
    return middleware.jars[None] if middleware else None


def filter_cookies(crawler: Crawler, may_be_set: Callable[[Cookie, Request], bool]) -> None:
    """Put a check of new cookies in the place of the one that this crawl's middleware has."""

    def process(new: Iterable[Cookie], *, jar: CookieJar, request: Request) -> None:
        for cookie in new:
            if may_be_set(cookie, request):
                jar.set_cookie_if_ok(cookie, request)

    if middleware := crawler.get_downloader_middleware(cookies.CookiesMiddleware):
        vars(middleware)["_process_cookies"] = process


def skip_extension(settings: BaseSettings, path: str) -> None:
    """Remove one of Scrapy's extensions, as one that is merely set to None is still imported."""
    settings["EXTENSIONS_BASE"].attributes.pop(path, None)


class Flow(Protocol):
    """What a streaming handler asks while a body comes. Scrapy's signals still carry the bytes."""

    @property
    def is_on_disk(self) -> bool:
        """Whether the body is kept elsewhere, so that the handler need not gather it."""

    def on_socket(self, socket: Any) -> None:
        """Note the socket on which the body is about to come."""

    def rest_after(self, count: int) -> float:
        """Return how many seconds to read nothing, after so many bytes."""


def streaming(handler: type[Any], flow_of: Callable[[Request], Flow | None]) -> type[Any] | None:
    """Return a subclass of a download handler that follows a `Flow`, or None if there can be none.

    Scrapy's handlers gather each body in memory, and read as fast as it comes.
    """
    if _missing_in_modules():
        return None  # the spider says so, and stops
    usual = import_module(f"{_HANDLERS}.http11").HTTP11DownloadHandler
    if issubclass(handler, usual):
        ours = _streaming_with_twisted(flow_of)
        return ours if handler is usual else type(handler.__name__, (handler, ours), {})
    if hasattr(handler, "_iter_body_chunks"):  # as the one for httpx
        return _streaming_with_asyncio(handler, flow_of)
    return None


def _streaming_with_twisted(flow_of: Callable[[Request], Flow | None]) -> type[Any]:
    from scrapy.core.downloader.handlers import http11
    from scrapy.utils._download_handlers import wrap_twisted_exceptions

    class Agent(http11._ScrapyAgent):
        def _cb_bodyready(self, txresponse: Any, request: Request) -> Any:
            result = super()._cb_bodyready(txresponse, request)
            reader = getattr(txresponse, "_bodyProtocol", None)
            if reader and (flow := flow_of(request)):
                reader._bodybuf = _Body(flow, reader.transport, reader._bodybuf.getvalue())
            return result

    class Handler(http11.HTTP11DownloadHandler):
        async def download_request(self, request: Request) -> Response:
            agent = Agent(
                contextFactory=self._contextFactory,
                bindAddress=self._bind_address,
                pool=self._pool,
                warnsize=self._default_warnsize,
                crawler=self._crawler,
                tls_verbose_logging=self._tls_verbose_logging,
            )
            with wrap_twisted_exceptions():
                return await maybe_deferred_to_future(agent.download_request(request))

    return Handler


class _Body(BytesIO):
    """The buffer of one of Twisted's downloads, which lets its connection rest."""

    def __init__(self, flow: Flow, transport: Any, so_far: bytes) -> None:
        super().__init__()
        self._flow, self._transport = flow, transport
        self._waking: Any = None
        with suppress(AttributeError):
            flow.on_socket(transport._producer.socket)
        self.write(so_far)

    def write(self, data: Any, /) -> int:
        if rest := self._flow.rest_after(len(data)):
            from scrapy.utils.asyncio import call_later

            # One read may bring many pieces, and only the last one's rest may end the pause.
            if self._waking:
                self._waking.cancel()
            self._transport.pauseProducing()
            self._waking = call_later(rest, self._transport.resumeProducing)
        return len(data) if self._flow.is_on_disk else super().write(data)


def _streaming_with_asyncio(
    handler: type[Any], flow_of: Callable[[Request], Flow | None]
) -> type[Any]:
    from scrapy.exceptions import ResponseDataLossError
    from scrapy.utils._download_handlers import check_stop_download, make_response
    from scrapy.utils.asyncio import sleep

    class Handler(handler):  # type: ignore[misc]
        async def _read_response(self, answer: Any, request: Request) -> Any:
            if not (flow := flow_of(request)):
                return await super()._read_response(answer, request)
            with suppress(AttributeError, KeyError):
                is_httpx = hasattr(answer, "extensions")  # and else aiohttp
                stream = (
                    answer.extensions["network_stream"] if is_httpx else answer.connection.transport
                )
                flow.on_socket(stream.get_extra_info("socket"))
            headers, body = self._extract_headers(answer), BytesIO()
            known = self._build_base_response_args(answer, request, headers)
            length = int(stated) if (stated := headers.get("Content-Length")) else None
            tell = partial(check_stop_download, crawler=self.crawler, request=request)
            stop = tell(signals.headers_received, headers=headers, body_length=length)
            chunks = aiter(self._iter_body_chunks(answer))
            try:
                while not stop and (chunk := await anext(chunks, None)) is not None:
                    body.write(b"" if flow.is_on_disk else chunk)
                    stop = tell(signals.bytes_received, data=chunk)
                    if rest := flow.rest_after(len(chunk)):
                        await sleep(rest)
            except Exception as error:
                if self._is_dataloss_exception(error):
                    raise ResponseDataLossError(str(error)) from error
                raise
            return make_response(**known, body=body.getvalue(), stop_download=stop)

    return Handler
