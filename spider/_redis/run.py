"""A run that workers share.

No request is leased. A worker is either busy or idle, and says so with a heartbeat. Once the
queue is empty and no living worker is busy, whatever is still open can only have been lost, and
the first worker to notice queues it again from the ledger.
"""

import threading
import uuid
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from .._storage.entry import StoreError
from .connection import NOW, VANISHED, reporting
from .turns import RedisTurns

_KEPT_FOR = 3600  # seconds that a finished run's keys stay, for workers that are slow to notice
_PARTS = (
    "open",
    "settled",
    "counts",
    "workers",
    "busy",
    "requests",
    "dupefilter",
    "finished",
)

_JOIN = (
    NOW
    + """
local run = redis.call('GET', KEYS[1])
local prefix = run and KEYS[1] .. ':' .. run .. ':'
if not run or redis.call('EXISTS', prefix .. 'finished') == 1
        or redis.call('ZCOUNT', prefix .. 'workers', now, '+inf') == 0 then
    if run then
        for at = 4, #ARGV do redis.call('EXPIRE', prefix .. ARGV[at], ARGV[3]) end
    end
    repeat  -- the counter itself may have been lost, and an old run's keys not
        prefix = KEYS[1] .. ':' .. redis.call('INCR', KEYS[1]) .. ':'
    until redis.call('EXISTS', prefix .. 'counts', prefix .. 'settled', prefix .. 'finished') == 0
    redis.call('HSET', prefix .. 'counts', '.born', 1)
end
redis.call('ZADD', prefix .. 'workers', now + ARGV[2], ARGV[1])
redis.call('SADD', prefix .. 'busy', ARGV[1])
return prefix
"""
)
_BEAT = NOW + "redis.call('ZADD', KEYS[1], now + ARGV[2], ARGV[1])"
_MAY_WRAP_UP = (
    NOW
    + """
redis.call('SREM', KEYS[1], ARGV[1])
if redis.call('EXISTS', KEYS[3], KEYS[4]) > 0 then return 0 end
for _, worker in ipairs(redis.call('SMEMBERS', KEYS[1])) do
    if tonumber(redis.call('ZSCORE', KEYS[2], worker) or 0) > now then return 0 end
end
redis.call('SADD', KEYS[1], ARGV[1])
return 1
"""
)
_CLAIM = """
local ours = {}
for at = 2, #ARGV do
    local open = redis.call('SISMEMBER', KEYS[2], ARGV[at]) == 0
    if open and redis.call('HSETNX', KEYS[1], ARGV[at], ARGV[1]) == 1 then
        redis.call('HINCRBY', KEYS[3], '.claimed', 1)
    end
    ours[at - 1] = open and redis.call('HGET', KEYS[1], ARGV[at]) == ARGV[1] and 1 or 0
end
return ours
"""
_SETTLE = """
return redis.call('HDEL', KEYS[1], ARGV[1]) == 1 and redis.call('SADD', KEYS[2], ARGV[1])
"""
_REOPEN = """
return redis.call('SREM', KEYS[2], ARGV[1]) == 1 and redis.call('HSET', KEYS[1], ARGV[1], '')
"""
# What has been claimed is open or settled.
_IS_WHOLE = """
local counts = redis.call('HMGET', KEYS[1], '.born', '.claimed')
return counts[1] and tonumber(counts[2] or 0) == redis.call('HLEN', KEYS[2])
    + redis.call('SCARD', KEYS[3])
"""


class RedisRun:
    """Joins the job's run, or starts a new one if the last has finished or has no workers left."""

    is_shared = True

    @reporting()
    def __init__(self, redis: Any, job: str, lease: float, turns: RedisTurns) -> None:
        self.turns = turns
        self._redis, self._lease, self._worker = redis, lease, uuid.uuid4().hex
        prefix = redis.eval(_JOIN, 1, job, self._worker, lease, _KEPT_FOR, *_PARTS)
        self.keys = {part: prefix + part for part in _PARTS}
        self._closed = threading.Event()
        # A thread, so that the beat goes on however long the crawl keeps the event loop busy.
        threading.Thread(target=self._beat, daemon=True).start()

    def _keys(self, *parts: str) -> list[str]:
        return [self.keys[part] for part in parts]

    def _check(self) -> None:
        if not self._redis.eval(_IS_WHOLE, 3, *self._keys("counts", "open", "settled")):
            raise StoreError(VANISHED)

    def _beat(self) -> None:
        while not self._closed.wait(self._lease / 4):
            with suppress(StoreError), reporting():
                self._redis.eval(_BEAT, 1, self.keys["workers"], self._worker, self._lease)

    @reporting()
    def be_busy(self) -> None:
        self._redis.sadd(self.keys["busy"], self._worker)

    @reporting()
    def claim(self, keys: Sequence[str], owner: str) -> list[bool]:
        ours = self._redis.eval(_CLAIM, 3, *self._keys("open", "settled", "counts"), owner, *keys)
        return list(map(bool, ours))

    @reporting()
    def settle(self, key: str) -> bool:
        return bool(self._redis.eval(_SETTLE, 2, *self._keys("open", "settled"), key))

    @reporting()
    def reopen(self, key: str) -> bool:
        return bool(self._redis.eval(_REOPEN, 2, *self._keys("open", "settled"), key))

    @reporting()
    def has_claimed(self, key: str) -> bool:
        together = self._redis.pipeline().hexists(self.keys["open"], key)
        return any(together.sismember(self.keys["settled"], key).execute())

    @reporting()
    def unsettled(self) -> dict[str, str]:
        return dict(self._redis.hgetall(self.keys["open"]))

    @reporting()
    def count(self, name: str, change: int = 0) -> int:
        return int(self._redis.hincrby(self.keys["counts"], name, change))

    @reporting()
    def may_wrap_up(self) -> bool:
        self._check()
        keys = self._keys("busy", "workers", "requests", "finished")
        return bool(self._redis.eval(_MAY_WRAP_UP, 4, *keys, self._worker))

    @reporting()
    def finish(self) -> None:
        self._check()
        together = self._redis.pipeline().set(self.keys["finished"], 1)
        for key in self.keys.values():
            together.expire(key, _KEPT_FOR)
        together.execute()

    @reporting()
    def is_finished(self) -> bool:
        return bool(self._redis.exists(self.keys["finished"]))

    def close(self) -> None:
        self._closed.set()
        self.turns.close()
        with suppress(StoreError), reporting():
            self._redis.zrem(self.keys["workers"], self._worker)
