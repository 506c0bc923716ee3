"""Waiting for a site that has gone down in the middle of a crawl."""

import logging
import time
from collections import defaultdict
from dataclasses import dataclass

from scrapy import Request, exceptions
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import Response, TextResponse
from scrapy.utils.httpobj import urlparse_cached

from .refusal import PASSING_STATUSES, Refused
from .waiting import Wait, announce, backoff, pause

logger = logging.getLogger(__name__)

# In `meta`. Times are the clock's, as a request may go on to another worker.
_SENT_AT, _FAILED_AT = "gallery_sent_at", "gallery_failed_at"
_IS_CHECK, _HAS_WAITED = "gallery_is_check", "gallery_has_waited"
_OF_A_TRY = ("retry_times", "gallery_spool", _FAILED_AT)
_UNREACHABLE = (
    exceptions.CannotResolveHostError,
    exceptions.DownloadConnectionRefusedError,
    exceptions.DownloadFailedError,
    exceptions.DownloadTimeoutError,
)
_POLL, _LONGEST_PAUSE, _CHECK_TIMEOUT = 0.1, 10, 20  # seconds


@dataclass
class _Site:
    known_good: Request | None = None  # a page if there has been one, as files may be served apart
    is_page: bool = False  # that request's answer
    up_at: float = 0  # when the latest request that it has answered was sent
    is_being_checked: bool = False
    is_down: bool = False
    is_given_up: bool = False


class OutageMiddleware:
    """Before a request's last retry, asks its site again for something that it has given.

    If that fails too, the site is down, and all its requests wait until it is back. A site that
    has never answered is not waited for.
    """

    def __init__(self, crawler: Crawler) -> None:
        self._crawler, settings = crawler, crawler.settings
        self._patience = settings.getfloat("GALLERY_MAX_OUTAGE")
        if not self._patience:
            raise NotConfigured
        self._retries = settings.getint("RETRY_TIMES")
        self._sites: defaultdict[str, _Site] = defaultdict(_Site)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "OutageMiddleware":
        return cls(crawler)

    async def process_request(self, request: Request) -> None:
        name, meta = urlparse_cached(request).netloc, request.meta
        if _IS_CHECK in meta:
            return
        site = self._sites[name]
        is_last_try = meta.get("retry_times", 0) >= meta.get("max_retry_times", self._retries)
        is_at_stake = is_last_try and _FAILED_AT in meta
        has_waited = False
        while site.is_down or (is_at_stake and site.is_being_checked):
            has_waited |= site.is_down
            await pause(self._crawler, _POLL)
        if is_at_stake and site.known_good and site.up_at < meta[_FAILED_AT]:
            has_waited |= await self._wait_if_down(name, site)
        if site.is_given_up:
            raise Refused(f"the site went down, and stayed down for {self._patience:g} s")
        if has_waited and _HAS_WAITED not in meta:  # once, as it may be what brings the site down
            meta.update({_HAS_WAITED: True, "retry_times": 0})
            meta.pop(_FAILED_AT, None)
        meta[_SENT_AT] = time.time()

    def process_response(self, request: Request, response: Response) -> Response:
        meta = request.meta
        if _is_of_outage(response):
            meta.setdefault(_FAILED_AT, time.time())
        # Neither robots.txt nor the cache says that the site itself has ever been up.
        is_own = "gallery_fetch" in meta and "cached" not in response.flags
        if is_own and response.status == 200 and _SENT_AT in meta and not meta.get("playwright"):
            site = self._sites[urlparse_cached(request).netloc]
            is_page = isinstance(response, TextResponse)
            if is_page or not site.is_page:
                site.up_at = max(site.up_at, meta[_SENT_AT])
            if not site.known_good or (is_page and not site.is_page):
                site.known_good, site.is_page = request, is_page
        return response

    def process_exception(self, request: Request, exception: Exception) -> None:
        if isinstance(exception, _UNREACHABLE):
            request.meta.setdefault(_FAILED_AT, time.time())

    async def _wait_if_down(self, name: str, site: _Site) -> bool:
        """Check a site, wait while it is down, and return whether it was."""
        site.is_being_checked = True
        try:
            if site.is_given_up or await self._is_up(site):
                return False
            site.is_down = True
            logger.warning("%s is down; waiting up to %g s for it", name, self._patience)
            self._crawler.stats.inc_value("gallery/outages")
            site.is_given_up = not await self._comes_back(name, site)
            return True
        finally:
            site.is_being_checked = site.is_down = False

    async def _comes_back(self, name: str, site: _Site) -> bool:
        until, failures = time.monotonic() + self._patience, 0
        while (left := until - time.monotonic()) > 0:
            announce(self._crawler, Wait(f"{name}, which is down", left, "GALLERY_MAX_OUTAGE"))
            failures += 1
            seconds = max(backoff(self._crawler.settings, failures), _POLL)
            await pause(self._crawler, min(seconds, _LONGEST_PAUSE, left))
            if await self._is_up(site):
                return True
        return False

    async def _is_up(self, site: _Site) -> bool:
        assert site.known_good
        meta = {key: value for key, value in site.known_good.meta.items() if key not in _OF_A_TRY}
        meta |= dict.fromkeys((_IS_CHECK, "dont_retry", "dont_cache", "dont_redirect"), True)
        meta |= {"gallery_render": False, "download_timeout": _CHECK_TIMEOUT, _SENT_AT: time.time()}
        try:
            response = await self._crawler.engine.download_async(site.known_good.replace(meta=meta))
        except _UNREACHABLE:
            return False
        except (Refused, exceptions.ResponseDataLossError):
            return True
        return not _is_of_outage(response)


def _is_of_outage(response: Response) -> bool:
    return response.status >= 500 and response.status in PASSING_STATUSES
