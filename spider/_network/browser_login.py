"""Giving a rendered page the user's login, and no other host."""

from functools import partial
from typing import Any

from playwright.async_api import Error
from scrapy import Request
from scrapy.crawler import Crawler

from .._page.urls import origin_of
from .browser_settings import NOT_NEEDED
from .cookies import cookies_for_browser
from .gate import GUEST, PURPOSE, SURE


async def log_in(crawler: Crawler, page: Any, request: Request) -> None:
    """Give a browser's page the cookies and the password that its plain request had."""
    if GUEST not in request.meta:
        await _add_cookies(page.context, cookies_for_browser(crawler, request))
    if login := request.headers.get("Authorization"):
        origin = f"{origin_of(request.url)}/"
        await page.route(lambda url: url.startswith(origin), partial(_relay, crawler, login))


async def _relay(crawler: Crawler, login: bytes, route: Any, asked: Any) -> None:
    """Make one of the browser's requests for it.

    A header that the browser is given would follow a redirect to any host.
    """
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
        response = await crawler.engine.download_async(request)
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
    """Give the browser some cookies.

    Chromium takes all of them or none, so those that it rejects are sought out.
    """
    try:
        await context.add_cookies(cookies)
    except Error:
        if half := len(cookies) // 2:
            await _add_cookies(context, cookies[:half])
            await _add_cookies(context, cookies[half:])
