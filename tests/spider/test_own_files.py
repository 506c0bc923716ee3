"""What is the user's is not damaged, and what is stored is not stored twice."""

import shutil
from itertools import count

from demo.site import flat_gallery, grid, page, png
from tests.support import wait_until


def test_an_edited_picture_is_not_overwritten(serve, crawler):
    site = serve(flat_gallery(3))
    edited = crawler.store / crawler.command(site.url).records[0]["path"]
    edited.write_bytes(b"my edit")
    for flags in ([], ["--revisit"]):
        crawler.command(site.url, *flags)
        assert edited.read_bytes() == b"my edit"


def test_a_store_that_lost_its_ledger_keeps_its_pictures(serve, crawler):
    site = serve(flat_gallery(3))
    crawler.command(site.url)
    before = crawler.files()
    shutil.rmtree(crawler.store / ".gallery")
    site.routes["/pictures/2.png"] = png("another")
    assert crawler.command(site.url).code == 0
    after = crawler.files()
    assert before.items() <= after.items()
    assert [after[path] for path in after.keys() - before.keys()] == [png("another")]


def test_a_foreign_index_in_s3_stays(serve, crawler, bucket):
    objects, settings = bucket
    objects.put_object(Key="saved/index.html", Body=b"my site")
    result = crawler.command(serve(flat_gallery(2)).url, **settings)
    assert result.code == 1
    assert "not a contact sheet" in result.log
    assert objects.Object("saved/index.html").get()["Body"].read() == b"my site"


def test_links_with_a_new_session_are_the_same_items(serve, crawler):
    sessions = (f"{number:032x}" for number in count(2**100))

    def index(handler):
        session = next(sessions)
        links = {f"/{n}.png?PHPSESSID={session}": png(n) for n in range(3)}
        site.routes |= links
        return page(grid(links))

    site = serve({"/": index})
    crawler.command(site.url)
    before, asked = crawler.files(), len(site.visits)
    assert "3 already there" in crawler.command(site.url).log
    assert (crawler.files(), len(site.visits) - asked) == (before, 2)


def test_keys_that_vanish_from_redis_are_an_error(serve, crawler, redis):
    site = serve(flat_gallery(300))
    picture = site.routes["/pictures/50.png"]
    site.routes["/pictures/50.png"] = lambda handler: redis.flushall() and picture
    result = crawler.command(site.url, **redis.settings)
    assert result.code == 1
    assert "Stopped: " in result.log


def test_an_idle_worker_ends_when_redis_does(serve, crawler, redis):
    site = serve(flat_gallery(2))
    site.routes["/"] = lambda handler: wait_until(lambda: redis.server.poll() is not None)
    crawler.start(site.url, **redis.settings)
    wait_until(lambda: site.visits_to("/"))
    idle = crawler.start(site.url, program=("gallery",), **redis.settings)
    wait_until(lambda: any(redis.zcard(key) == 2 for key in redis.keys("*:workers")))
    redis.server.kill()
    assert crawler.finish(idle).code == 1
