"""Cookies: from a browser's cookies.txt, in Scrapy's jar, and for the browser."""

import re
import time
from functools import cache
from http.cookiejar import Cookie, DefaultCookiePolicy
from pathlib import Path
from typing import Any

from scrapy import Request, signals
from scrapy.crawler import Crawler
from scrapy.http.cookies import CookieJar
from scrapy.utils.httpobj import urlparse_cached
from tldextract import TLDExtract

from .. import _scrapy_private
from .._page.urls import origin_of
from .._text_files import decoded, read_bytes


def read_cookies(path: str) -> list[Cookie]:
    """Return the cookies of a Netscape cookie file.

    The standard library's reader wants a header line that exporters often leave out.
    """
    cookies = []
    for number, line in enumerate(decoded(read_bytes(Path(path)), path).splitlines(), 1):
        is_http_only = line.lstrip().startswith("#HttpOnly_")
        line = line.lstrip().removeprefix("#HttpOnly_")
        if not line or line.startswith("#"):
            continue
        try:
            domain, subdomains, folder, secure, expiry, name, *value = line.split("\t", 6)
            expires = int(float(expiry or 0)) or None
        except (ValueError, OverflowError):
            raise ValueError(
                f"{path}, line {number}: expected the seven tab-separated fields of a Netscape "
                "cookies.txt file"
            ) from None
        if expires and expires < time.time():
            continue
        is_wide, is_secure = subdomains.upper() == "TRUE", secure.upper() == "TRUE"
        cookies.append(cookie_of(name, "".join(value), domain, is_wide, folder, is_secure, expires))
        if is_http_only:
            cookies[-1].set_nonstandard_attr("HttpOnly", "")
    return cookies


def cookie_of(
    name: str, value: str, domain: str, is_wide: bool, path: str, secure: bool, expires: int | None
) -> Cookie:
    """Make a cookie. A wide one goes to subdomains too."""
    domain = domain.lstrip(".").lower()
    return Cookie(
        version=0, name=name, value=value, port=None, port_specified=False,
        domain=f".{domain}" if is_wide else domain if "." in domain else f"{domain}.local",
        domain_specified=is_wide, domain_initial_dot=is_wide, path=path, path_specified=True,
        secure=secure, expires=expires, discard=False, comment=None, comment_url=None, rest={},
    )  # fmt: skip


def keep_to_their_hosts(jar: CookieJar) -> None:
    """Keep a jar from sending the cookie of one host to its subdomains too."""
    jar.policy.strict_ns_domain = DefaultCookiePolicy.DomainStrictNonDomain  # type: ignore[attr-defined]


def _may_be_set(cookie: Cookie, request: Request) -> bool:
    """Return False for a cookie that a site sets for a whole public suffix, such as `co.uk`.

    A host that is such a suffix itself may set one, which is then narrowed to that host.
    """
    domain, host = cookie.domain.lstrip("."), urlparse_cached(request).hostname
    if not (host and domain) or _suffix_list()(domain).domain:
        return bool(host)
    cookie.domain = host
    return domain == host


@cache
def _suffix_list() -> TLDExtract:
    """Return the list that is installed. Scrapy would fetch one from a third party."""
    return TLDExtract(cache_dir=None, suffix_list_urls=(), include_psl_private_domains=True)


class CookieRules:
    """Prepares the jar of Scrapy's own middleware before the first request."""

    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        crawler.signals.connect(self._prepare, signals.spider_opened)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "CookieRules":
        return cls(crawler)

    def _prepare(self) -> None:
        if (jar := _scrapy_private.cookie_jar(self._crawler)) is not None:
            _scrapy_private.filter_cookies(self._crawler, _may_be_set)
            keep_to_their_hosts(jar)
            for cookie in vars(self._crawler.spider).get("_cookies", ()):
                jar.set_cookie(cookie)


def cookies_for_browser(crawler: Crawler, request: Request) -> list[dict[str, Any]]:
    """Return the jar's cookies or, with no jar, those of a `Cookie` header from the settings."""
    if (jar := _scrapy_private.cookie_jar(crawler)) is None:
        header = (request.headers.get("Cookie") or b"").decode("latin-1")
        pairs = (pair.strip().partition("=") for pair in header.split(";") if "=" in pair)
        return [
            {"name": name, "value": value, "url": f"{origin_of(request.url)}/"}
            for name, _, value in pairs
        ]
    return [
        {
            "name": cookie.name,
            "value": cookie.value or "",
            "domain": re.sub(r"^([^.]+)\.local$", r"\1", cookie.domain),
            "path": cookie.path,
            "secure": cookie.secure,
            "httpOnly": cookie.has_nonstandard_attr("HttpOnly"),
        }
        for cookie in jar
    ]
