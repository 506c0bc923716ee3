"""What workers have to agree on before one of them sends a request."""

import time
from typing import Protocol


class Turns(Protocol):
    def book(self, name: str, seconds: float) -> float:
        """Take the next free seconds on a clock. Returns how long it is until they end."""

    def take(self, host: str, most: int, rest: float) -> float:
        """Take a place at a host and return 0, or else return how long to wait and ask again.

        `give_back` frees the place.

        `rest` is the least time between two requests.
        """

    def give_back(self, host: str) -> None: ...

    def hold_off(self, host: str, seconds: float) -> None: ...


class LocalTurns:
    """Of a crawl on its own, whose `Host` counts the places."""

    def __init__(self) -> None:
        self._booked: dict[str, float] = {}
        self._last_sent: dict[str, float] = {}
        self._not_before: dict[str, float] = {}

    def book(self, name: str, seconds: float) -> float:
        now = time.monotonic()
        self._booked[name] = max(self._booked.get(name, 0), now) + seconds
        return self._booked[name] - now

    def take(self, host: str, most: int, rest: float) -> float:
        now = time.monotonic()
        due = max(self._not_before.get(host, 0), self._last_sent.get(host, -rest) + rest)
        if due <= now:
            self._last_sent[host] = now
        return max(due - now, 0)

    def give_back(self, host: str) -> None:
        pass

    def hold_off(self, host: str, seconds: float) -> None:
        self._not_before[host] = max(self._not_before.get(host, 0), time.monotonic() + seconds)
