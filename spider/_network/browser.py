"""Pages built by JavaScript: fetched plainly first, then rendered through scrapy-playwright."""

import shutil
from contextlib import suppress
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import HtmlResponse, Response
from scrapy.settings import BaseSettings

from .._storage.formats import format_of
from .addresses import AddressPolicy, host_of
from .refusal import Refused

_HANDLER = "scrapy_playwright.handler.ScrapyPlaywrightDownloadHandler"
_SETTLE_MILLISECONDS = 10_000
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def use_browser(settings: BaseSettings, start_urls: list[str]) -> None:
    if find_spec("scrapy_playwright") is None:
        raise ValueError("GALLERY_BROWSER needs scrapy-gallery's [browser] extra; install it")
    launch = settings.getdict("PLAYWRIGHT_LAUNCH_OPTIONS")
    if program := next(filter(None, map(shutil.which, _PROGRAMS)), None):
        launch.setdefault("executable_path", program)
    settings.set("PLAYWRIGHT_LAUNCH_OPTIONS", launch, "cmdline")
    for scheme in ("http", "https"):
        if scheme not in settings["DOWNLOAD_HANDLERS"]:
            settings["DOWNLOAD_HANDLERS"][scheme] = _HANDLER
    policy = (
        None if settings.getbool("GALLERY_ALLOW_PRIVATE") else AddressPolicy(settings, start_urls)
    )

    async def should_abort(request: Any) -> bool:
        if request.resource_type in ("image", "media", "font"):
            return True
        try:
            if policy:
                await policy.check(host_of(request.url), [request.frame.page.url])
        except Refused:
            return True
        return False

    settings.set("PLAYWRIGHT_ABORT_REQUEST", should_abort, "addon")
    settings.set("PLAYWRIGHT_MAX_PAGES_PER_CONTEXT", 4, "addon")


async def _settle(page: Any) -> None:
    """Wait for the page's first data, but not for ever: some pages never fall quiet."""
    from playwright.async_api import TimeoutError

    with suppress(TimeoutError):
        await page.wait_for_load_state("networkidle", timeout=_SETTLE_MILLISECONDS)


class Rendering:
    """The plain response shows what a URL is, and has passed every guard on its redirects."""

    def __init__(self, crawler: Crawler) -> None:
        if not crawler.settings.getbool("GALLERY_BROWSER"):
            raise NotConfigured
        self._crawler = crawler
        self._scroll = (files(__package__) / "scroll.js").read_text("utf-8")

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "Rendering":
        return cls(crawler)

    async def process_response(self, request: Request, response: Response) -> Response:
        is_page = isinstance(response, HtmlResponse) and not format_of(response.body)
        if not (is_page and response.status == 200 and request.meta.get("gallery_render")):
            return response
        from playwright.async_api import Error
        from scrapy_playwright.page import PageMethod

        settings = self._crawler.settings
        scrolls = settings.getint("GALLERY_BROWSER_SCROLLS")
        meta = {
            **request.meta,
            "gallery_render": False,
            "playwright": True,
            "playwright_context_kwargs": {
                "ignore_https_errors": not settings.getbool("DOWNLOAD_VERIFY_CERTIFICATES"),
                "service_workers": "block",  # their requests would pass the guard unseen
            },
            "playwright_page_methods": [
                PageMethod(_settle),
                PageMethod("evaluate", self._scroll, scrolls),
            ],
        }
        try:
            rendered = await self._crawler.engine.download_async(request.replace(meta=meta))
        except Error as error:
            raise Refused(f"the browser failed: {error.message.splitlines()[0]}") from error
        return rendered.replace(request=request)
