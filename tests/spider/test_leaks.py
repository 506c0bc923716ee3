"""A page's address and the crawl's traffic go only where the page and the user allow."""

import os
import socket
from itertools import pairwise

import pytest

from demo.server import Reply
from demo.site import flat_gallery, page
from tests.sites import FOUR, as_json, each, library, tiles
from tests.support import as_proxy

ONLY_LOOPBACK = {
    "PLAYWRIGHT_LAUNCH_OPTIONS": (
        '{"args": ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*"]}'
    )
}
BUCKET = {"AWS_ACCESS_KEY_ID": "a", "AWS_SECRET_ACCESS_KEY": "b", "GALLERY_STORE": "s3://pics"}


@pytest.mark.parametrize(
    "html",
    [
        '<meta name="referrer" content="same-origin"><script>fetch("/api/photos")</script>',
        tiles("CDN/full/{n}.jpg").replace("<a ", '<a rel="noopener noreferrer" '),
        each('<img src="CDN/full/{n}.jpg" referrerpolicy="origin" width="900" height="600">'),
    ],
    ids=["json", "noreferrer", "referrerpolicy"],
)
def test_a_share_links_token_stays_home(serve, crawler, html):
    cdn = serve(library(), host="127.0.0.2")
    data = as_json([{"url": f"{cdn.url}/full/{n}.jpg"} for n in FOUR])
    site = serve({"/?s3cret": page(html.replace("CDN", cdn.url)), "/api/photos": data})
    assert crawler.command(f"{site.url}/?s3cret").statuses() == ["stored"] * 4
    assert not [visit for visit in cdn.visits if "s3cret" in str(visit.headers)]


def test_s3_goes_through_all_proxy(serve, crawler):
    store, proxy = serve(), serve()
    proxy.RequestHandlerClass = type(
        "Recorder", (proxy.RequestHandlerClass,), {"do_HEAD": proxy.RequestHandlerClass.do_GET}
    )
    environment = {"ALL_PROXY": proxy.url, "AWS_MAX_ATTEMPTS": "1"}
    crawler.command(store.url, env=environment, AWS_ENDPOINT_URL=store.url, **BUCKET)
    assert (proxy.visits[0].path, store.visits) == (f"{store.url}/pics/index.html", [])


def test_an_https_proxy_is_spoken_to_in_tls(crawler):
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        environment = {"https_proxy": f"https://127.0.0.1:{proxy.getsockname()[1]}"}
        process = crawler.start("https://gallery.test/", env=environment, RETRY_TIMES=0)
        proxy.settimeout(60)
        with proxy.accept()[0] as connection:
            assert connection.recv(1) == b"\x16"  # a handshake
    assert "NotImplementedError" not in crawler.finish(process).log


def test_the_browser_asks_for_the_site_alone_and_tells_of_its_sandbox(serve, crawler, chromium):
    proxy = serve(as_proxy(flat_gallery(2)))
    proxy.RequestHandlerClass = type(
        "Recorder", (proxy.RequestHandlerClass,), {"do_CONNECT": proxy.RequestHandlerClass.do_GET}
    )
    environment = {"all_proxy": proxy.url}
    result = crawler.command("http://gallery.test/", "--browser", env=environment, **ONLY_LOOPBACK)
    assert result.statuses() == ["stored"] * 2
    assert {visit.headers["Host"] for visit in proxy.visits} == {"gallery.test"}
    assert result.log.count("as it runs as root") == (os.geteuid() == 0)


def test_the_browser_keeps_a_proxy_to_its_scheme(serve, crawler, chromium):
    site, proxy = serve(flat_gallery(2)), serve()
    environment = {"https_proxy": proxy.url}
    assert crawler.command(site.url, "--browser", env=environment, **ONLY_LOOPBACK).code == 0
    assert (len(site.visits_to("/")), proxy.visits) == (2, [])
    result = crawler.command(site.url, "--browser", env=environment | {"http_proxy": site.url})
    assert (result.code, "only one proxy" in result.log) == (2, True)


def test_the_browser_keeps_the_crawl_delay_and_the_good_cookies(serve, crawler, chromium):
    robots = Reply("User-agent: *\nCrawl-delay: 4", 200, {"Content-Type": "text/plain"})
    site = serve({"/": page(tiles()), "/robots.txt": robots})
    (cookies := crawler.folder / "cookies.txt").write_text(
        "127.0.0.1\tFALSE\t/\tFALSE\t0\tme\t1\n.other.test\tTRUE\t/\tTRUE\t0\t__Host-id\t1\n"
    )
    crawler.command(site.url, "--browser", "--list", "--cookies", cookies, **ONLY_LOOPBACK)
    [(plain, rendered)] = pairwise(site.visits_to("/"))
    assert rendered.time - plain.time > 3.5
    assert rendered.headers["Cookie"] == "me=1"
