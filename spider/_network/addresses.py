"""Keeps a public site from steering the crawl to this machine or its network."""

import asyncio
import ipaddress
import socket
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from scrapy import Request
from scrapy.crawler import Crawler
from scrapy.exceptions import NotConfigured
from scrapy.http import Response
from scrapy.settings import BaseSettings
from scrapy.utils.defer import maybe_deferred_to_future
from scrapy.utils.httpobj import urlparse_cached
from twisted.internet.defer import Deferred

from .._proxies import proxies_of
from .refusal import Refused

Address = ipaddress.IPv4Address | ipaddress.IPv6Address
_CARRY_IPV4 = (ipaddress.ip_network("64:ff9b::/96"), ipaddress.ip_network("::/96"))


def host_of(url: str) -> str:
    return urlsplit(url).hostname or ""


def _literal(host: str) -> Address | None:
    """Return the address that a host spells, in any form that a socket accepts."""
    if not host[:1].isdigit() and ":" not in host:
        return None
    try:
        address = ipaddress.ip_address(host if ":" in host else socket.inet_aton(host))
    except (OSError, ValueError):
        return None
    if isinstance(address, ipaddress.IPv4Address) or address.is_loopback:
        return address
    if any(address in network for network in _CARRY_IPV4):
        return ipaddress.IPv4Address(address.packed[-4:])
    return address.ipv4_mapped or address.sixtofour or address


def _is_public(address: Address) -> bool:
    return address.is_global and not address.is_multicast


def _is_plainly_local(host: str) -> bool:
    address = _literal(host)
    return host == "localhost" or (address is not None and not _is_public(address))


class AddressPolicy:
    """A host that the user started from is always allowed.

    Other private addresses may be linked only by pages that are themselves at a private address
    spelled out as one, and link-local addresses, where cloud metadata lives, never.
    """

    def __init__(self, settings: BaseSettings, start_urls: Iterable[str]) -> None:
        self._start_hosts = {host_of(url) for url in start_urls}
        # Whoever uses such a proxy does not want names looked up from here.
        self._hides_names = any(url.startswith("socks5h") for url in proxies_of(settings).values())
        self._has_reactor = settings.getbool("TWISTED_REACTOR_ENABLED")

    def guards(self, host: str) -> bool:
        return host != "" and host not in self._start_hosts

    async def check(self, host: str, sources: Iterable[str]) -> None:
        if self.guards(host):
            is_known = _literal(host) or self._hides_names
            found = (
                ["127.0.0.1" if host == "localhost" else host]
                if is_known
                else await self._resolve(host)
            )
            self.check_addresses(host, found, sources)

    def check_addresses(self, host: str, found: Iterable[str], sources: Iterable[str]) -> None:
        for address in filter(None, map(_literal, found)):
            if not _is_public(address) and (
                address.is_link_local or not all(_is_plainly_local(host_of(url)) for url in sources)
            ):
                raise Refused(f"refused: {host} is a private address ({address})")

    async def _resolve(self, host: str) -> list[str]:
        """Ask the resolver that the download will ask, so that its cache gives both one answer."""
        if not self._has_reactor:
            try:
                answers = await asyncio.get_running_loop().getaddrinfo(host, None)
            except (OSError, UnicodeError):
                return []
            return [str(answer[4][0]) for answer in answers]
        from twisted.internet import reactor

        receiver = _Receiver()
        reactor.nameResolver.resolveHostName(receiver, host)
        return await maybe_deferred_to_future(receiver.done)


class _Receiver:
    """Twisted's IResolutionReceiver."""

    def __init__(self) -> None:
        self.done: Deferred[list[str]] = Deferred()
        self._found: list[str] = []

    def resolutionBegan(self, resolution: object) -> None:
        pass

    def addressResolved(self, address: Any) -> None:
        self._found.append(address.host)

    def resolutionComplete(self) -> None:
        self.done.callback(self._found)


class AddressGuardMiddleware:
    def __init__(self, crawler: Crawler) -> None:
        if crawler.settings.getbool("GALLERY_ALLOW_PRIVATE"):
            raise NotConfigured
        assert crawler.spider
        self._policy = AddressPolicy(crawler.settings, crawler.spider.start_urls)

    @classmethod
    def from_crawler(cls, crawler: Crawler) -> "AddressGuardMiddleware":
        return cls(crawler)

    async def process_request(self, request: Request) -> None:
        await self._policy.check(urlparse_cached(request).hostname or "", _sources(request))

    def process_response(self, request: Request, response: Response) -> Response:
        """Check the address that a response really came from.

        Without a DNS cache, the download may have been given another address than we were.
        """
        host = urlparse_cached(request).hostname or ""
        if response.ip_address and not request.meta.get("proxy") and self._policy.guards(host):
            self._policy.check_addresses(host, [str(response.ip_address)], _sources(request))
        return response


def _sources(request: Request) -> list[str]:
    """Return the pages that led to a request.

    That for robots.txt has none: its host was just checked.
    """
    return [*request.meta.get("gallery_sources", ()), *request.meta.get("redirect_urls", ())]
