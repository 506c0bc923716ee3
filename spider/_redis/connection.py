"""A Redis client whose failures stop the crawl with their cause."""

from collections.abc import Iterator
from contextlib import contextmanager

from redis import RedisError

from .._storage.entry import StoreError

# Begins a script. Deadlines are on Redis's clock, so the workers' clocks need not agree.
NOW = "local time = redis.call('TIME'); local now = time[1] + time[2] / 1e6; "
VANISHED = (
    "keys of this crawl have vanished from Redis, by eviction, a flush or a restart; give it "
    "`maxmemory-policy noeviction` and persistence, and run the same command again"
)


@contextmanager
def reporting() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        raise StoreError(f"cannot use Redis at GALLERY_REDIS_URL: {error}") from error
