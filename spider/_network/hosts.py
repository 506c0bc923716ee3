"""Each host's turn: its limit, its `Crawl-delay`, its `Retry-After` and its throttle."""

import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import datetime, timezone
from email.utils import parsedate_to_datetime

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.http import Response, TextResponse
from scrapy.robotstxt import RobotParser
from scrapy.utils.defer import maybe_deferred_to_future
from scrapy.utils.httpobj import urlparse_cached
from twisted.internet.defer import Deferred

from .rate import RateLimit, rate_of
from .refusal import PASSING_STATUSES, Refused
from .throttle import Throttle
from .turns import LocalTurns, Turns
from .waiting import Wait, announce, pause

MOST_REFUSALS = 16  # answers of 429 in a row, after which the host is left alone
_WORTH_A_WORD = 0.2  # seconds


class Host:
    """Scrapy's slots let a burst through when there is no delay, and stay with a redirect."""

    def __init__(
        self, crawler: Crawler, name: str, most: int, is_throttled: bool, turns: Turns
    ) -> None:
        self._name, self._turns = name, turns
        self._crawler, self._most = crawler, most
        self._longest_wait = crawler.settings.getfloat("GALLERY_MAX_WAIT")
        self._throttle = Throttle(most) if is_throttled else None
        self._open = self._refusals = 0
        self._waiting: deque[Deferred[None]] = deque()
        self.crawl_delay = 0.0

    def _has_room(self) -> bool:
        return self._open < (self._throttle.concurrency if self._throttle else self._most)

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        try:
            await self._find_room()
            await self._take_place()
            try:
                yield
            finally:
                self._turns.give_back(self._name)
        finally:
            self._open -= 1
            while self._waiting and self._has_room():
                self._open += 1
                self._waiting.popleft().callback(None)

    async def _find_room(self) -> None:
        if self._waiting or not self._has_room():
            turn: Deferred[None] = Deferred()
            self._waiting.append(turn)
            await maybe_deferred_to_future(turn)
        else:
            self._open += 1

    async def _take_place(self) -> None:
        await pause(self._crawler, 0)
        while self._refusals < MOST_REFUSALS:
            rest = max(self.crawl_delay, self._throttle.rest if self._throttle else 0)
            rest = min(rest, self._longest_wait)
            if not (wait := self._turns.take(self._name, self._most, rest)):
                return
            if wait > _WORTH_A_WORD:
                announce(self._crawler, self._cause_of(wait, rest))
            await pause(self._crawler, min(wait, 1))
        raise Refused(f"not asked for, as the host gave HTTP 429 {MOST_REFUSALS} times in a row")

    def _cause_of(self, wait: float, rest: float) -> Wait:
        """Return why a request has to wait, where `rest` is the least time between two."""
        if wait > rest:
            return Wait(f"the Retry-After of {self._name}", wait, "GALLERY_MAX_WAIT")
        if rest <= self.crawl_delay:
            cause = f"the Crawl-delay in the robots.txt of {self._name}"
            return Wait(cause, rest, "GALLERY_MAX_WAIT", is_for_each=True)
        return Wait(f"rests, as {self._name} fails", rest, "AUTOTHROTTLE_ENABLED", is_for_each=True)

    def note(self, response: Response | None, sent_at: float, latency: float | None) -> None:
        """Note how a request went. Without a response, it failed."""
        now = time.monotonic()
        if response and response.status == 429:
            self._refusals += 1
        elif response and response.status in (200, 206):
            self._refusals = 0
        if response and response.status >= 400 and (wait := _retry_after(response)):
            self._turns.hold_off(self._name, min(wait, self._longest_wait))
            self._crawler.stats.inc_value("gallery/retry_after")
        if not self._throttle:
            return
        if response is None or response.status in PASSING_STATUSES:
            self._throttle.failed(sent_at, now)
        elif response.status == 200 and latency is not None:
            self._throttle.answered(sent_at, now, latency, isinstance(response, TextResponse))


class Hosts:
    """An extension that holds what the handlers of all schemes share: the hosts and the rate."""

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._hosts: dict[str, Host] = {}
        self._turns: Turns = getattr(crawler.spider, "_turns", None) or LocalTurns()
        rate = rate_of(crawler.settings)
        self.rate = RateLimit(rate, self._turns.book) if rate else None
        crawler.signals.connect(self._note_crawl_delay, signals.robots_parsed)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "Hosts":
        return cls(crawler)

    def of(self, request: Request) -> Host:
        """Return the host that a request goes to."""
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
        host = self.of(request)
        host.crawl_delay = max(host.crawl_delay, delay or 0)

    async def wait_for_turn(self, request: Request) -> None:
        """Wait until the host may get a request that the browser is about to send."""
        async with self.of(request).turn():
            return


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
