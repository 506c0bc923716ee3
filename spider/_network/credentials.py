"""Keeps credentials on the hosts that they were meant for."""

from urllib.parse import unquote, urlsplit

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.utils.httpobj import urlparse_cached
from scrapy.utils.url import url_is_from_any_domain
from w3lib.http import basic_auth_header

from .._page.urls import origin_of
from .addresses import host_of


def without_login(url: str) -> tuple[str, bytes | None]:
    """Return a URL without its `user:password@`, and the Authorization header for that part."""
    parts = urlsplit(url)
    if parts.username is None:
        return url, None
    login = basic_auth_header(unquote(parts.username), unquote(parts.password or ""), "utf-8")
    return url.replace(parts.netloc, parts.netloc.rpartition("@")[2], 1), login


class CredentialScopeMiddleware:
    """The cookie jar knows each cookie's host, but default headers would go to every host."""

    def __init__(self, crawler: Crawler) -> None:
        assert crawler.spider
        settings = crawler.settings
        self._shared = settings.getbool("GALLERY_SHARE_CREDENTIALS")
        self._start_hosts = {host_of(url) for url in crawler.spider.start_urls}
        self._named_domains = list(filter(None, [settings["HTTPAUTH_DOMAIN"]]))
        self._logins: dict[str, bytes] = getattr(crawler.spider, "_logins", {})

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "CredentialScopeMiddleware":
        return cls(crawler)

    def process_request(self, request: Request) -> None:
        if self._logins and (login := self._logins.get(origin_of(request.url))):
            request.headers.setdefault("Authorization", login)
        if self._shared or urlparse_cached(request).hostname in self._start_hosts:
            return
        request.headers.pop("Cookie", None)
        if not url_is_from_any_domain(request.url, self._named_domains):
            request.headers.pop("Authorization", None)
