"""Cookies from a browser's cookies.txt."""

import time
from http.cookiejar import Cookie
from pathlib import Path

from scrapy import signals
from scrapy.crawler import Crawler
from scrapy.downloadermiddlewares.cookies import CookiesMiddleware
from scrapy.exceptions import NotConfigured

from .._text_files import read_text


def read_cookies(path: str) -> list[Cookie]:
    """The standard library's reader wants a header line that exporters often leave out."""
    cookies = []
    for number, line in enumerate(read_text(Path(path)).splitlines(), 1):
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
        wide, domain = subdomains.upper() == "TRUE", domain.lstrip(".").lower()
        cookie = Cookie(
            version=0, name=name, value="".join(value), port=None, port_specified=False,
            domain=f".{domain}" if wide else domain if "." in domain else f"{domain}.local",
            domain_specified=wide, domain_initial_dot=wide, path=folder, path_specified=True,
            secure=secure.upper() == "TRUE", expires=expires, discard=False,
            comment=None, comment_url=None, rest={},
        )  # fmt: skip
        cookies.append(cookie)
    return cookies


class CookiesFile:
    """Fills the jar of Scrapy's own middleware before the first request."""

    def __init__(self, crawler: Crawler) -> None:
        if not crawler.settings["GALLERY_COOKIES"]:
            raise NotConfigured
        self._crawler = crawler
        crawler.signals.connect(self._fill_jar, signals.spider_opened)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "CookiesFile":
        return cls(crawler)

    def _fill_jar(self) -> None:
        if middleware := self._crawler.get_downloader_middleware(CookiesMiddleware):
            for cookie in vars(self._crawler.spider)["_cookies"]:
                middleware.jars[None].set_cookie(cookie)
