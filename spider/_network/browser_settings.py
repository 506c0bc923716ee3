"""Setting scrapy-playwright up, so that the browser keeps to the crawl's guards and proxies."""

import shutil
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies

from scrapy.settings import BaseSettings

from .._actions.urls import commands
from .._patterns import AnyOf, pattern
from .._proxies import NOWHERE, proxies_of
from .addresses import AddressPolicy, host_of
from .refusal import Refused

NOT_NEEDED = ("image", "media", "font")
_HANDLER = "scrapy_playwright.handler.ScrapyPlaywrightDownloadHandler"
_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")


def use_browser(settings: BaseSettings, start_urls: list[str], say: Callable[[str], None]) -> None:
    if find_spec("scrapy_playwright") is None:
        raise ValueError("GALLERY_BROWSER needs scrapy-gallery's [browser] extra; install it")
    from .launcher import Launcher

    launch = settings.getdict("PLAYWRIGHT_LAUNCH_OPTIONS")
    if program := next(filter(None, map(shutil.which, _PROGRAMS)), None):
        launch.setdefault("executable_path", program)
    settings.set("PLAYWRIGHT_LAUNCH_OPTIONS", launch, "cmdline")
    proxy = launch.get("proxy") or _proxy_for_pages(proxies_of(settings))
    launcher = partial(Launcher, proxy=proxy, say=say)
    settings.set("PLAYWRIGHT_BROWSER_PROVIDER", launcher, "addon")
    for scheme in ("http", "https"):
        if scheme not in settings["DOWNLOAD_HANDLERS"]:
            settings["DOWNLOAD_HANDLERS"][scheme] = _HANDLER
    policy = (
        None if settings.getbool("GALLERY_ALLOW_PRIVATE") else AddressPolicy(settings, start_urls)
    )
    settings.set(
        "PLAYWRIGHT_ABORT_REQUEST",
        partial(_should_abort, policy, pattern(settings, "GALLERY_EXCLUDE")),
        "addon",
    )
    settings.set("PLAYWRIGHT_MAX_PAGES_PER_CONTEXT", 4, "addon")
    # By default, Scrapy's headers go on every navigation, those of foreign iframes too.
    settings.set("PLAYWRIGHT_PROCESS_REQUEST_HEADERS", None, "addon")


async def _should_abort(policy: AddressPolicy | None, excluded: AnyOf | None, request: Any) -> bool:
    if request.resource_type in NOT_NEEDED or (excluded and excluded.search(request.url)):
        return True
    page_url = request.frame.page.url
    is_sent_on = request.is_navigation_request() and page_url != "about:blank"
    if is_sent_on and commands(request.url, page_url):
        return True
    try:
        if policy:
            await policy.check(host_of(request.url), [page_url])
    except Refused:
        return True
    return False


def _proxy_for_pages(proxies: dict[str, str]) -> dict[str, str]:
    """Return the browser's proxy settings.

    A scheme that has no proxy goes directly. Chromium's socks5 leaves names to the proxy.
    """
    if len(set(proxies.values())) > 1:
        raise ValueError(
            "the browser can use only one proxy, and the environment names one for http and "
            "another for https; set both alike, or unset one"
        )
    parts = urlsplit(next(iter(proxies.values()), NOWHERE))
    direct = [f"{scheme}://*" for scheme in ("http", "https") if scheme not in proxies]
    direct += [name.replace("http", "ws", 1) for name in direct]
    login = {"username": unquote(parts.username or ""), "password": unquote(parts.password or "")}
    return {
        "server": f"{parts.scheme.removesuffix('h')}://{parts.netloc.rpartition('@')[2]}",
        "bypass": ",".join(filter(None, [getproxies().get("no"), *direct])),
        **(login if parts.username else {}),
    }
