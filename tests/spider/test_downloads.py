"""Downloads work as they do in curl, and a host gets no more than it can take."""

import os
import random
import threading
import time
from itertools import pairwise
from pathlib import Path

import certifi
import pytest

from demo.server import Reply
from demo.site import flat_gallery, grid, page, png
from scrapy_gallery.spider._network.certificates import ensure_authorities
from scrapy_gallery.spider._network.throttle import Throttle
from tests.sites import film
from tests.support import in_turn, pictures_in

TEXT = {"Content-Type": "text/plain"}


def test_the_original_is_asked_for_and_a_5xx_is_retried(serve, crawler):
    routes = flat_gallery(4)
    site = serve(routes)
    for number, status in enumerate((500, 507, 520, 599), 1):
        path = f"/pictures/{number}.png"
        site.routes[path] = in_turn(Reply("", status), routes[path])
    assert crawler.run(site.url).statuses() == ["stored"] * 4
    assert site.visits_to("/pictures/1.png")[0].headers["Accept"] == "*/*"


def trickle(content, pause):
    def route(handler):
        handler.send_response(200)
        handler.send_header("Content-Length", len(content))
        handler.end_headers()
        for start in range(0, len(content), step := len(content) // 12):
            handler.wfile.write(content[start : start + step])
            time.sleep(pause)

    return route


def test_silence_times_out_and_a_steady_body_does_not(serve, crawler):
    routes = {"/1.png": trickle(png(1), 0.25), "/2.png": trickle(png(2), 60), "/3.png": png(3)}
    result = crawler.run(
        serve({"/": page(grid(routes)), **routes}).url, DOWNLOAD_TIMEOUT=2, RETRY_TIMES=0
    )
    assert result.statuses() == ["stored", "failed", "stored"]
    assert "timed out" in result.records[1]["reason"]


def with_ranges(versions, break_at=None):
    """Serves the first version until it breaks off, and the last one from then on."""
    state = {"is_broken": break_at is None}

    def route(handler):
        at = -1 if state["is_broken"] else 0
        content, tag = versions[at], f'"{at % len(versions)}"'
        headers = {"ETag": tag, "Accept-Ranges": "bytes"}
        if not state["is_broken"]:
            state["is_broken"] = True
            return Reply(content[:break_at], 200, headers | {"Content-Length": len(content)})
        if "Range" not in handler.headers or handler.headers.get("If-Range", tag) != tag:
            return Reply(content, 200, headers)
        first, last = handler.headers["Range"].removeprefix("bytes=").split("-")
        first, last = int(first), min(int(last or len(content)), len(content) - 1)
        headers["Content-Range"] = f"bytes {first}-{last}/{len(content)}"
        return Reply(content[first : last + 1], 206, headers)

    return route


def test_large_files_resume_by_range_unless_they_changed(serve, crawler):
    chance = random.Random(1)
    same, old, new = (png(n) + chance.randbytes(4_000_000) for n in range(3))
    long = film(1) + chance.randbytes(1_000_003) * 60
    routes = {
        "/1.png": with_ranges([same], 3_000_000),
        "/2.png": with_ranges([old, new], 3_000_000),
        "/3.mp4": with_ranges([long]),
    }
    site = serve({"/": page(grid(routes)), **routes})
    assert crawler.command(site.url, "--videos").code == 0
    is_whole = [a == b for a, b in zip(crawler.files().values(), (same, new, long), strict=True)]
    assert is_whole == [True] * 3
    resumed = site.visits_to("/1.png")[1].headers
    assert (resumed["Range"].partition("-")[0], resumed["If-Range"]) == ("bytes=3000000", '"0"')
    assert len(site.visits_to("/3.mp4")) == 1
    assert sum(path.stat().st_size for path in (crawler.store / ".gallery").rglob("*")) < 10**6


def test_a_429_does_not_restart_a_large_file(serve, crawler):
    content = png(1) + bytes(50 * 2**20)
    ranged = with_ranges([content], 20 * 2**20)
    site = serve({"/1.png": in_turn(ranged, Reply("Slow down", 429), ranged)})
    assert crawler.command(f"{site.url}/1.png").code == 0
    assert [file == content for file in crawler.files().values()] == [True]
    ranges = [visit.headers["Range"] for visit in site.visits_to("/1.png")]
    assert ranges == [None, f"bytes={20 * 2**20}-", f"bytes={20 * 2**20}-"]


def test_an_unasked_part_of_unknown_length_is_not_the_file(serve, crawler):
    def part(content):
        return Reply(content, 206, {"Content-Range": f"bytes 0-{len(content) - 1}/*"})

    routes = {f"/{n}.png": png(n, 90, 60) for n in range(3)}
    site = serve({"/": page(grid(routes)), **routes})
    site.routes |= {"/0.png": part(routes["/0.png"][:99]), "/1.png": part(routes["/1.png"])}
    assert crawler.command(site.url).statuses() == ["failed", "stored", "stored"]


def test_a_host_that_refuses_all_is_left_alone_until_the_next_run(serve, crawler):
    routes = flat_gallery(60)
    site = serve(routes | {path: Reply("", 429) for path in routes if "pictures" in path})
    site.routes["/pictures/1.png"] = routes["/pictures/1.png"]
    result = crawler.command(site.url)
    assert (result.code, "16 times in a row" in result.log) == (3, True)
    assert len(site.visits) < 40
    site.routes = routes
    assert crawler.command(site.url).statuses() == ["stored"] * 60


def test_an_empty_certificate_store_is_replaced(monkeypatch, tmp_path):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "none.pem"))
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    ensure_authorities()
    assert os.environ["SSL_CERT_FILE"] == certifi.where()
    monkeypatch.setenv("SSL_CERT_FILE", __file__)
    ensure_authorities()
    assert os.environ["SSL_CERT_FILE"] == __file__


