"""The gate that every request passes. Why it is made says whether it may bear the user's login."""

from pathlib import Path

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares.redirect import MetaRefreshMiddleware
from scrapy.http import Response

from .._actions.signs import actions_of
from .._actions.urls import commands, form_of, plainly_views
from .._page.urls import names_media
from .._patterns import pattern
from .guest_answers import Asked, has_pictures, member_may_get_more, page_in, was_turned_away
from .refusal import AlreadyRead, Excluded, Interrupted, Refused

PURPOSE = "gallery_purpose"
GIVEN = "given"  # by the user
SURE = "sure"  # on display, in a sure list or its pager, or such a picture at another size
VIEW = "view"  # a guess, but plainly a link to look at
GUESS = "guess"
GUEST = "gallery_guest"  # in `meta`: the first URL that went without the user's login
OFFERED = "gallery_offered"  # in `meta`: the page calls this link a picture's original
READ_PAGES = "gallery_read_pages"  # in `meta`: URLs to which no redirect need be followed

_OF_A_GUEST = (GUEST, "dont_merge_cookies", "dont_cache", "redirect_times", "redirect_ttl")
_OF_A_TRY = ("redirect_urls", "redirect_reasons", "retry_times")
_PROVING = "gallery_proving"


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
        if GUEST in meta:
            return  # and it stays a guest's, wherever it is sent
        if "redirect_urls" in meta and commands(request.url, meta["redirect_urls"][0]):
            meta[PURPOSE] = GUESS
        elif meta[PURPOSE] == VIEW and form_of(request.url) in self._proved:
            meta[PURPOSE] = SURE

    def process_response(self, request: Request, response: Response) -> Request | Response:
        meta = request.meta
        if _PROVING in meta and has_pictures(response):
            self._proved.add(form_of(meta[_PROVING]))
        is_repeated = _may_repeat(request) and member_may_get_more(_asked(request), response)
        return _with_login(request) if is_repeated else response

    def process_exception(self, request: Request, exception: Exception) -> Request | None:
        """Repeat a guest's request that was sent where the crawl does not follow."""
        is_redirected = _may_repeat(request) and request.url != request.meta[GUEST]
        if not is_redirected or isinstance(exception, Interrupted):
            return None
        if isinstance(exception, AlreadyRead) and not was_turned_away(_asked(request), request.url):
            return None
        return _with_login(request)


def _may_repeat(request: Request) -> bool:
    meta = request.meta
    return GUEST in meta and meta[PURPOSE] == VIEW and not meta.get("playwright")


def _asked(request: Request) -> Asked:
    meta, url = request.meta, request.meta[GUEST]
    page = meta["gallery_fetch"].page if "gallery_fetch" in meta else ""
    return Asked(url, page, OFFERED in meta or names_media(url))


def _with_login(request: Request) -> Request:
    """Return a guest's first request again, to go with the user's login."""
    meta, url = request.meta, request.meta[GUEST]
    if spool := meta.pop("gallery_spool", None):
        Path(spool).unlink(missing_ok=True)
    kept = {name: value for name, value in meta.items() if name not in _OF_A_GUEST + _OF_A_TRY}
    again = request.replace(url=url, meta=kept | {PURPOSE: SURE, _PROVING: url}, dont_filter=True)
    again.headers.pop("Cookie", None)  # the guest's
    return again


class RefreshMiddleware(MetaRefreshMiddleware):
    """Where a page sends its reader is a guess, and may be an action."""

    def process_response(self, request: Request, response: Response) -> Request | Response:  # type: ignore[override]
        onward: Request | Response = super().process_response(request, response)
        if isinstance(onward, Response):
            return onward
        if not (page := page_in(response)) or actions_of(page).acts(onward.url):
            return response
        if request.meta[PURPOSE] != GUESS:
            onward.meta[PURPOSE] = purpose_of_guess(onward.url, response.url)
        return onward
