"""The `gallery` spider's settings. They bind no other spider, and a project's own values win."""

import re
from collections.abc import Callable
from importlib.metadata import version

from scrapy.settings import SETTINGS_PRIORITIES, BaseSettings

from .._embed.pipeline import ClusterPipeline
from .._files.budget import DEFAULT_BUDGET
from .._files.file_types import FileTypes
from .._network.addresses import AddressGuardMiddleware
from .._network.browser import RenderingMiddleware
from .._network.credentials import CredentialScopeMiddleware
from .._network.gate import GateMiddleware, RefreshMiddleware
from .._network.logins import GuestMiddleware
from .._network.memory import MemoryBudgetMiddleware
from .._network.outages import OutageMiddleware
from .._network.rate import rate_of
from .._network.referer import PageRefererMiddleware
from .._network.refusal import PASSING_STATUSES
from .._network.retry import BackoffMiddleware
from .._network.robots import RobotsFailureMiddleware
from .._page.days import typed_day
from .._page.urls import LONGEST_URL
from .._patterns import pattern
from .._proxies import EnvironmentProxyMiddleware
from .._scrapy_private import skip_extension
from .._storage.csv_feed import TextCsvExporter
from .._storage.file_command import FileCommand
from .._storage.names import NameTemplate

OURS = {
    "GALLERY_STORE": "pictures",
    "GALLERY_NAME": None,
    "GALLERY_VIDEOS": False,
    "GALLERY_TYPES": (),
    "GALLERY_LINK_REPEATS": False,
    "GALLERY_CBZ": False,
    "GALLERY_REVERSE": False,
    "GALLERY_EXEC": None,
    "GALLERY_SINCE": None,
    "GALLERY_LIMIT_RATE": None,
    "GALLERY_MIN_SIZE": None,
    "GALLERY_UPDATE": False,
    "GALLERY_REVISIT": False,
    "GALLERY_FOLLOW": None,
    "GALLERY_EXCLUDE": None,
    "GALLERY_TAKE": (),
    "GALLERY_DROP": (),
    "GALLERY_THOROUGH": False,
    "GALLERY_QUICK": False,
    "GALLERY_ALBUM_DEPTH": 8,
    "GALLERY_MAX_PAGES": 0,
    "GALLERY_MAX_PICTURES": 0,
    "GALLERY_STAY_ON_SITE": True,
    "GALLERY_ALLOW_PRIVATE": False,
    "GALLERY_EXTRA_SCHEMES": (),
    "GALLERY_SHARE_CREDENTIALS": False,
    "GALLERY_COOKIES": None,
    "GALLERY_COOKIES_FROM_BROWSER": None,
    "GALLERY_MAX_WAIT": 120.0,
    "GALLERY_MAX_OUTAGE": 90.0,
    "GALLERY_RETRY_BACKOFF": 0.5,
    "GALLERY_DOWNLOAD_BUDGET": DEFAULT_BUDGET,
    "GALLERY_MAX_FILM_SIZE": 16 * 2**30,
    "GALLERY_BROWSER": False,
    "GALLERY_BROWSER_SCROLLS": 50,
    "GALLERY_REDIS_URL": None,
    "GALLERY_REDIS_PREFIX": None,
    "GALLERY_REDIS_LEASE": 15.0,
}
SCRAPYS = {
    "USER_AGENT": f"scrapy-gallery/{version('scrapy-gallery')} (Scrapy/{version('scrapy')})",
    "ROBOTSTXT_OBEY": True,
    "CONCURRENT_REQUESTS_PER_DOMAIN": 4,
    "CONCURRENT_ITEMS": 1,  # Scrapy starts this many tasks for each response, which has one item
    "RETRY_TIMES": 3,
    "RETRY_HTTP_CODES": sorted(PASSING_STATUSES),
    "TELNETCONSOLE_ENABLED": False,
    "REMOTE_CONTROL_ENABLED": False,
    "DOWNLOAD_VERIFY_CERTIFICATES": True,
    "DOWNLOAD_MAXSIZE": 256 * 2**20,
    "DOWNLOAD_WARNSIZE": 0,
    "URLLENGTH_LIMIT": LONGEST_URL,
    "METAREFRESH_MAXDELAY": 1,  # a later refresh is a slide show, not a redirect
    "SCHEDULER_MEMORY_QUEUE": "scrapy.squeues.FifoMemoryQueue",
    "FEED_EXPORT_ENCODING": "utf-8",
}
# Where the user tunes Scrapy's AutoThrottle, it takes the place of our throttle.
_AUTOTHROTTLE = {
    "AUTOTHROTTLE_START_DELAY": 1.0,
    "AUTOTHROTTLE_TARGET_CONCURRENCY": 2.0,
    "AUTOTHROTTLE_MAX_DELAY": 60.0,
}
# Scrapy's own: robots.txt 100, headers 300 to 500, retry 550, redirect 600, cookies 700, proxy 750.
_MIDDLEWARES = {
    AddressGuardMiddleware: 60,
    RenderingMiddleware: 70,
    GateMiddleware: 80,
    RobotsFailureMiddleware: 110,
    PageRefererMiddleware: 510,
    BackoffMiddleware: 560,
    OutageMiddleware: 565,
    RefreshMiddleware: 580,
    CredentialScopeMiddleware: 690,
    GuestMiddleware: 890,
    EnvironmentProxyMiddleware: 745,
    MemoryBudgetMiddleware: 950,
}
# The spider checks lengths itself, so as to report them, and never copies a response's meta.
_REDUNDANT = ("urllength.UrlLengthMiddleware", "metacopy.MetaCopyDetectionMiddleware")
_SCRAPYS_REFRESH = "scrapy.downloadermiddlewares.redirect.MetaRefreshMiddleware"
_REMOTE_CONTROL = "scrapy.extensions.remote_control.RemoteControl"
_LAST = 10**9
_EXTENSIONS = ("_network.cookies.CookieRules", "_network.hosts.Hosts")


