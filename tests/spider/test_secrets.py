"""Logins, cookies and addresses go only where they belong."""

import socket
import socketserver
import threading
from contextlib import closing
from importlib.util import find_spec

import pytest

from demo.server import Reply
from demo.site import flat_gallery, grid, page, png
from tests.support import as_proxy, need

START = "http://gallery.test/"


def test_no_login_or_cookie_is_written_to_redis(serve, crawler, redis):
    site = serve(flat_gallery(40))
    site.routes["/"] = Reply(site.routes["/"], 200, {"Set-Cookie": "visit=s3cret"})
    site.routes["/pictures/9.png"] = Reply("", 302, {"Location": "/pictures/8.png"})
    site.routes["/pictures/7.png"] = Reply("", 503)
    with redis.monitor() as monitor:
        crawler.run(site.url.replace("//", "//ann:s3cret@"), **redis.settings)
        redis.echo("the end")
        written = "".join(iter(lambda: monitor.next_command()["command"], "ECHO the end"))
    assert {"Cookie", "Authorization"} <= set(site.visits_to("/pictures/8.png")[-1].headers)
    assert "pictures/8.png" in written
    assert "s3cret" not in written
    assert "YW5uOnMzY3JldA" not in written


def test_a_host_only_cookie_stays_off_subdomains_and_no_third_party_is_asked(serve, crawler):
    """Every request goes to the proxy, so it would record one for the public suffix list."""
    pictures = {f"http://img.gallery.test/{n}.png": png(n) for n in range(3)}
    index = Reply(page(grid(pictures)), 200, {"Set-Cookie": "shared=1; Domain=gallery.test"})
    proxy = serve({START: index, **pictures})
    proxy.RequestHandlerClass = type(
        "Recorder", (proxy.RequestHandlerClass,), {"do_CONNECT": proxy.RequestHandlerClass.do_GET}
    )
    (cookies := crawler.folder / "cookies.txt").write_text(
        "gallery.test\tFALSE\t/\tFALSE\t0\town\t1"
    )
    environment = {"http_proxy": proxy.url, "https_proxy": proxy.url}
    environment["TLDEXTRACT_CACHE"] = str(crawler.folder / "empty")
    crawler.run(START, env=environment, GALLERY_COOKIES=cookies, GALLERY_ALLOW_PRIVATE=True)
    assert proxy.visits_to(START)[0].headers["Cookie"] == "own=1"
    assert {proxy.visits_to(url)[0].headers["Cookie"] for url in pictures} == {"shared=1"}
    assert all("gallery.test/" in visit.path for visit in proxy.visits)


@pytest.mark.parametrize(
    ("head", "settings", "sent"),
    [
        ('<meta name="referrer" content="no-referrer">', {}, None),
        ("", {"REFERRER_POLICY": "origin"}, "/"),
    ],
    ids=["the-page's", "scrapy's"],
)
def test_the_referer_follows_the_policy(serve, crawler, head, settings, sent):
    routes = flat_gallery(2)
    site = serve(routes | {"/private/album": routes["/"].replace("<head>", f"<head>{head}")})
    crawler.run(f"{site.url}/private/album", **settings)
    assert site.visits_to("/pictures/1.png")[0].headers["Referer"] == (sent and site.url + sent)


def test_all_proxy_is_used_and_an_unknown_kind_is_refused(serve, crawler):
    site = serve(flat_gallery(2))
    proxy = serve(as_proxy(site.routes, site.url), host="127.0.0.2")
    assert crawler.command(site.url, env={"ALL_PROXY": proxy.url}).statuses() == ["stored"] * 2
    refused = crawler.command(site.url, env={"ALL_PROXY": "socks4://ann:s3cret@127.0.0.2:1"})
    assert refused.code == 2
    assert "socks4://127.0.0.2:1" in refused.log
    assert not site.visits


class Socks(socketserver.BaseRequestHandler):
    """Whatever name it is asked for, it connects to the test's own site."""

    def handle(self):
        client = self.request
        client.recv(257)
        client.sendall(b"\5\0")
        self.server.asked.append(client.recv(300)[5:-2])
        client.sendall(b"\5\0\0\1" + bytes(6))
        with closing(socket.create_connection(self.server.site)) as site:
            threading.Thread(target=self.relay, args=(site, client), daemon=True).start()
            self.relay(client, site)

    def relay(self, source, sink):
        while chunk := source.recv(65536):
            sink.sendall(chunk)


def test_socks(serve, crawler):
    need("socksio", found=find_spec("socksio"))
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Socks) as proxy:
        proxy.site, proxy.asked = serve(flat_gallery(3)).server_address, []
        threading.Thread(target=proxy.serve_forever, args=(0.02,), daemon=True).start()
        address = f"socks5h://127.0.0.1:{proxy.server_address[1]}"
        result = crawler.command(START, env={"ALL_PROXY": address})
        proxy.shutdown()
    assert result.statuses() == ["stored"] * 3
    assert set(proxy.asked) == {b"gallery.test"}


def test_a_browsers_login_stays_with_its_origin_and_its_scripts_get_the_cookies(
    serve, crawler, chromium
):
    def guarded(reply):
        challenge = Reply("", 401, {"WWW-Authenticate": "Basic"})
        return lambda handler: reply if "Authorization" in handler.headers else challenge

    other = serve({"/frame": guarded("<p>Hello")}, host="127.0.0.2")
    script = '<script>fetch("/seen?" + document.cookie); fetch("/away")</script>'
    routes = flat_gallery(2)
    routes["/"] += f'<iframe src="{other.url}/frame"></iframe>{script}'
    routes["/away"] = Reply("", 302, {"Location": f"{other.url}/frame"})
    site = serve({path: guarded(reply) for path, reply in routes.items()})
    (cookies := crawler.folder / "cookies.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t0\ta\tb")
    start = site.url.replace("//", "//ann:s3cret@")
    # Chromium takes a page that we hand it for a public one, and would keep it off loopback.
    launch = '{"args": ["--disable-features=LocalNetworkAccessChecks"]}'
    flags = "--browser", "--cookies", cookies
    result = crawler.command(start, *flags, PLAYWRIGHT_LAUNCH_OPTIONS=launch)
    assert result.statuses() == ["stored"] * 2
    assert other.visits
    assert "Authorization" in site.visits_to("/seen?a=b")[-1].headers
    assert not any("Authorization" in visit.headers for visit in other.visits)
