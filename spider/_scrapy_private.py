"""Every use of what Scrapy does not promise to keep. setup.cfg bounds its version for them."""

from collections.abc import Callable
from typing import Any

from scrapy.crawler import Crawler
from scrapy.http import Response
from scrapy.utils.deprecate import argument_is_required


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
