"""A pause that a closing crawl cuts short, and the signal that tells the user why it waits."""

import time
from typing import NamedTuple

from scrapy.crawler import Crawler
from scrapy.settings import BaseSettings
from scrapy.utils.asyncio import sleep

from .._scrapy_private import is_closing
from .refusal import Interrupted

_STEP, _TURN = 0.1, 0.002
waiting = object()  # a signal, which is sent with `wait`


class Wait(NamedTuple):
    """Why requests are held back."""

    cause: str
    seconds: float
    setting: str  # that shortens it
    is_for_each: bool = False  # of the requests, one after another


def announce(crawler: Crawler, wait: Wait) -> None:
    crawler.signals.send_catch_log(waiting, wait=wait)


async def pause(crawler: Crawler, seconds: float) -> None:
    until = time.monotonic() + seconds
    while not is_closing(crawler):
        if (left := until - time.monotonic()) <= 0:
            return
        await sleep(min(left, _STEP))
    raise Interrupted


async def let_others_run(crawler: Crawler) -> None:
    """Give downloads and an interrupt their turn, in the middle of some long work."""
    await sleep(_TURN)
    await pause(crawler, 0)


def backoff(settings: BaseSettings, failures: int) -> float:
    wait: float = settings.getfloat("GALLERY_RETRY_BACKOFF") * 2 ** min(failures - 1, 30)
    return min(wait, settings.getfloat("GALLERY_MAX_WAIT"))