def test_paths_in_deep_albums_fit_windows(serve, crawler):
    routes, title = {}, "A rather long title that goes on and on about the harbour at dawn"
    for depth in range(7):
        here = "/" + "album/" * depth
        routes[here] = page(grid([f"{here}album/", f"{here}album/?b"], [title, title]))
    pictures = {f"/{n}.png": png(n) for n in range(3)}
    routes["/" + "album/" * 7] = page(grid(pictures, [title] * 3))
    crawler.run(serve(routes | pictures).url)
    assert list(crawler.files().values()) == pictures_in(pictures)
    assert max(len(str(Path(crawler.store, path))) for path in crawler.files()) < 260


@pytest.mark.parametrize("reply", [Reply("", 503), lambda handler: None], ids=["5xx", "dropped"])
def test_an_unreadable_robots_txt_stops_its_host(serve, crawler, reply):
    site = serve(flat_gallery(2) | {"/robots.txt": reply})
    result = crawler.command(site.url)
    assert (result.code, {visit.path for visit in site.visits}) == (4, {"/robots.txt"})
    assert "robots.txt could not" in result.log


def test_crawl_delay_survives_a_redirect(serve, crawler):
    robots = Reply("User-agent: *\nCrawl-delay: 0.4", 200, TEXT)
    site = serve(flat_gallery(3) | {"/robots.txt": robots}, host="127.0.0.2")
    crawler.run(serve({"/": Reply("", 302, {"Location": site.url})}).url)
    times = [visit.time for visit in site.visits]
    assert len(crawler.files()) == 3
    # A visit is noted a little after it was sent, so single gaps may look shorter.
    assert all(later - earlier > 0.1 for earlier, later in pairwise(times[1:]))


def test_the_limit_for_a_host_holds_with_no_delay(serve, crawler):
    room, crowded = threading.Semaphore(4), []

    def counted(path):
        def route(handler):
            crowded.append(not room.acquire(blocking=False))
            time.sleep(0.05)
            room.release()
            return png(path)

        return route

    crawler.run(serve(flat_gallery(60, picture=counted)).url)
    assert crowded == [False] * 60


def test_the_throttle_gives_way_and_comes_back():
    throttle, clock = Throttle(4), iter(range(1, 1000))

    def after(answers, latency):
        for now in (next(clock) for _ in range(answers)):
            if latency is None:
                throttle.failed(now, now)
            else:
                throttle.answered(now, now, latency, is_page=False)
        return throttle.concurrency, throttle.rest

    assert after(20, 0.05) == (4, 0)
    assert after(3, 1.0) == (1, 0)
    assert after(40, 0.05) == (4, 0)
    assert after(1, None) == (2, 0)
    assert after(4, None) == (1, 1.0)
    assert after(40, 0.05) == (4, 0)
