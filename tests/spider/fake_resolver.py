"""Stands in for DNS in a crawl. Every name leads to a loopback server of the tests."""

from scrapy.resolver import CachingThreadedResolver
from twisted.internet import defer
from twisted.internet.error import DNSLookupError

NAMES = {"gallery.test": "127.0.0.1", "cdn.test": "127.0.0.2", "intranet.test": "127.0.0.2"}


class FakeResolver(CachingThreadedResolver):
    def getHostByName(self, name, timeout=()):
        if name.startswith("127."):
            return defer.succeed(name)
        return defer.succeed(NAMES[name]) if name in NAMES else defer.fail(DNSLookupError(name))
