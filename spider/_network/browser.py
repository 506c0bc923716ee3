"""Pages built by JavaScript: fetched plainly first, then rendered through scrapy-playwright."""

from collections import Counter
from contextlib import suppress
from functools import partial
from typing import Any

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import HtmlResponse, Response

from .._extract.obstacles import is_shell
from .._files.formats import format_of
from .._page.document import LOADED, RENDERED, PageRefused
from .._page.page import page_of
from .._page.urls import origin_of, split
from .gate import GIVEN, GUESS, GUEST, PURPOSE
from .hosts import Hosts
from .refusal import NO_CHROMIUM, Refused

AT_SCROLL_LIMIT, VIEW_REFUSED = "at the scroll limit", "a view was refused"  # a response's flags
_CLICKS_FOR_A_SCROLL = 10


class RenderingMiddleware:
    """The plain response shows what a URL is, and has passed every guard on its redirects."""

    def __init__(self, crawler: Crawler) -> None:
        if not crawler.settings.getbool("GALLERY_BROWSER"):
            raise NotConfigured
        from .page_pictures import PagePictures

        self._crawler, self._pictures = crawler, PagePictures(crawler)
        self._pages_in_vain = Counter[str]()
        self._shells: dict[str, Response] = {}  # by origin
        crawler.signals.connect(self._pictures.close, signals.spider_closed)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "RenderingMiddleware":
        return cls(crawler)

    def process_request(self, request: Request) -> Response | None:
        return self._pictures.hand_over(request) if "gallery_fetch" in request.meta else None

    async def process_response(self, request: Request, response: Response) -> Response:
        if not request.meta.get("gallery_render"):
            return response
        is_page = isinstance(response, HtmlResponse) and not format_of(response.body)
        if is_page and response.status == 200:
            self._note_shell(response)
            return await self._render(request, response)
        shell = self._shells.get(origin_of(request.url))
        is_route = "." not in split(request.url)[1] and request.meta[PURPOSE] != GIVEN
        if response.status == 404 and shell and is_route:
            return await self._render(request, shell, is_stand_in=True)
        return response

    def _note_shell(self, response: Response) -> None:
        """Keep a page that only starts a script, which may show routes that its server lacks."""
        with suppress(PageRefused):
            page = page_of(response)
            if is_shell(page) and not page.anchors:
                self._shells[origin_of(response.url)] = response.replace()  # less its parsed form

    async def _render(
        self, request: Request, response: Response, is_stand_in: bool = False
    ) -> Response:
        """Return a page as the browser shows it. A stand-in is given in place of its markup."""
        from playwright.async_api import Error
        from scrapy_playwright.page import PageMethod

        from .browser_login import log_in
        from .page_copy import PageCopy, Recording
        from .page_data import PageData
        from .page_pictures import NOTE_LISTENERS
        from .scrolling import Scroller
        from .views import Views

        settings = self._crawler.settings
        scroller = Scroller(settings.getint("GALLERY_BROWSER_SCROLLS"))
        data, recording = PageData(), Recording()
        fetch, agent = partial(self._fetch_as_guest, request), settings["USER_AGENT"]
        views = Views(
            lambda page: PageCopy(page, recording, fetch, agent),
            _CLICKS_FOR_A_SCROLL * settings.getint("GALLERY_BROWSER_SCROLLS"),
            self._pages_in_vain,
        )

        async def prepare(page: Any, _: Request) -> None:
            scroller.watch(page)
            data.watch(page)
            recording.watch(page)
            await log_in(self._crawler, page, request)
            await page.add_init_script(NOTE_LISTENERS)
            await page.route("**", partial(self._pictures.answer, request, _shown_by(response)))
            if is_stand_in:
                markup = {"body": response.text, "content_type": "text/html; charset=utf-8"}
                await page.route(lambda url: url == request.url, lambda r: r.fulfill(**markup))
            if hosts := self._crawler.get_extension(Hosts):
                await hosts.wait_for_turn(request)

        referer = (request.headers.get("Referer") or b"").decode("latin-1")
        meta = {
            **request.meta,
            "gallery_render": False,
            "dont_cache": True,  # it holds the plain response under the same fingerprint
            "download_slot": "browser",  # its own requests may need the host's slot meanwhile
            "playwright": True,
            "playwright_context": "guest" if GUEST in request.meta else "default",
            "playwright_context_kwargs": {
                "ignore_https_errors": not settings.getbool("DOWNLOAD_VERIFY_CERTIFICATES"),
                "service_workers": "block",  # their requests would pass the guard unseen
                "user_agent": settings["USER_AGENT"],
            },
            "playwright_page_init_callback": prepare,
            "playwright_page_goto_kwargs": {"wait_until": "commit", "referer": referer or None},
            "playwright_page_methods": list(
                map(PageMethod, (scroller.unfold, views.unfold, data.collect))
            ),
        }
        try:
            rendered = await self._crawler.engine.download_async(request.replace(meta=meta))
        except Error as error:
            cause = error.message.splitlines()[0]
            is_missing = "executable doesn't exist" in cause.lower()
            raise Refused(NO_CHROMIUM if is_missing else f"the browser failed: {cause}") from error
        request.meta[LOADED] = data.texts
        flags = [RENDERED] + [AT_SCROLL_LIMIT] * (scroller.is_at_limit or views.is_at_limit)
        flags += [VIEW_REFUSED] * views.was_refused
        return rendered.replace(request=request, flags=flags)

    async def _fetch_as_guest(self, page: Request, method: str, url: str) -> Response | None:
        """Return a static file that a click in a page's copy has asked for, if it can be had."""
        meta = {PURPOSE: GUESS, "gallery_sources": [page.url], "gallery_referer": [page.url, ""]}
        try:
            request = Request(url, method=method, headers={"Accept": "*/*"}, meta=meta)
            return await self._crawler.engine.download_async(request)
        except Exception:
            return None


def _shown_by(response: Response) -> set[str]:
    """Return the pictures in a page's markup, which the browser asks for before it has them."""
    try:
        page = page_of(response)
    except PageRefused:
        return set()
    return {*page.namers, *filter(None, map(page.resolve, page.pictures.values()))}
