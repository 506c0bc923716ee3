"""Several workers on one job, through a real Redis."""

import json
import threading
from collections import Counter

import pytest

from demo.site import demo_gallery, flat_gallery
from tests.support import pictures_in, wait_until

from .misbehaving import misbehaving_gallery


def test_three_workers_and_one_is_killed(serve, crawler, redis):
    routes = flat_gallery(2000)
    site, everyone_is_here = serve(routes), threading.Event()
    for number in range(200, 2001):
        path = f"/pictures/{number}.png"
        site.routes[path] = lambda handler: everyone_is_here.wait(100) and routes[handler.path]

    workers = [crawler.start(site.url, **redis.settings)]
    wait_until(lambda: len(site.visits) > 20)
    workers += [crawler.start(site.url, **redis.settings) for _ in range(2)]
    wait_until(lambda: len(site.visits_to("/robots.txt")) == 3)
    [queue] = redis.keys("*:requests")
    assert json.loads(redis.zrange(queue, 0, 0)[0])["url"].startswith(site.url)
    assert redis.keys("*:dupefilter")
    workers[0].kill()
    everyone_is_here.set()

    results = [crawler.finish(worker) for worker in workers[1:]]
    assert [result.code for result in results] == [0, 0]
    assert all(result.records for result in results)
    assert list(crawler.files().values()) == pictures_in(routes)
    reported = Counter(record["target_url"] for result in results for record in result.records)
    assert max(reported.values()) == 1
    assert (
        len(site.visits) <= 2000 + 20 + 3 + 16 + 6
    )  # pages, robots.txt, measuring, and what was under way

    site.visits.clear()
    assert crawler.run(site.url, **redis.settings).statuses() == ["stored"] * 2000
    assert len(site.visits) == 21


def test_retries_redirects_and_failures_pass_through_the_queue(serve, crawler, redis):
    routes, good, bad = misbehaving_gallery(plain=5)
    result = crawler.run(serve(routes).url, **redis.settings)
    assert list(crawler.files().values()) == list(good.values())
    assert all(reason in result.by_name()[name]["reason"] for name, reason in bad.items())


def test_two_jobs_in_one_redis_keep_apart(serve, crawler, redis):
    sites = [serve(flat_gallery(count)) for count in (30, 40)]
    workers = [crawler.start(site.url, **redis.settings) for site in sites]
    assert [len(crawler.finish(worker).records) for worker in workers] == [30, 40]


def test_a_newer_ledger_and_an_absent_redis_are_named(serve, crawler, redis):
    redis.set("mine:version", 3)
    site = serve()
    assert (
        "format version 3"
        in crawler.run(site.url, GALLERY_REDIS_PREFIX="mine", **redis.settings).log
    )
    redis.server.kill()
    result = crawler.run(site.url, **redis.settings)
    assert result.code != 0
    assert "cannot use Redis" in result.log


def test_losing_redis_stops_the_crawl(serve, crawler, redis):
    site = serve(flat_gallery(300))
    picture = site.routes["/pictures/50.png"]
    site.routes["/pictures/50.png"] = lambda handler: redis.server.kill() or picture
    result = crawler.run(site.url, **redis.settings)
    assert result.code != 0
    assert "Stopped: cannot use Redis" in result.log


@pytest.mark.parametrize("workers", [0, 2], ids=["alone", "with-redis"])
def test_a_store_in_s3(serve, crawler, bucket, workers, request):
    objects, settings = bucket
    settings |= request.getfixturevalue("redis").settings if workers else {}
    site = serve(demo_gallery(8, 6))
    for worker in [crawler.start(site.url, **settings) for _ in range(workers or 1)]:
        assert crawler.finish(worker).code == 0
    stored = {item.key: item.get()["Body"].read() for item in objects.objects.all()}
    assert [stored[key] for key in sorted(stored) if key.endswith(".png")] == pictures_in(
        site.routes
    )
    assert stored["saved/index.html"].count(b"<img") == 15
    assert "15 already there" in crawler.run(site.url, **settings).log
