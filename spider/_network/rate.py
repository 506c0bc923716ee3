"""GALLERY_LIMIT_RATE: bytes book their time, and their connection rests until it has passed."""

import re
import socket
from collections.abc import Callable
from contextlib import suppress

from scrapy.settings import BaseSettings

_RATE = re.compile(r"\s*([0-9]{1,12}(?:\.[0-9]{0,9})?|\.[0-9]{1,9})([bkmgt]?)\s*", re.I)
_LEAST_BUFFER = 64 * 1024  # a socket with less stalls
_BUFFERS_A_SECOND = 32
_BATCH, _SLACK = 0.02, 0.04  # seconds that are booked at once, and that make up for late timers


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
        self.rate, self._book = rate, book
        self.buffer = min(max(round(rate / _BUFFERS_A_SECOND), _LEAST_BUFFER), 2**24)
        # A server can fill the socket before a byte is read. Systems double the size asked for.
        self.most_unread = 2 * self.buffer
        self.last_size = {True: round(rate / 2), False: 0}  # of a file, and of a page

    def book(self, count: int) -> float:
        """Book the time for some bytes, and return how long it is until that ends."""
        return max(self._book("rate", count / self.rate) - _SLACK, 0)


class Pace:
    """Keeps one download to the limit. What may wait unread in its socket is booked ahead."""

    def __init__(self, limit: RateLimit, is_file: bool) -> None:
        self._limit, self._is_file = limit, is_file
        self._booked = self._received = self.length = 0  # the last is 0 while it is unknown

    def begin(self) -> float:
        """Return how long to wait before the request is sent, as its answer's start cannot wait."""
        self._booked = min(self._limit.last_size[self._is_file], self._limit.most_unread)
        return max(self._limit.book(self._booked) - self._booked / self._limit.rate, 0)

    def narrow(self, connection: socket.socket) -> None:
        """Fix the size of a socket's buffer, which the system would grow to megabytes."""
        with suppress(OSError):
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, self._limit.buffer)

    def rest_after(self, count: int) -> float:
        """Return how long to read nothing, after so many further bytes."""
        self._received += count
        expected = self.length or self._limit.last_size[self._is_file]
        sent = max(min(self._received + self._limit.most_unread, expected), self._received)
        return self._book_up_to(sent) if sent - self._booked >= _BATCH * self._limit.rate else 0

    def end(self, size: int) -> None:
        """Book what is left of a body, which the next request will wait for."""
        size = self._limit.last_size[self._is_file] = max(size, self._received)
        self._book_up_to(max(size, self._booked))

    def _book_up_to(self, total: int) -> float:
        count, self._booked = total - self._booked, total
        return self._limit.book(count) if count else 0
