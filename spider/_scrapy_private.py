"""Every use of what Scrapy does not promise to keep. requirements.txt bounds its version."""

from collections.abc import Awaitable, Callable
from functools import partial
from importlib import import_module
from io import BytesIO
from typing import Any
from weakref import ref

from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares import cookies
from scrapy.http import Response
from scrapy.http.cookies import CookieJar
from scrapy.settings import BaseSettings
from scrapy.utils.deprecate import argument_is_required
from scrapy.utils.misc import build_from_crawler


def is_idle(crawler: Crawler) -> bool:
    """Whether nothing is being downloaded or scraped, though `start()` is still running."""
    engine = crawler.engine
    return not engine.downloader.active and bool(
        engine.scraper.slot and engine.scraper.slot.is_idle()
    )


def spider_middlewares(crawler: Crawler) -> tuple[Any, ...]:
    return crawler.engine.scraper.spidermw.middlewares


def needs_spider(method: Callable[..., Any]) -> bool:
    """Whether a component still takes the deprecated `spider` argument."""
    return argument_is_required(method, "spider")


async def process_item(crawler: Crawler, item: Any, response: Response) -> None:
    """Send an item through the pipelines, as if a callback had yielded it."""
    await crawler.engine.scraper.start_itemproc_async(item, response=response)


def fail_the_command(crawler: Crawler) -> None:
    """The one sign on which `scrapy crawl` exits non-zero."""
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
    """Have `wrapper(request, download)` stand around whichever handler the project has chosen."""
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
    """At the first cookie, Scrapy would fetch the public suffix list from a third party."""
    cookies._split_domain = type(cookies._split_domain)(
        cache_dir=None, suffix_list_urls=(), include_psl_private_domains=True
    )


def skip_extension(settings: BaseSettings, path: str) -> None:
    """One that is merely set to None is still imported."""
    settings["EXTENSIONS_BASE"].attributes.pop(path, None)


class _BodyBuffer(BytesIO):
    latest: "ref[_BodyBuffer] | None" = None
    latest_chunk = 0

    def write(self, data: Any, /) -> int:
        _BodyBuffer.latest, _BodyBuffer.latest_chunk = ref(self), id(data)
        return super().write(data)


def watch_body_buffers() -> None:
    """Scrapy's handlers gather each body in memory, and offer no way to stream it."""
    for name in ("http11", "_base_streaming"):
        vars(import_module(f"scrapy.core.downloader.handlers.{name}"))["BytesIO"] = _BodyBuffer


def empty_body_buffer(chunk: bytes) -> bool:
    """During `bytes_received`, drop what the handler holds. False if it is a project's own."""
    buffer = _BodyBuffer.latest() if _BodyBuffer.latest else None
    if buffer is None or _BodyBuffer.latest_chunk != id(chunk):
        return False
    buffer.seek(0)
    buffer.truncate()
    return True
