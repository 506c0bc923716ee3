"""Pages built by JavaScript: fetched plainly first, then rendered through scrapy-playwright."""

from functools import partial
from typing import Any

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import HtmlResponse, Response

from .._page.urls import origin_of
from .._storage.formats import format_of
from .browser_settings import NOT_NEEDED
from .cookies import cookies_for_browser
from .downloads import Downloads
from .gate import GUEST, PURPOSE, SURE
from .refusal import Refused

AT_SCROLL_LIMIT = "at the scroll limit"


class RenderingMiddleware:
    """The plain response shows what a URL is, and has passed every guard on its redirects."""

    def __init__(self, crawler: Crawler) -> None:
        if not crawler.settings.getbool("GALLERY_BROWSER"):
            raise NotConfigured
        self._crawler = crawler

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "RenderingMiddleware":
        return cls(crawler)

    async def process_response(self, request: Request, response: Response) -> Response:
        is_page = isinstance(response, HtmlResponse) and not format_of(response.body)
        if not (is_page and response.status == 200 and request.meta.get("gallery_render")):
            return response
        from playwright.async_api import Error
        from scrapy_playwright.page import PageMethod

        from .scrolling import Scroller

        settings = self._crawler.settings
        scroller = Scroller(settings.getint("GALLERY_BROWSER_SCROLLS"))

        async def prepare(page: Any, _: Request) -> None:
            scroller.watch(page)
            if GUEST not in request.meta:
                await _add_cookies(page.context, cookies_for_browser(self._crawler, request))
            if login := request.headers.get("Authorization"):
                origin = f"{origin_of(request.url)}/"
                await page.route(lambda url: url.startswith(origin), partial(self._relay, login))
            if downloads := self._crawler.get_extension(Downloads):
                await downloads.wait_for_turn(request)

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
            "playwright_page_methods": [PageMethod(scroller.unfold)],
        }
        try:
            rendered = await self._crawler.engine.download_async(request.replace(meta=meta))
        except Error as error:
            raise Refused(f"the browser failed: {error.message.splitlines()[0]}") from error
        return rendered.replace(request=request, flags=[AT_SCROLL_LIMIT] * scroller.is_at_limit)

    async def _relay(self, login: bytes, route: Any, asked: Any) -> None:
        """A header that the browser is given would follow a redirect to any host."""
        if asked.resource_type in NOT_NEEDED:
            await route.abort()
            return
        headers = {**await asked.all_headers(), "Authorization": login}
        switches = ("dont_redirect", "dont_merge_cookies", "dont_cache", "dont_obey_robotstxt")
        meta = {PURPOSE: SURE, **dict.fromkeys(switches, True)}  # the page itself asks for it
        request = Request(
            asked.url, method=asked.method, headers=headers, body=asked.post_data_buffer, meta=meta
        )
        request.headers.pop("Accept-Encoding", None)
        try:
            response = await self._crawler.engine.download_async(request)
        except Exception:
            await route.abort()
            return
        response.headers.pop("Content-Length", None)
        await route.fulfill(
            status=response.status,
            headers=dict(response.headers.to_unicode_dict()),
            body=response.body,
        )


async def _add_cookies(context: Any, cookies: list[dict[str, Any]]) -> None:
    """Chromium takes all of them or none, so those that it rejects are sought out."""
    from playwright.async_api import Error

    try:
        await context.add_cookies(cookies)
    except Error:
        if half := len(cookies) // 2:
            await _add_cookies(context, cookies[:half])
            await _add_cookies(context, cookies[half:])
