"""How many requests a host gets at once: all that it may while it is quick, else fewer."""

from dataclasses import dataclass

_SLOW_FACTOR, _SLOW_MARGIN = 2.0, 0.1  # times its best latency, and seconds beyond that
_FORGETTING = 1.02  # for each answer, so that a host that stays slow gets a new normal
_FIRST_REST, _LONGEST_REST = 0.25, 5.0


@dataclass
class _Latency:
    best: float
    recent: float


class Throttle:
    def __init__(self, most: float) -> None:
        self._most = self._window = most
        self._latencies: dict[bool, _Latency] = {}
        self._cut_at = 0.0
        self.rest = 0.0  # between requests, once one at a time is too many

    @property
    def concurrency(self) -> float:
        return max(self._window // 1, 1)

    def answered(self, sent_at: float, now: float, latency: float, is_page: bool) -> None:
        """Adjust the number of open requests to an answer's latency.

        Pages and files are timed apart, as only pages take a server some thought.
        """
        seen = self._latencies.setdefault(is_page, _Latency(latency, latency))
        seen.best = min(seen.best * _FORGETTING, latency)
        seen.recent += (latency - seen.recent) / 2
        self.rest = self.rest / 2 if self.rest > _FIRST_REST / 2 else 0
        if min(seen.recent, latency) > seen.best * _SLOW_FACTOR + _SLOW_MARGIN:
            self._cut(sent_at, now)
        elif not self.rest:
            self._window = min(self._window + 1 / (3 * self._window), self._most)

    def failed(self, sent_at: float, now: float) -> None:
        if self._window <= 1 and sent_at >= self._cut_at:
            self.rest = min(max(2 * self.rest, _FIRST_REST), _LONGEST_REST)
        self._cut(sent_at, now)

    def _cut(self, sent_at: float, now: float) -> None:
        """Halve the number of open requests.

        Requests that were under way at the last cut say nothing of its effect.
        """
        if sent_at >= self._cut_at:
            self._window, self._cut_at = max(self._window / 2, 1), now