def apply_defaults(settings: BaseSettings) -> None:
    """Give the spider its default settings.

    This is for `from_crawler`: under `scrapy crawl`, components from `update_settings` are lost.
    """
    if any(
        (settings.getpriority(name) or 0) > SETTINGS_PRIORITIES["addon"] for name in _AUTOTHROTTLE
    ):
        settings.set("AUTOTHROTTLE_ENABLED", True, "addon")
    settings.setdict({**OURS, **SCRAPYS, **_AUTOTHROTTLE}, "addon")
    settings.set("JOBDIR", None, "spider")  # the ledger does its job
    settings.setdefault_in_component_priority_dict("ITEM_PIPELINES", ClusterPipeline, 0)
    for middleware, order in _MIDDLEWARES.items():
        settings.setdefault_in_component_priority_dict("DOWNLOADER_MIDDLEWARES", middleware, order)
    settings["DOWNLOADER_MIDDLEWARES"][_SCRAPYS_REFRESH] = None
    for name in _REDUNDANT:
        settings["SPIDER_MIDDLEWARES"].setdefault(f"scrapy.spidermiddlewares.{name}", None)
    if not settings.getbool("REMOTE_CONTROL_ENABLED"):  # even switched off, it is slow to import
        skip_extension(settings, _REMOTE_CONTROL)
    for name in _EXTENSIONS:
        settings["EXTENSIONS"][f"scrapy_gallery.spider.{name}"] = 0
    settings["ADDONS"]["scrapy_gallery.spider._network.handler.HandlerAddon"] = _LAST
    settings["FEED_EXPORTERS"].setdefault("csv", TextCsvExporter)
    for scheme in {"data", "file", "ftp", "s3"}.difference(
        settings.getlist("GALLERY_EXTRA_SCHEMES")
    ):
        settings["DOWNLOAD_HANDLERS"].setdefault(scheme, None)


def extra_schemes(settings: BaseSettings) -> list[str]:
    return [f"{name}://" for name in settings.getlist("GALLERY_EXTRA_SCHEMES")]


def min_size(settings: BaseSettings) -> tuple[int, int]:
    text = str(settings["GALLERY_MIN_SIZE"] or "0x0")
    if not (found := re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*", text)):
        raise ValueError(f"GALLERY_MIN_SIZE must be WIDTHxHEIGHT, such as 800x600, not {text!r}")
    return int(found[1]), int(found[2])


def first_day(settings: BaseSettings) -> str:
    """Return the day of GALLERY_SINCE, or "" if it is not set."""
    if (given := settings["GALLERY_SINCE"]) is None:
        return ""
    try:
        return typed_day(str(given))
    except ValueError as error:
        raise ValueError(f"GALLERY_SINCE {str(given)!r} {error}; write it as YYYY-MM-DD") from None


def has_cookies(settings: BaseSettings) -> bool:
    """Return True if the user gives cookies, from a file or from a browser."""
    return bool(settings["GALLERY_COOKIES"] or settings["GALLERY_COOKIES_FROM_BROWSER"])


def needs_dates(settings: BaseSettings) -> bool:
    """Return True if the pictures' dates decide what is taken, or what it is called."""
    return settings["GALLERY_SINCE"] is not None or "{date" in str(settings["GALLERY_NAME"])


def check_settings(settings: BaseSettings) -> None:
    min_size(settings)
    first_day(settings)
    FileCommand.from_settings(settings)
    FileTypes(settings)
    rate_of(settings)
    pattern(settings, "GALLERY_FOLLOW")
    pattern(settings, "GALLERY_EXCLUDE")
    if settings["GALLERY_NAME"] is not None:
        NameTemplate(str(settings["GALLERY_NAME"]))
    read: Callable[[str], float]
    for name, default in OURS.items():
        if isinstance(default, bool):
            read, expected = settings.getbool, "true or false"
        elif isinstance(default, int):
            read, expected = settings.getint, "a whole number, 0 or more"
        elif isinstance(default, float):
            read, expected = settings.getfloat, "a number, 0 or more"
        else:
            continue
        try:
            valid = read(name) >= 0
        except (TypeError, ValueError):
            valid = False
        if not valid:
            raise ValueError(f"{name} must be {expected}, not {settings[name]!r}")
