"""Waiting as long as a server asks, up to a cap, and longer after each failure."""

import time
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares.retry import get_retry_request
from scrapy.http import Response
from scrapy.robotstxt import RobotParser
from scrapy.utils.asyncio import sleep

from .._storage.formats import is_cut_short
from .refusal import Refused

_LEAST_DELAY = 1e-6  # a slot with no delay at all never looks at the clock


class Patience:
    """Scrapy's RetryMiddleware decides what is retried; this decides when.

    A host's pace is set on its downloader slot, as AutoThrottle does, so that it also holds for
    the requests that are queued there already.
    """

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._longest = crawler.settings.getfloat("GALLERY_MAX_WAIT")
        self._backoff = crawler.settings.getfloat("GALLERY_RETRY_BACKOFF")
        self._crawl_delays: dict[str, float] = {}
        crawler.signals.connect(self._note_crawl_delay, signals.robots_parsed)
        crawler.signals.connect(self._keep_pace, signals.response_downloaded)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "Patience":
        return cls(crawler)

    async def process_request(self, request: Request) -> None:
        if failures := request.meta.get("retry_times"):
            await sleep(min(self._backoff * 2 ** min(failures - 1, 30), self._longest))

    def process_response(self, request: Request, response: Response) -> Request | Response:
        """With no length announced, only the picture's own format can show a short body."""
        if "partial" not in response.flags or not is_cut_short(response.body):
            return response
        assert self._crawler.spider
        reason = "the picture was cut short"
        if self._crawler.settings.getbool("RETRY_ENABLED") and (
            retry := get_retry_request(request, spider=self._crawler.spider, reason=reason)
        ):
            return retry
        raise Refused(reason)

    def _note_crawl_delay(self, robotparser: RobotParser, request: Request) -> None:
        settings = self._crawler.settings
        if delay := robotparser.crawl_delay(
            settings["ROBOTSTXT_USER_AGENT"] or settings["USER_AGENT"]
        ):
            key = self._crawler.engine.downloader.get_slot_key(request)
            self._crawl_delays[key] = min(delay, self._longest)
            self._crawler.signals.connect(
                self._apply_crawl_delay, signals.request_reached_downloader
            )

    def _apply_crawl_delay(self, request: Request) -> None:
        downloader = self._crawler.engine.downloader
        key = downloader.get_slot_key(request)
        if key in self._crawl_delays and (slot := downloader.slots.get(key)):
            slot.delay, slot.jitter = max(slot.delay, self._crawl_delays[key]), 0

    def _keep_pace(self, response: Response, request: Request) -> None:
        if self._crawl_delays:
            self._apply_crawl_delay(request)  # AutoThrottle has just lowered it
        if response.status < 400 or not (wait := min(_retry_after(response), self._longest)):
            return
        downloader = self._crawler.engine.downloader
        if slot := downloader.slots.get(downloader.get_slot_key(request)):
            slot.delay = max(slot.delay, _LEAST_DELAY)
            slot.lastseen = max(slot.lastseen, time.monotonic() + wait)
            self._crawler.stats.inc_value("gallery/retry_after")


def _retry_after(response: Response) -> float:
    value = (response.headers.get("Retry-After") or b"").decode("latin-1").strip()
    try:
        if value.replace(".", "", 1).isdecimal():
            return float(value)
        moment = parsedate_to_datetime(value)
        left = moment.replace(tzinfo=moment.tzinfo or timezone.utc) - datetime.now(timezone.utc)
    except (ValueError, OverflowError):
        return 0
    return max(left.total_seconds(), 0)
