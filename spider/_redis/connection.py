"""A Redis client whose failures stop the crawl with their cause."""

from collections.abc import Iterator
from contextlib import contextmanager

from redis import RedisError

from .._storage.entry import StoreError


@contextmanager
def reporting() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        raise StoreError(f"cannot use Redis at GALLERY_REDIS_URL: {error}") from error
