"""Several workers on one job, through a real Redis."""

import json
import threading
import time
from collections import Counter

import pytest

from demo.server import Reply
from demo.site import demo_gallery, flat_gallery
from tests.support import in_turn, pictures_in, wait_until

from .misbehaving import misbehaving_gallery


def _first_in_queue(redis):
    return [request for key in redis.keys("*:requests") for request in redis.zrange(key, 0, 0)]


def test_three_workers_and_one_is_killed(serve, crawler, redis):
    routes = flat_gallery(2000)
    site, everyone_is_here = serve(routes), threading.Event()
    for number in range(200, 2001):
        path = f"/pictures/{number}.png"
        site.routes[path] = lambda handler: everyone_is_here.wait(100) and routes[handler.path]

    workers = [crawler.start(site.url, **redis.settings)]
    wait_until(lambda: len(site.visits) > 20)
    workers += [crawler.start(site.url, **redis.settings) for _ in range(2)]
    wait_until(lambda: [redis.zcard(key) for key in redis.keys("*:workers")] == [3])
    wait_until(lambda: any(site.routes.get(v.path) != routes.get(v.path) for v in site.visits[-4:]))
    # The queue is empty for a moment between two pages of the list.
    waiting = wait_until(lambda: _first_in_queue(redis))
    assert json.loads(waiting[0])["url"].startswith(site.url)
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
    redis.set("mine:version", 99)
    site = serve()
    assert (
        "format version 99"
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


class Door:
    """Counts the requests that are open at once."""

    def __init__(self):
        self.open, self.most, self.lock = 0, 0, threading.Lock()

    def before(self, reply):
        def route(handler):
            with self.lock:
                self.open += 1
                self.most = max(self.most, self.open)
            time.sleep(0.03)
            with self.lock:
                self.open -= 1
            return reply

        return route


def joined_by_all(crawler, site, redis, **settings):
    """The list is served only once all three workers are there."""
    listed, everyone_is_here = site.routes["/"], threading.Event()
    site.routes["/"] = lambda _: everyone_is_here.wait(100) and listed
    workers = [crawler.start(site.url, **redis.settings, **settings) for _ in range(3)]
    wait_until(lambda: [redis.zcard(key) for key in redis.keys("*:workers")] == [3])
    everyone_is_here.set()
    return [crawler.finish(worker) for worker in workers]


def test_workers_share_the_limit_of_a_host(serve, crawler, redis):
    door = Door()
    site = serve({path: door.before(reply) for path, reply in flat_gallery(100).items()})
    site.routes["/"] = flat_gallery(100)["/"]
    results = joined_by_all(crawler, site, redis, CONCURRENT_REQUESTS_PER_DOMAIN=2)
    assert (len(crawler.files()), door.most) == (100, 2)
    assert sum(bool(result.records) for result in results) > 1


def test_workers_share_a_pause(serve, crawler, redis):
    site, path = serve(flat_gallery(60)), "/pictures/30.png"
    site.routes[path] = in_turn(Reply("", 429, {"Retry-After": "2"}), site.routes[path])
    joined_by_all(crawler, site, redis, CONCURRENT_REQUESTS_PER_DOMAIN=1)
    refused_at = site.visits_to(path)[0].time
    assert min(visit.time for visit in site.visits if visit.time > refused_at) - refused_at > 1.9
