"""Pages built by JavaScript: fetched plainly first, then rendered through scrapy-playwright."""

import shutil
from functools import partial
from importlib.util import find_spec
from typing import Any
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import HtmlResponse, Response
from scrapy.settings import BaseSettings

from .._page.urls import origin_of
from .._storage.formats import format_of
from .addresses import AddressPolicy, host_of
from .cookies import cookies_for_browser
from .proxies import proxies_of
from .refusal import Refused

_HANDLER = "scrapy_playwright.handler.ScrapyPlaywrightDownloadHandler"
_NOT_NEEDED = ("image", "media", "font")
AT_SCROLL_LIMIT = "at the scroll limit"
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def use_browser(settings: BaseSettings, start_urls: list[str]) -> None:
    if find_spec("scrapy_playwright") is None:
        raise ValueError("GALLERY_BROWSER needs scrapy-gallery's [browser] extra; install it")
    launch = settings.getdict("PLAYWRIGHT_LAUNCH_OPTIONS")
    if program := next(filter(None, map(shutil.which, _PROGRAMS)), None):
        launch.setdefault("executable_path", program)
    if proxies := proxies_of(settings):
        launch.setdefault("proxy", _as_browser_proxy(proxies.get("https") or proxies["http"]))
    settings.set("PLAYWRIGHT_LAUNCH_OPTIONS", launch, "cmdline")
    for scheme in ("http", "https"):
        if scheme not in settings["DOWNLOAD_HANDLERS"]:
            settings["DOWNLOAD_HANDLERS"][scheme] = _HANDLER
    policy = (
        None if settings.getbool("GALLERY_ALLOW_PRIVATE") else AddressPolicy(settings, start_urls)
    )

    async def should_abort(request: Any) -> bool:
        if request.resource_type in _NOT_NEEDED:
            return True
        try:
            if policy:
                await policy.check(host_of(request.url), [request.frame.page.url])
        except Refused:
            return True
        return False

    settings.set("PLAYWRIGHT_ABORT_REQUEST", should_abort, "addon")
    settings.set("PLAYWRIGHT_MAX_PAGES_PER_CONTEXT", 4, "addon")
    # By default, Scrapy's headers go on every navigation, those of foreign iframes too.
    settings.set("PLAYWRIGHT_PROCESS_REQUEST_HEADERS", None, "addon")


def _as_browser_proxy(url: str) -> dict[str, str]:
    """Chromium's socks5 always leaves names to the proxy."""
    parts = urlsplit(url)
    server = f"{parts.scheme.removesuffix('h')}://{parts.netloc.rpartition('@')[2]}"
    login = {"username": unquote(parts.username or ""), "password": unquote(parts.password or "")}
    return {
        "server": server,
        "bypass": getproxies().get("no", ""),
        **(login if parts.username else {}),
    }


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
            await page.context.add_cookies(cookies_for_browser(self._crawler, request))
            if login := request.headers.get("Authorization"):
                origin = f"{origin_of(request.url)}/"
                await page.route(lambda url: url.startswith(origin), partial(self._relay, login))

        referer = (request.headers.get("Referer") or b"").decode("latin-1")
        meta = {
            **request.meta,
            "gallery_render": False,
            "dont_cache": True,  # it holds the plain response under the same fingerprint
            "download_slot": "browser",  # its own requests may need the host's slot meanwhile
            "playwright": True,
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
        if asked.resource_type in _NOT_NEEDED:
            await route.abort()
            return
        headers = {**await asked.all_headers(), "Authorization": login}
        meta = dict.fromkeys(
            ("dont_redirect", "dont_merge_cookies", "dont_cache", "dont_obey_robotstxt"), True
        )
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
