"""What differs between the versions of Scrapy. The embedding works from 2.13 on."""

from collections.abc import Callable
from typing import TypeVar

import scrapy
from scrapy.utils.defer import maybe_deferred_to_future
from twisted.internet.threads import deferToThread

Result = TypeVar("Result")
_FOR_THE_SPIDER = (2, 19)


def too_old_for(what: str) -> str:
    """Return the error for one of our own crawls; "" if this Scrapy will do."""
    if scrapy.version_info[:2] >= _FOR_THE_SPIDER:
        return ""
    return (
        f"{what} needs Scrapy {'.'.join(map(str, _FOR_THE_SPIDER))} or later, and this is "
        f"{scrapy.__version__}. Upgrade it, or install scrapy-gallery as a tool of its own."
    )


async def run_in_thread(work: Callable[[], Result]) -> Result:
    try:
        from scrapy.utils.asyncio import run_in_thread
    except ImportError:
        return await maybe_deferred_to_future(deferToThread(work))
    return await run_in_thread(work)
