"""GALLERY_LIMIT_RATE: each chunk books its time, and its connection rests until that has passed."""

import re
from collections.abc import Callable

from scrapy.settings import BaseSettings
from scrapy.utils.asyncio import call_later

from .._scrapy_private import watch_body_readers

_RATE = re.compile(r"\s*([0-9]{1,12}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})([bkmgt]?)\s*", re.I)


def rate_of(settings: BaseSettings) -> float:
    """Return the rate limit in bytes a second; 0 is no limit."""
    text = str(settings["GALLERY_LIMIT_RATE"] or 0)
    if not (found := _RATE.fullmatch(text)):
        raise ValueError(
            f"GALLERY_LIMIT_RATE must be bytes a second, such as 500k or 1.5M, not {text!r}"
        )
    return float(found[1]) * float(1024 ** "bkmgt".index(found[2].lower()))


class RateLimit:
    """`book` takes seconds on a clock that all workers share, and says when they end."""

    def __init__(self, rate: float, book: Callable[[str, float], float]) -> None:
        self._rate, self._book = rate, book
        self._connection = watch_body_readers()

    def on_bytes(self, count: int) -> float:
        """Return how long the download has to rest."""
        rest = self._book("rate", count / self._rate)
        if connection := self._connection():
            connection.pauseProducing()
            call_later(rest, connection.resumeProducing)
        return rest
