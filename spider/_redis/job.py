"""Joining a job: the same start URLs, into the same store."""

import hashlib
from collections.abc import Sequence

from scrapy.settings import BaseSettings

from .._storage.entry import StoreError

try:
    from redis import Redis

    from . import queue
    from .ledger import RedisLedger
    from .run import RedisRun
    from .turns import RedisTurns
except ImportError as error:
    raise StoreError(
        "GALLERY_REDIS_URL needs scrapy-gallery's [redis] extra; install it"
    ) from error


def join_job(
    settings: BaseSettings, store: str, roots: Sequence[str]
) -> tuple[RedisLedger, RedisRun]:
    url, lease = settings["GALLERY_REDIS_URL"], settings.getfloat("GALLERY_REDIS_LEASE")
    if lease < 1:
        raise ValueError(f"GALLERY_REDIS_LEASE must be 1 second or more, not {lease}")
    try:
        redis = Redis.from_url(
            url, decode_responses=True, socket_timeout=30, socket_connect_timeout=10
        )
    except ValueError as error:
        raise ValueError(f"GALLERY_REDIS_URL is not valid: {error}") from None
    prefix = settings["GALLERY_REDIS_PREFIX"] or f"scrapy-gallery:{_digest(store)}"
    ledger = RedisLedger(redis, prefix)
    job = f"{prefix}:job:{_digest(' '.join(sorted(roots)))}"
    run = RedisRun(redis, job, lease, RedisTurns(redis, f"{prefix}:turns", lease))
    scrapy_redis = {
        "REDIS_URL": url,
        "SCHEDULER": "scrapy_redis.scheduler.Scheduler",
        "SCHEDULER_PERSIST": True,
        "SCHEDULER_FLUSH_ON_START": False,
        "SCHEDULER_SERIALIZER": queue.__name__,
        "SCHEDULER_QUEUE_CLASS": f"{queue.__name__}.RunQueue",
        "SCHEDULER_QUEUE_KEY": run.keys["requests"],
        "DUPEFILTER_CLASS": f"{queue.__name__}.FetchFilter",
        "SCHEDULER_DUPEFILTER_KEY": run.keys["dupefilter"],
    }
    settings.setdict(scrapy_redis, "cmdline")
    return ledger, run


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
