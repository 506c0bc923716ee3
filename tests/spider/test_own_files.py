"""What is the user's is not damaged, and what is stored is not stored twice."""

import shutil
from itertools import count

import pytest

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


def test_an_edited_contact_sheet_stays(serve, crawler):
    site, sheet = serve(flat_gallery(2)), crawler.store / "index.html"
    crawler.command(site.url)
    assert "index.html has" not in crawler.command(site.url).log
    sheet.write_text(edited := sheet.read_text().replace("<h1>", "<h1>Our "))
    assert "has been edited" in crawler.command(site.url).log
    assert sheet.read_text() == edited
    assert (
        f'href="../{next(iter(crawler.files()))}"'
        in (crawler.store / ".gallery/index.html").read_text()
    )
    sheet.write_text(unsealed := edited.replace('name="checksum"', ""))
    crawler.command(site.url)
    assert [path.read_text() for path in crawler.store.glob(".gallery/index-*")] == [unsealed]


@pytest.mark.parametrize("readable", ["nothing", ".gallery"])
def test_an_object_that_s3_will_not_show_is_not_overwritten(serve, crawler, readable):
    objects = {"/pics/1.png": b"mine"}

    def answer(handler):
        body = handler.rfile.read(int(handler.headers.get("Content-Length", 0)))
        status = 200 if readable in handler.path and handler.path in objects else 403
        if handler.command == "PUT":
            status = 412 if handler.headers["If-None-Match"] and handler.path in objects else 200
            objects.update({handler.path: body} if status == 200 else {})
        handler.wfile.write(f"HTTP/1.1 {status} X\r\nContent-Length: 0\r\n\r\n".encode())

    store = serve()
    methods = dict.fromkeys(("do_HEAD", "do_PUT"), answer)
    store.RequestHandlerClass = type("Bucket", (store.RequestHandlerClass,), methods)
    login = {"AWS_ACCESS_KEY_ID": "a", "AWS_SECRET_ACCESS_KEY": "b", "AWS_ENDPOINT_URL": store.url}
    start = serve(flat_gallery(1)).url
    result = crawler.command(start, "--name", "{original}", GALLERY_STORE="s3://pics", **login)
    assert (result.code, objects["/pics/1.png"]) == (1, b"mine")
    assert ("s3:GetObject" if readable == "nothing" else "may not read it") in result.log


@pytest.mark.parametrize(
    "key",
    (
        "version entries folders notes job open settled counts workers busy requests dupefilter"
    ).split(),
)
def test_losing_any_one_key_ends_whole_or_says_so(serve, crawler, redis, key):
    routes = flat_gallery(24, per_page=8)
    albums = '<ul class="albums"><li><a href="/album/1">More</a> 24 photos</li></ul>'
    loose = {f"/loose/{n}.png": png(f"loose {n}") for n in range(3)}
    routes |= {"/album/1": routes["/"], "/": page(grid(loose) + albums), **loose}
    site, lost = serve(routes), []

    def lose(handler):
        if not lost and (found := redis.keys("*:job:" + "?" * 16 if key == "job" else f"*:{key}")):
            lost.append(redis.delete(*found))
        return routes[handler.path]

    site.routes |= {path: lose for path in routes if path.startswith("/pictures")}
    result = crawler.command(site.url + "/", CONCURRENT_REQUESTS=1, **redis.settings)
    assert lost
    assert result.code or len(crawler.files()) == 27
    site.routes = routes
    assert crawler.command(site.url + "/", **redis.settings).statuses() == ["stored"] * 27
