"""The gate that every request passes. Why it is made says whether it may bear the user's login."""

import re
from pathlib import Path

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares.redirect import MetaRefreshMiddleware
from scrapy.http import Response
from scrapy.settings import BaseSettings
from scrapy.utils.misc import arg_to_iter

from .._actions.signs import actions_of
from .._actions.urls import commands, form_of, plainly_views
from .._extract.obstacles import asks_for_login, shows_pictures
from .._files.formats import format_of
from .._page.document import PageRefused, is_readable
from .._page.page import Page, page_of
from .._page.urls import names_media
from .refusal import AlreadyRead, Excluded, Refused

PURPOSE = "gallery_purpose"
GIVEN = "given"  # by the user
SURE = "sure"  # on display, in a sure list or its pager, or such a picture at another size
VIEW = "view"  # a guess, but plainly a link to look at
GUESS = "guess"
GUEST = "gallery_guest"  # in `meta`: the first URL that went without the user's login
READ_PAGES = "gallery_read_pages"  # in `meta`: URLs to which no redirect need be followed

_OF_A_GUEST = (GUEST, "dont_merge_cookies", "dont_cache", "redirect_times", "redirect_ttl")
_OF_A_TRY = ("redirect_urls", "redirect_reasons", "retry_times")
_PROVING = "gallery_proving"


def pattern(settings: BaseSettings, name: str) -> re.Pattern[str] | None:
    """Return a setting's regular expression, or one for several of which any may match."""
    given = [getattr(each, "pattern", each) for each in arg_to_iter(settings[name]) if each]
    try:
        return re.compile("|".join(map(str, given))) if given else None
    except re.error as error:
        raise ValueError(f"{name} is not a regular expression: {error}") from None


def purpose_of_guess(url: str, page_url: str) -> str:
    return VIEW if plainly_views(url, page_url) else GUESS


class GateMiddleware:
    """Refuses a request that gives no purpose, and repeats a guest's where a login may help."""

    def __init__(self, crawler: Crawler) -> None:
        self._excluded = pattern(crawler.settings, "GALLERY_EXCLUDE")
        self._proved: set[str] = set()  # forms of URL that have given the user pictures

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "GateMiddleware":
        return cls(crawler)

    def process_request(self, request: Request) -> None:
        meta = request.meta
        if self._excluded and "gallery_fetch" in meta and self._excluded.search(request.url):
            raise Excluded("it matches GALLERY_EXCLUDE")
        if meta.get("dont_obey_robotstxt") and PURPOSE not in meta:
            first = meta.get("redirect_urls", [request.url])[0]
            meta[PURPOSE] = SURE if first.endswith("/robots.txt") else None
        if not meta.get(PURPOSE):
            raise Refused("refused: the request does not say why it is made")
        if "redirect_urls" in meta and request.url in meta.get(READ_PAGES, ()):
            raise AlreadyRead(request.url)
        if "redirect_urls" in meta and commands(request.url, meta["redirect_urls"][0]):
            meta[PURPOSE] = GUESS
        elif meta[PURPOSE] == VIEW and GUEST not in meta and form_of(request.url) in self._proved:
            meta[PURPOSE] = SURE

    def process_response(self, request: Request, response: Response) -> Request | Response:
        meta = request.meta
        if _PROVING in meta and _has_pictures(response):
            self._proved.add(form_of(meta[_PROVING]))
        if GUEST not in meta or meta[PURPOSE] != VIEW or meta.get("playwright"):
            return response
        url = meta[GUEST]
        # What shows a guest pictures is no action, and may show a member more or better ones.
        if not (_needs_login(url, response) or (response.url == url and _has_pictures(response))):
            return response
        if spool := meta.pop("gallery_spool", None):
            Path(spool).unlink(missing_ok=True)
        kept = {name: value for name, value in meta.items() if name not in _OF_A_GUEST + _OF_A_TRY}
        return request.replace(
            url=url, meta=kept | {PURPOSE: SURE, _PROVING: url}, dont_filter=True
        )


class GuestMiddleware:
    """Takes the login off a guess. It comes after all that add one, and before the cache."""

    def process_request(self, request: Request) -> None:
        meta, headers = request.meta, request.headers
        if meta[PURPOSE] in (VIEW, GUESS) and ("Cookie" in headers or "Authorization" in headers):
            headers.pop("Cookie", None)
            headers.pop("Authorization", None)
            meta.setdefault(GUEST, request.url)
            # The session that a guest is given must not take the place of the user's.
            meta.update(dont_merge_cookies=True, dont_cache=True)


class RefreshMiddleware(MetaRefreshMiddleware):
    """Where a page sends its reader is a guess, and may be an action."""

    def process_response(self, request: Request, response: Response) -> Request | Response:  # type: ignore[override]
        onward: Request | Response = super().process_response(request, response)
        if isinstance(onward, Response):
            return onward
        if not (page := _page(response)) or actions_of(page).acts(onward.url):
            return response
        if request.meta[PURPOSE] != GUESS:
            onward.meta[PURPOSE] = purpose_of_guess(onward.url, response.url)
        return onward


def _page(response: Response) -> Page | None:
    try:
        return page_of(response) if is_readable(response) else None
    except PageRefused:
        return None


def _has_pictures(response: Response) -> bool:
    if response.status != 200:
        return False
    return bool(format_of(response.body) or ((page := _page(response)) and shows_pictures(page)))


def _needs_login(url: str, response: Response) -> bool:
    """Return True if a response is what a guest gets in place of the content.

    Some sites deny that a member's file is there.
    """
    if response.status in (401, 403) or (response.status == 404 and names_media(url)):
        return True
    return not format_of(response.body) and bool((page := _page(response)) and asks_for_login(page))
