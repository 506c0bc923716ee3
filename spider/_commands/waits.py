"""Telling the user what a crawl waits for, for how long, and which setting bears on it."""

import time
from collections.abc import Callable

from scrapy import signals
from scrapy.crawler import Crawler

from .._network.waiting import Wait, waiting
from .._plurals import counted

_WORTH_A_LINE = 1  # seconds
_GRACE = 1.5  # seconds for which a wait is still shown, as the next usually follows


class Waits:
    """Says each cause of waiting once, and keeps the present one for the progress bar."""

    def __init__(self, crawler: Crawler, say: Callable[[str], None]) -> None:
        self._crawler, self._say = crawler, say
        self._said: set[str] = set()
        self._latest: dict[str, tuple[Wait, float]] = {}  # by cause, with the time that it ends
        crawler.signals.connect(self._note, waiting)
        crawler.signals.connect(self._watch_download_delay, signals.spider_opened)

    def _note(self, wait: Wait) -> None:
        self._latest[wait.cause] = wait, time.monotonic() + wait.seconds
        if wait.seconds >= _WORTH_A_LINE and wait.cause not in self._said:
            self._said.add(wait.cause)
            if wait.is_for_each:
                length = f"{_duration(wait.seconds)} for each request, "
                length += f"{_duration(100 * wait.seconds)} for 100"
            else:
                length = _duration(wait.seconds)
            self._say(f"Waiting for {wait.cause}: {length} (see {wait.setting}).")

    def _watch_download_delay(self) -> None:
        if self._crawler.settings.getfloat("DOWNLOAD_DELAY") > 0:
            self._crawler.signals.connect(self._note_delay, signals.request_reached_downloader)

    def _note_delay(self) -> None:
        delay = self._crawler.settings.getfloat("DOWNLOAD_DELAY")
        self._note(Wait("the delay that you have set", delay, "DOWNLOAD_DELAY", True))

    def present(self, open_requests: int) -> str:
        """Return a line on the longest present wait, or "" if there is none."""
        now = time.monotonic()
        left = {
            wait: wait.seconds * open_requests if wait.is_for_each else max(ends - now, 0)
            for wait, ends in self._latest.values()
            if now < ends + _GRACE
        }
        if not (left and open_requests):
            return ""
        wait = max(left, key=lambda each: left[each])
        if wait.is_for_each:
            requests = counted(open_requests, "request")
            length = f"about {_duration(left[wait])} for the {requests} known so far"
        else:
            length = _duration(left[wait])
        return f"Waiting for {wait.cause}: {length} (see {wait.setting})"


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.2g} s" if 0 < seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
