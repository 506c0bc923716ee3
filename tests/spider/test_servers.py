"""Servers that fail, and servers that ask for patience."""

import time
from email.utils import formatdate
from itertools import pairwise

import pytest

from demo.server import Reply
from demo.site import flat_gallery, grid, page, png
from tests.support import in_turn, pictures_in

from .misbehaving import misbehaving_gallery


def gaps(visits):
    return [after.time - before.time for before, after in pairwise(visits)]


def test_every_target_is_stored_or_has_its_reason(serve, crawler):
    routes, good, bad = misbehaving_gallery()
    site = serve(routes)
    result = crawler.run(site.url, GALLERY_RETRY_BACKOFF=0.1)
    records = result.by_name()
    assert list(crawler.files().values()) == list(good.values())
    assert records["get.php"]["path"].endswith(".jpg")
    for name, reason in bad.items():
        assert records[name]["status"] == "failed"
        assert reason in records[name]["reason"]
    assert f"{len(good)} stored, {len(bad)} failed" in result.log
    assert len(site.visits_to("/forbidden.png")) == 2
    waits = gaps(site.visits_to("/broken.png"))
    assert all(wait >= least for wait, least in zip(waits, (0.1, 0.2, 0.4), strict=True))


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_holds_back_the_whole_host(serve, crawler, as_date):
    def busy(handler):
        wait = formatdate(time.time() + 2.1, usegmt=True) if as_date else 1
        return Reply("", 429, {"Retry-After": wait})

    site = serve(flat_gallery(4))
    site.routes["/pictures/1.png"] = in_turn(busy, site.routes["/pictures/1.png"])
    result = crawler.run(site.url, CONCURRENT_REQUESTS=1)
    assert result.statuses() == ["stored"] * 4
    assert gaps(site.visits)[site.visits.index(site.visits_to("/pictures/1.png")[0])] >= 0.95


def test_crawl_delay_holds_under_autothrottle_and_waits_are_capped(serve, crawler):
    site = serve(flat_gallery(4) | {"/robots.txt": "User-agent: *\nCrawl-delay: 86400"})
    later = Reply("", 503, {"Retry-After": 86400})
    site.routes["/pictures/1.png"] = in_turn(later, site.routes["/pictures/1.png"])
    result = crawler.run(
        site.url, GALLERY_MAX_WAIT=0.5, AUTOTHROTTLE_ENABLED=True, AUTOTHROTTLE_START_DELAY=0
    )
    assert result.statuses() == ["stored"] * 4
    assert site.visits[-1].time - site.visits[1].time >= 0.5 * (len(site.visits) - 2) - 0.3


@pytest.mark.parametrize("announced", [True, False])
def test_pictures_larger_than_the_memory_budget_all_arrive(serve, crawler, announced):
    routes = flat_gallery(12, picture=lambda path: png(path) + bytes(3 * 2**20))
    site = serve(routes)
    if not announced:
        for path in (path for path in routes if path.endswith(".png")):
            site.routes[path] = Reply(routes[path], 200, {"Content-Length": None})
    crawler.run(site.url, GALLERY_DOWNLOAD_BUDGET=2**21)
    assert list(crawler.files().values()) == pictures_in(routes)


def test_past_a_limit_one_target_is_refused_and_the_crawl_goes_on(serve, crawler):
    routes = {
        "/large.html": "<p>" + "x" * (33 * 2**20),
        "/crowded.html": '<a href="a"></a>' * 200_001,
        f"/{'l' * 300}.html": "",
        "/fine.html": png("fine"),
    }
    site = serve({"/": page(grid(routes)), **routes})
    large, crowded, long, fine = crawler.run(site.url, URLLENGTH_LIMIT=200).records
    assert "page limit of 32 MiB" in large["reason"]
    assert "the limit is 200,000" in crowded["reason"]
    assert "URLLENGTH_LIMIT" in long["reason"]
    assert fine["status"] == "stored"


def test_a_film_is_skipped_unless_its_bytes_are_a_picture(serve, crawler):
    video, picture = {"Content-Type": "video/mp4"}, png("a") + bytes(2**20)
    routes = {"/1.mp4": Reply(bytes(2**26), 200, video), "/2.mp4": Reply(picture, 200, video)}
    film, _ = crawler.run(serve({"/": page(grid(routes)), **routes}).url).records
    assert (film["status"], film["reason"]) == ("skipped", "a film")
    assert list(crawler.files().values()) == [picture]


def test_without_a_reactor(serve, crawler):
    site = serve(flat_gallery(5, per_page=2))
    site.routes["/"] = site.routes["/"].replace(
        '"/pictures/1', f'"http://localhost:{site.server_port}/pictures/1'
    )
    assert crawler.run(site.url, TWISTED_REACTOR_ENABLED=False).statuses() == ["stored"] * 5
