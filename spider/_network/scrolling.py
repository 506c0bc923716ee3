"""Bringing all of a rendered page's list into it: by scrolling, and by clicking "load more"."""

import asyncio
from contextlib import suppress
from importlib.resources import files
from typing import Any

from playwright.async_api import Error, TimeoutError

from .._page.words import LOAD_MORE_LABELS

_SCRIPT = (files(__package__) / "page.js").read_text("utf-8")
_PARSED_MILLISECONDS, _QUIET_MILLISECONDS = 30_000, 5000
_MOST_NAVIGATIONS, _MOST_SCREENS, _MOST_IDLE = 5, 200, 4
_FRAME, _QUIET, _LOADING = 0.05, 1.0, 15.0  # seconds


class Scroller:
    def __init__(self, most_scrolls: int) -> None:
        self._most_scrolls = most_scrolls
        self._fetches: set[Any] = set()
        self._has_failure = False
        self.is_at_limit = False

    def watch(self, page: Any) -> None:
        """Keep track of a page's fetches.

        Fetches under way keep a wait open, so that a slow server does not end the list early.
        """

        def started(request: Any) -> None:
            if (
                request.resource_type in ("xhr", "fetch", "image")
                and request.frame is page.main_frame
            ):
                self._fetches.add(request)

        def answered(response: Any) -> None:
            is_data = response.request.resource_type != "image"
            self._has_failure |= (
                is_data and response.request in self._fetches and response.status >= 400
            )

        page.on("request", started)
        page.on("response", answered)
        page.on("requestfinished", lambda request: self._fetches.discard(request))
        page.on("requestfailed", lambda request: self._fetches.discard(request))

    async def unfold(self, page: Any) -> None:
        """Scroll a page until it has stopped growing.

        A script's redirect ends whatever runs in the page, and then it all begins again.
        """
        for left in reversed(range(_MOST_NAVIGATIONS)):
            try:
                # Some pages never fall quiet, and one slow iframe holds back `load`.
                with suppress(TimeoutError):
                    await page.wait_for_load_state("domcontentloaded", timeout=_PARSED_MILLISECONDS)
                    await page.wait_for_load_state("networkidle", timeout=_QUIET_MILLISECONDS)
                await self._scroll(page)
                # scrapy-playwright would now wait for `load`, and fail the page if it never came.
                page.wait_for_load_state = lambda **_: asyncio.sleep(0)
                return
            except Error as error:
                if not (left and "context was destroyed" in error.message):
                    raise
                self._fetches.clear()

    async def _scroll(self, page: Any) -> None:
        async def do(step: str, is_whole: bool = False) -> Any:
            order = {"step": step, "loadMore": LOAD_MORE_LABELS, "isWhole": is_whole}
            result = await page.evaluate(_SCRIPT, order)
            await asyncio.sleep(_FRAME)
            return result

        async def look() -> list[str]:
            """Return the page's rows, links and height. One with broken globals says nothing."""
            return str(await do("look") or "").split()

        self.is_at_limit = self._most_scrolls > 0
        idle = 0  # rounds in which only the page's height has changed
        for _ in range(self._most_scrolls):
            before, self._has_failure = await look(), False
            for _ in range(_MOST_SCREENS):  # a screen at a time, as rows may come and go
                if not await do("down") or (await look())[2:] != before[2:]:
                    break
            await do("nudge")
            await do("more")
            waited = 0.0
            while (is_same := await look() == before) and waited < (
                _LOADING if self._fetches else _QUIET
            ):
                waited += _FRAME
            idle = idle + 1 if (await look())[:2] == before[:2] else 0
            if is_same or (idle >= _MOST_IDLE and not self._fetches):
                self.is_at_limit = False
                break
        await do(
            "finish",
            is_whole=not (self.is_at_limit or self._has_failure) and self._most_scrolls > 0,
        )
