"""What a project's spider loader sees of the `gallery` spider, which is imported only to run."""

import asyncio
import logging
from contextlib import suppress
from typing import Any

from scrapy import Request, Spider
from scrapy.crawler import Crawler

from ._scrapy_versions import too_old_for


class Gallery(Spider):
    name = "gallery"

    @classmethod
    def from_crawler(cls, crawler: Crawler, *args: Any, **kwargs: Any) -> Any:
        if error := too_old_for("the gallery spider"):
            _report_failed_start(error)
            raise RuntimeError(error)
        from ._crawl.spider import GallerySpider
        from ._storage.entry import StoreError

        try:
            return GallerySpider.from_crawler(crawler, *args, **kwargs)
        except (ValueError, StoreError) as cause:
            _report_failed_start(cause)
            raise

    @classmethod
    def handles_request(cls, request: Request) -> bool:
        """Claim no request.

        Scrapy would match the name as a domain, and `.gallery` is a real one.
        """
        return False


def _report_failed_start(error: object) -> None:
    """Log once why the crawl could not start.

    `scrapy crawl` never looks at its task's exception, so asyncio would log it all again.
    """
    logging.getLogger(Gallery.name).error("%s", error)
    with suppress(RuntimeError):
        if task := asyncio.current_task():
            task.add_done_callback(lambda done: done.cancelled() or done.exception())
