"""Uses of what Scrapy does not promise to keep. A crawl checks for them at its start."""

from collections.abc import Awaitable, Callable, Sized
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from io import BytesIO
from operator import attrgetter
from typing import Any
from weakref import ref

import scrapy
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares import cookies
from scrapy.http import Response
from scrapy.http.cookies import CookieJar
from scrapy.settings import BaseSettings
from scrapy.utils.defer import maybe_deferred_to_future
from scrapy.utils.misc import build_from_crawler

_HANDLERS = "scrapy.core.downloader.handlers"
_OF_THE_PIPELINE = ("scraper.spidermw.middlewares",)
_OF_THE_SPIDER = (
    "_slot.closing",
    "downloader.active",
    "downloader.slots",
    "downloader._process_queue",
    "downloader.handlers.download_request_async",
    "scraper.slot.is_idle",
    "scraper.start_itemproc_async",
)
_IN_MODULES = {
    f"{_HANDLERS}.http11": ("BytesIO", "_ResponseReader"),
    f"{_HANDLERS}._base_streaming": ("BytesIO",),
    cookies.__name__: ("_split_domain",),
}


def trouble_for_the_pipeline(crawler: Crawler) -> str:
    return _trouble([name for name in _OF_THE_PIPELINE if not _has(crawler.engine, name)])


def trouble_for_the_spider(crawler: Crawler) -> str:
    missing = [name for name in _OF_THE_SPIDER if not _has(crawler.engine, name)]
    for path, names in _IN_MODULES.items():
        module = import_module(path) if find_spec(path) else None
        missing += [f"{path}.{name}" for name in names if not _has(module, name)]
    return _trouble(missing)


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


def wrap_download_handlers(crawler: Crawler, wrapper: Callable[..., Awaitable[Response]]) -> None:
    """Put `wrapper(request, download)` around whichever handler the project has chosen."""
    handlers = crawler.engine.downloader.handlers
    wrapped = partial(wrapper, download=handlers.download_request_async)
    handlers.download_request_async = wrapped  # type: ignore[method-assign, assignment]


def httpx_handler(crawler: Crawler) -> Any:
    from scrapy.core.downloader.handlers._httpx import HttpxDownloadHandler

    return build_from_crawler(HttpxDownloadHandler, crawler)


def cookie_jar(crawler: Crawler) -> CookieJar | None:
    middleware = crawler.get_downloader_middleware(cookies.CookiesMiddleware)
    return middleware.jars[None] if middleware else None


def use_bundled_suffix_list() -> None:
    """Make Scrapy use the public suffix list that is installed.

    At the first cookie, Scrapy would fetch the public suffix list from a third party.
    """
    cookies._split_domain = type(cookies._split_domain)(
        cache_dir=None, suffix_list_urls=(), include_psl_private_domains=True
    )


def skip_extension(settings: BaseSettings, path: str) -> None:
    """Remove one of Scrapy's extensions, as one that is merely set to None is still imported."""
    settings["EXTENSIONS_BASE"].attributes.pop(path, None)


class _BodyBuffer(BytesIO):
    latest: "ref[_BodyBuffer] | None" = None
    latest_chunk = 0

    def write(self, data: Any, /) -> int:
        _BodyBuffer.latest, _BodyBuffer.latest_chunk = ref(self), id(data)
        return super().write(data)


def watch_body_buffers() -> None:
    """Keep track of the handlers' buffers.

    Scrapy's handlers gather each body in memory, and offer no way to stream it.
    """
    for name in ("http11", "_base_streaming"):
        vars(import_module(f"{_HANDLERS}.{name}"))["BytesIO"] = _BodyBuffer


def empty_body_buffer(chunk: bytes) -> bool:
    """Drop what the handler holds, during `bytes_received`. Return False for a project's own."""
    buffer = _BodyBuffer.latest() if _BodyBuffer.latest else None
    if buffer is None or _BodyBuffer.latest_chunk != id(chunk):
        return False
    buffer.seek(0)
    buffer.truncate()
    return True


def watch_body_readers() -> Callable[[], Any]:
    """Return what, during `bytes_received`, gives the connection to pause; None with httpx."""
    handler = import_module(f"{_HANDLERS}.http11")
    reading: list[Any] = [None]

    class Reader(handler._ResponseReader):  # type: ignore[misc, name-defined]
        def dataReceived(self, data: bytes) -> None:
            reading[0] = self.transport
            super().dataReceived(data)
            reading[0] = None

    vars(handler)["_ResponseReader"] = Reader
    return lambda: reading[0]
