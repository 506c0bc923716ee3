"""A copy of a rendered page that has no network and no login, so that a click in it does nothing.

The copy is given what the page itself has loaded. For more it may ask only for the site's static
files, which the crawl then fetches as a guest.
"""

import asyncio
import re
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from playwright.async_api import Error
from scrapy.http import Response

from .._actions.urls import asks_to_do, parts_of, signs_in
from .._page.links import is_offsite
from .._page.urls import split, suffix_of
from .._proxies import NOWHERE
from .page_pictures import IS_ONLY_SHOWN, NOTE_LISTENERS, blank

_STATIC = ("json", "xml", "rss", "js", "mjs", "css", "txt", "csv", "yml", "yaml", "html")
_OF_THE_TRANSFER = ("content-encoding", "content-length", "transfer-encoding", "set-cookie")
_VIEWPORT = {"width": 1280, "height": 8000}  # so tall that lazy rows are in view
_END_ANIMATIONS = "for (const each of document.getAnimations()) try { each.finish() } catch {}"
_NUMBERED = re.compile(r"[^?]*\d\.(?:jpe?g|png|webp|avif)", re.I)
_LOADING_MILLISECONDS, _TIMERS_MILLISECONDS = 15_000, 700
_FRAME, _MOST_FRAMES = 0.03, 500
_NEXT_IN_A_CHAIN = 0.5  # seconds within which one answer may lead to the next request

Fetch = Callable[[str, str], Awaitable[Response | None]]  # by a method and a URL
_Key = tuple[str, str, bytes | None]


def _key_of(request: Any) -> _Key:
    while request.redirected_from:
        request = request.redirected_from
    return request.method, request.url.partition("#")[0], request.post_data_buffer


class Recording:
    """What a page has loaded. The browser keeps the bodies while the page is open."""

    def __init__(self) -> None:
        self.responses: dict[_Key, Any] = {}
        self.failed: set[str] = set()
        self.address = ""  # of its last document

    def watch(self, page: Any) -> None:
        def answered(response: Any) -> None:
            request = response.request
            self.responses[_key_of(request)] = response
            if request.is_navigation_request() and request.frame is page.main_frame:
                self.address = _key_of(request)[1]

        page.on("response", answered)
        page.on("requestfailed", lambda request: self.failed.add(request.url))


class PageCopy:
    """Use it in an `async with` block. `load` puts it back to the page's first view."""

    def __init__(self, original: Any, recording: Recording, fetch: Fetch, user_agent: str) -> None:
        self._original, self._recording, self._fetch = original, recording, fetch
        self._user_agent = user_agent
        self._fetched: dict[tuple[str, str], Response | None] = {}
        self._open_requests, self._quiet_at, self._is_loading = 0, 0.0, False
        self._url_before = self._leaving_for = ""
        self.was_refused = False  # the last click asked the site for something else

    async def __aenter__(self) -> "PageCopy":
        # What no route sees, such as a WebSocket, ends at a proxy that is not there.
        self._context = await self._original.context.browser.new_context(
            proxy={"server": NOWHERE},
            service_workers="block",
            accept_downloads=False,
            user_agent=self._user_agent,
            viewport=_VIEWPORT,
        )
        await self._context.route("**", self._answer)
        await self._context.add_init_script(NOTE_LISTENERS)
        await self._context.clock.install()
        self.page = await self._context.new_page()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self._context.close()

    async def load(self) -> None:
        """Show the page's first view."""
        _, mark, route = self._original.url.partition("#")
        self._is_loading = True
        await self.page.goto("about:blank")  # or a route alone would not load it anew
        await self.page.goto(self._recording.address + mark + route, timeout=_LOADING_MILLISECONDS)
        await self.settle()
        self._is_loading = False

    def forget_last_click(self) -> None:
        self._url_before, self._leaving_for, self.was_refused = self.page.url, "", False

    @property
    def other_page(self) -> str:
        """The URL that the last click would have opened or has put in the address bar, if any."""
        url: str = self.page.url
        has_moved = url.partition("#")[0] != self._url_before.partition("#")[0]
        return self._leaving_for or (url if has_moved else "")

    async def settle(self) -> None:
        """Let the page's timers run ahead, and wait for the requests that they make."""
        for _ in range(2):
            await self._context.clock.run_for(_TIMERS_MILLISECONDS)
            await self.page.evaluate(_END_ANIMATIONS)
            for _ in range(_MOST_FRAMES):
                await asyncio.sleep(_FRAME)
                if not self._open_requests and time.monotonic() > self._quiet_at:
                    break

    async def _answer(self, route: Any, asked: Any) -> None:
        self._open_requests += 1
        try:
            with suppress(Error):  # the page has gone
                reply = await self._reply_to(asked)
                await (route.fulfill(**reply) if reply else route.abort())
        finally:
            self._open_requests -= 1

    async def _reply_to(self, asked: Any) -> dict[str, Any] | None:
        url = asked.url
        if asked.resource_type == "image":
            return None if await self._is_missing(asked) else {"body": blank()}
        if asked.is_navigation_request() and not self._is_loading:
            self._leaving_for = url if asked.method == "GET" else ""
            return {"status": 204}  # which leaves the page as it is
        if recorded := self._recording.responses.get(_key_of(asked)):
            with suppress(Error):
                headers = {k: v for k, v in recorded.headers.items() if k not in _OF_THE_TRANSFER}
                return {
                    "status": recorded.status,
                    "headers": headers,
                    "body": await recorded.body(),
                }
        if not self._only_reads(asked):
            return None
        if suffix_of(split(url)[1]) not in _STATIC:
            self.was_refused |= asked.resource_type in ("xhr", "fetch")
            return None
        if not (response := await self._fetch_once("GET", url)):
            self.was_refused = True
            return None
        kind = (response.headers.get("Content-Type") or b"").decode("latin-1")
        return {"status": response.status, "content_type": kind, "body": response.body}

    async def _is_missing(self, asked: Any) -> bool:
        """Return True if a picture is not there, where a script may try numbers until one fails."""
        url, recording = asked.url, self._recording
        if url in recording.failed or _key_of(asked) in recording.responses:
            return url in recording.failed
        if not (_NUMBERED.fullmatch(url) and self._only_reads(asked)):
            return False
        if await asked.frame.evaluate(IS_ONLY_SHOWN, url):
            return False
        response = await self._fetch_once("HEAD", url)
        if response and response.status in (405, 501):  # the server knows no HEAD
            response = await self._fetch_once("GET", url)
        return response is None or response.status != 200

    def _only_reads(self, asked: Any) -> bool:
        """Return True for a GET to the page's own site, in whose URL nothing speaks of acting."""
        url, home = asked.url, self._recording.address
        acts = asked.method != "GET" or asks_to_do(url) or signs_in(url, parts_of(home))
        return not (acts or is_offsite(url, home))

    async def _fetch_once(self, method: str, url: str) -> Response | None:
        if (method, url) not in self._fetched:
            self._fetched[method, url] = await self._fetch(method, url)
            self._quiet_at = time.monotonic() + _NEXT_IN_A_CHAIN
        return self._fetched[method, url]
