"""A proxy in the environment is used or refused. Scrapy alone would pass `ALL_PROXY` by."""

from importlib.util import find_spec
from urllib.parse import urlsplit
from urllib.request import getproxies, proxy_bypass

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.settings import BaseSettings

NOWHERE = "http://127.0.0.1:0"  # no connection can be made to port 0
_SUPPORTED = ("http", "https", "socks5", "socks5h")


def proxies_of(settings: BaseSettings) -> dict[str, str]:
    """Return the proxies, by the scheme of the requests that each is for."""
    given = getproxies() if settings.getbool("HTTPPROXY_ENABLED") else {}
    found = {scheme: given.get(scheme) or given.get("all") for scheme in ("http", "https")}
    return {
        scheme: url if "://" in url else f"http://{url}" for scheme, url in found.items() if url
    }


def proxy_for(proxies: dict[str, str], url: str) -> str | None:
    parts = urlsplit(url)
    proxy = proxies.get(parts.scheme)
    return proxy if proxy and not proxy_bypass(parts.hostname or "") else None


def check_proxies(settings: BaseSettings) -> None:
    for scheme, url in proxies_of(settings).items():
        try:
            parts = urlsplit(url)
            is_valid = parts.scheme in _SUPPORTED and bool(parts.hostname) and parts.port != 0
        except ValueError:
            is_valid = False
        if not is_valid:
            shown = url.partition("://")[0] + "://" + url.partition("://")[2].rpartition("@")[2]
            raise ValueError(f"the environment's proxy {shown} is none of {', '.join(_SUPPORTED)}")
        if needs_httpx(scheme, url) and not (find_spec("httpx2") and find_spec("socksio")):
            kind = "SOCKS" if url.startswith("socks") else "https://"
            raise ValueError(
                f"the environment's {kind} proxy needs scrapy-gallery's [socks] extra; install it"
            )


def needs_httpx(scheme: str, proxy: str) -> bool:
    """Return True if a proxy needs the httpx handler.

    Scrapy's usual handler speaks no SOCKS, and no TLS inside TLS.
    """
    return proxy.startswith("socks") or (scheme == "https" and proxy.startswith("https:"))


class EnvironmentProxyMiddleware:
    """Comes before Scrapy's HttpProxyMiddleware, which takes the login out of the URL."""

    def __init__(self, crawler: Crawler) -> None:
        self._proxies = proxies_of(crawler.settings)
        if not self._proxies:
            raise NotConfigured

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "EnvironmentProxyMiddleware":
        return cls(crawler)

    def process_request(self, request: Request) -> None:
        """Choose a request's proxy.

        A project's own choice stands; ours is made anew, as a redirect may change the host.
        """
        if request.meta.setdefault("gallery_picks_proxy", "proxy" not in request.meta):
            request.meta["proxy"] = proxy_for(self._proxies, request.url)
