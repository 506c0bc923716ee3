"""Reading a large page in a thread, which ends when the crawl does."""

import ctypes
import threading
from collections.abc import Callable
from concurrent.futures import Future, TimeoutError
from contextlib import suppress
from typing import TypeVar

from .._scrapy_versions import run_in_thread

Result = TypeVar("Result")
_POLL = 0.1


class Stopped(BaseException):
    """The work was given up. It is no `Exception`, so that no handler in the work can catch it."""


async def in_thread(work: Callable[[], Result], should_stop: Callable[[], bool]) -> Result:
    """Return the result of some work that changes nothing but its own data, or raise `Stopped`."""
    return await run_in_thread(lambda: _watch(work, should_stop))


def _watch(work: Callable[[], Result], should_stop: Callable[[], bool]) -> Result:
    outcome: Future[Result] = Future()

    def run() -> None:
        with suppress(Stopped):
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

    worker = threading.Thread(target=run, daemon=True)
    worker.start()
    while not should_stop():
        with suppress(TimeoutError):
            return outcome.result(_POLL)
    # The work has dozens of loops, and this is Python's one way to end any of them from outside.
    if not outcome.done():
        identity = ctypes.c_ulong(worker.ident or 0)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(Stopped))
    raise Stopped
