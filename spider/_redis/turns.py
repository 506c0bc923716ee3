"""Each host's limit and pause, for all the workers of a store.

A place is a lease that its worker's heartbeat renews, so a killed worker's places come free.
"""

import threading
import uuid
from collections import defaultdict
from contextlib import suppress
from typing import Any

from .._storage.entry import StoreError
from .connection import NOW, reporting

_ASK_AGAIN = 0.01  # seconds, while all places are taken
_BOOK = (
    NOW
    + """
local ends = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now) + ARGV[1]
redis.call('SET', KEYS[1], string.format('%.6f', ends), 'EX', math.ceil(ends - now) + 1)
return tostring(ends - now)
"""
)
_TAKE = (
    NOW
    + """
local due = math.max(tonumber(redis.call('GET', KEYS[2]) or 0),
    tonumber(redis.call('GET', KEYS[3]) or 0) + ARGV[4])
if due > now then return tostring(due - now) end
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now)
if redis.call('ZCARD', KEYS[1]) >= tonumber(ARGV[3]) then return ARGV[5] end
redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])
redis.call('SET', KEYS[3], string.format('%.6f', now), 'EX', math.ceil(ARGV[4]) + 1)
return '0'
"""
)
_RENEW = (
    NOW
    + """
for at = 2, #ARGV do redis.call('ZADD', KEYS[1], 'XX', now + ARGV[1], ARGV[at]) end
"""
)
_HOLD_OFF = (
    NOW
    + """
if now + ARGV[1] > tonumber(redis.call('GET', KEYS[1]) or 0) then
    redis.call('SET', KEYS[1], string.format('%.6f', now + ARGV[1]), 'EX', math.ceil(ARGV[1]) + 1)
end
"""
)


class RedisTurns:
    def __init__(self, redis: Any, prefix: str, lease: float) -> None:
        self._redis, self._prefix, self._lease = redis, prefix, lease
        self._held: defaultdict[str, list[str]] = defaultdict(list)
        self._closed = threading.Event()
        threading.Thread(target=self._renew, daemon=True).start()

    def _key(self, kind: str, name: str) -> str:
        return f"{self._prefix}:{kind}:{name}"

    def _renew(self) -> None:
        while not self._closed.wait(self._lease / 4):
            for host, places in list(self._held.items()):
                with suppress(StoreError), reporting():
                    if places:
                        self._redis.eval(_RENEW, 1, self._key("open", host), self._lease, *places)

    @reporting()
    def book(self, name: str, seconds: float) -> float:
        return float(self._redis.eval(_BOOK, 1, self._key("booked", name), seconds))

    @reporting()
    def take(self, host: str, most: int, rest: float) -> float:
        keys = (self._key(kind, host) for kind in ("open", "not-before", "last-sent"))
        place = uuid.uuid4().hex
        wait = float(self._redis.eval(_TAKE, 3, *keys, place, self._lease, most, rest, _ASK_AGAIN))
        if not wait:
            self._held[host].append(place)
        return wait

    def give_back(self, host: str) -> None:
        with suppress(StoreError), reporting():  # the lease runs out by itself
            self._redis.zrem(self._key("open", host), self._held[host].pop())

    @reporting()
    def hold_off(self, host: str, seconds: float) -> None:
        self._redis.eval(_HOLD_OFF, 1, self._key("not-before", host), seconds)

    def close(self) -> None:
        self._closed.set()
