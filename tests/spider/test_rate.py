"""--limit-rate holds on the wire. A slow machine only makes these transfers slower."""

import socket
import time

import pytest

from demo.site import grid, page
from scrapy_gallery.spider._network.rate import rate_of
from tests.sites import photo

HTTPX = '{"http": "scrapy.core.downloader.handlers._httpx.HttpxDownloadHandler"}'


@pytest.mark.parametrize(
    ("text", "rate"), [("300", 300), ("20k", 20_480), ("1.5M", 1_572_864), ("1g", 2**30), (None, 0)]
)
def test_spellings_of_a_rate(text, rate):
    assert rate_of({"GALLERY_LIMIT_RATE": text}) == rate


def test_the_rate_holds_for_all_hosts_together(serve, crawler):
    """A slow machine only makes the span longer."""
    heavy = {f"/{n}.jpg": photo(n) + bytes(100_000) for n in range(8)}
    hosts = serve(heavy), serve(heavy, host="127.0.0.2")
    last = page(grid([f"{hosts[n % 2].url}/{n}.jpg" for n in range(8)]))
    hosts[0].routes["/"] = last
    settings = {"GALLERY_ALLOW_PRIVATE": True, "CONCURRENT_REQUESTS_PER_DOMAIN": 1}
    assert crawler.command(hosts[0].url, "--limit-rate", "300k", **settings).code == 0
    times = [visit.time for host in hosts for visit in host.visits if visit.path in heavy]
    assert list(crawler.files().values()) == list(heavy.values())
    assert max(times) - min(times) > 6 * 100_000 / (300 * 1024)


@pytest.mark.parametrize(
    "settings",
    [{}, {"DOWNLOAD_HANDLERS": HTTPX}, {"TWISTED_REACTOR_ENABLED": False}],
    ids=["usual", "httpx", "no-reactor"],
)
def test_the_rate_holds_in_any_two_seconds_of_small_pieces(serve, crawler, settings):
    content, sent = photo(1) + bytes(7 * 2**20), []

    def in_pieces(asked):
        asked.connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 16_384)
        asked.wfile.write(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n")
        for at in range(0, len(content) + 8192, 8192):
            piece = content[at : at + 8192]
            asked.wfile.write(b"%x\r\n%s\r\n" % (len(piece), piece))
            sent.append(time.monotonic())

    site = serve({"/1.jpg": in_pieces})
    assert crawler.command(f"{site.url}/1.jpg", "--limit-rate", "2M", **settings).code == 0
    assert [file == content for file in crawler.files().values()] == [True]
    most = max(sum(start <= each < start + 2 for each in sent) for start in sent) * 8192
    assert most < 1.3 * 4 * 2**20
