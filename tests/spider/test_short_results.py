"""Exit 0 means that the gallery is whole."""

import io
import signal
import time

import pytest
from PIL import Image, ImageDraw

from demo.server import Reply
from demo.site import flat_gallery, grid, page, png
from scrapy_gallery.spider._files.formats import is_cut_short
from tests.sites import FOUR, MEDIUM, PROSE, each, library, pages, photo, tiles
from tests.support import in_turn, wait_until

NOTICE = photo("removed", (300, 200))
LOGIN = page("<form method=post><input name=u><input type=password name=p></form>", "Sign in")
CHALLENGE = "<title>Just a moment...</title><p>Checking your browser before you go on."
MORE = '<button onclick="more()">Load more</button>'
NEXT = '<div class="pager"><a href="/?page=2">Next</a></div>'


def stored(crawler):
    return list(crawler.files().values())


@pytest.mark.parametrize(
    "notice",
    [Reply("", 302, {"Location": "/static/removed.jpg"}), NOTICE],
    ids=["by-redirect", "in-place"],
)
def test_a_notice_is_no_picture_and_a_rerun_repairs_it(serve, crawler, notice):
    whole = {"/": page(tiles(numbers=range(1, 7))), "/static/removed.jpg": NOTICE} | library()
    site = serve(whole | {f"/full/{n}.jpg": notice for n in (2, 3, 5)})
    result = crawler.command(site.url)
    assert (result.code, stored(crawler)) == (3, [photo(n) for n in (1, 4, 6)])
    assert "notice" in result.log
    site.routes = whole
    assert crawler.command(site.url).code == 0
    assert stored(crawler) == [photo(n) for n in range(1, 7)]


def test_a_notice_against_hotlinks_is_tried_without_a_referer(serve, crawler):
    def guarded(n):
        away = Reply("", 302, {"Location": "/no-hotlinking.jpg"})
        return lambda handler: away if "Referer" in handler.headers else photo(n)

    routes = {"/": page(tiles()), "/no-hotlinking.jpg": NOTICE} | library()
    site = serve(routes | {f"/full/{n}.jpg": guarded(n) for n in FOUR})
    assert (crawler.command(site.url).code, stored(crawler)) == (0, [photo(n) for n in FOUR])


def test_an_expired_link_is_taken_afresh_from_its_page(serve, crawler):
    shown = '<img src="/full/{n}.jpg?sig=%s" width="1200" height="800">'
    stale, fresh = pages("/photo/{n}", shown % "old"), pages("/photo/{n}", shown % "new")
    routes = {"/": page(tiles("/photo/{n}"))} | library() | fresh
    routes |= {f"/full/{n}.jpg?sig=new": photo(n) for n in FOUR}
    routes["/photo/3"] = in_turn(stale["/photo/3"], fresh["/photo/3"])
    routes["/full/3.jpg?sig=old"] = Reply("Expired", 403)
    assert (crawler.command(serve(routes).url).code, stored(crawler)) == (0, [*map(photo, FOUR)])


def test_a_smaller_copy_is_marked_and_bettered_later(serve, crawler):
    shown = '<a href="/full/{n}.jpg"><img src="/medium/{n}.jpg" width="600" height="400"></a>'
    whole = {"/": page(tiles("/photo/{n}"))} | pages("/photo/{n}", shown) | library()
    site = serve(whole | {"/full/3.jpg": Reply("No", 403)})
    result = crawler.command(site.url)
    assert (result.code, stored(crawler)[2]) == (3, photo(3, MEDIUM))
    assert "smaller copy" in result.by_name()["3"]["reason"]
    site.routes = whole
    assert (crawler.command(site.url).code, stored(crawler)) == (0, [photo(n) for n in FOUR])


@pytest.mark.parametrize(
    ("routes", "code", "advice"),
    [
        ({"/": LOGIN}, 4, "--cookies"),
        ({"/": page(tiles() + NEXT), "/?page=2": CHALLENGE}, 3, "is in the way"),
        ({"/": page(tiles() + MORE)}, 3, "--browser"),
        ({"/": page("<p>Showing 1-4 of 90</p>" + tiles())}, 3, "it counts 90, and 4 were found"),
    ],
    ids=["login", "challenge-midway", "load-more", "stated-count"],
)
def test_what_stands_in_the_way_is_named(serve, crawler, routes, code, advice):
    result = crawler.command(serve(routes | library()).url)
    assert (result.code, len(stored(crawler))) == (code, 4 * (code == 3))
    assert advice in result.log


def test_a_flag_that_is_on_is_not_advised(serve, crawler):
    (cookies := crawler.folder / "cookies.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t0\ta\tb")
    result = crawler.command(serve({"/": LOGIN}).url, "--cookies", cookies)
    assert result.code == 4
    assert "--cookies" not in result.log


def test_a_page_that_repeats_the_one_before_does_not_end_the_paging(serve, crawler):
    routes = flat_gallery(9, per_page=3)
    routes["/page/2"] = routes["/"].replace("/page/2", "/page/3")
    result = crawler.command(serve(routes).url)
    assert (result.code, "a page that has nothing new" in result.log) == (3, True)
    assert len(stored(crawler)) == 6


@pytest.mark.parametrize("format", ["AVIF", "TIFF"])
def test_a_cut_file_is_known_by_its_structure(format):
    whole = photo(1, (90, 60), format)
    assert [is_cut_short(whole[:end]) for end in (None, -9, len(whole) // 2)] == [False, True, True]


@pytest.mark.parametrize("has_reactor", [True, False])
def test_no_half_file_is_stored(serve, crawler, has_reactor):
    avif, tiff = photo(2, (90, 60), "AVIF"), photo(3, (90, 60), "TIFF")
    routes = {
        "/1.jpg": Reply(photo(1)[:900], 206, {"Content-Range": f"bytes 0-899/{len(photo(1))}"}),
        "/2.avif": Reply(avif[:-40], 200, {"Content-Length": None}),
        "/3.tif": Reply(tiff[:-40], 200, {"Content-Length": len(tiff)}),
        "/4.png": png(4),
    }
    site = serve({"/": page(grid(routes)), **routes})
    result = crawler.command(site.url, TWISTED_REACTOR_ENABLED=has_reactor)
    assert (result.code, stored(crawler)) == (3, [png(4)])


def test_a_feed_that_cannot_be_written_is_an_error(serve, crawler):
    site = serve(flat_gallery(3))
    result = crawler.command(site.url, "-O", "/dev/null/feed.jsonl")
    assert result.code == 1
    assert "feed.jsonl" in result.log


def test_ctrl_c_is_acknowledged_and_starts_no_request(serve, crawler):
    site = serve(flat_gallery(60, picture=lambda path: lambda _: time.sleep(0.3) or png(path)))
    process = crawler.start(site.url, "-L", "WARNING", program=("gallery",))
    wait_until(lambda: len(site.visits) > 8)
    process.send_signal(signal.SIGINT)
    wait_until(lambda: "Stopping" in process.name.with_suffix(".log").read_text())
    asked = len(site.visits)
    assert crawler.finish(process).code == 130
    assert len(site.visits) == asked


def test_a_small_photograph_that_is_unlike_its_thumbnail_is_no_notice(serve, crawler):
    odd = photo("another", (200, 200))
    site = serve({"/": page(tiles(numbers=range(1, 9)))} | library() | {"/full/7.jpg": odd})
    assert crawler.command(site.url).code == 0
    assert stored(crawler) == [odd if n == 7 else photo(n) for n in range(1, 9)]


def test_a_lone_notice_is_known_by_its_plain_ground(serve, crawler):
    notice = Image.new("RGB", (200, 200), "white")
    ImageDraw.Draw(notice).text((40, 90), "This image was removed", "black")
    notice.save(content := io.BytesIO(), "JPEG")
    routes = {"/": page(tiles(numbers=range(1, 9))), "/full/7.jpg": content.getvalue()}
    assert crawler.command(serve(library() | routes).url).code == 3
    assert stored(crawler) == [photo(n) for n in range(1, 9) if n != 7]


POST = page(f'<article>{PROSE}<img src="/full/9.jpg" width="900" height="600"></article>', "A day")
BACK = '<div class="pager"><a href="/">Previous</a></div>'


@pytest.mark.parametrize(
    ("second", "words"),
    [
        (page("<p>No pictures found.</p>" + BACK), "a page that is empty"),
        (POST, "another kind of page"),
        (Reply("", 302, {"Location": "/posts/a-day"}), "another kind of page"),
        (page(tiles(numbers=[5]) + BACK), ""),
    ],
    ids=["empty", "a-post", "redirect-to-a-post", "one-last-item"],
)
def test_a_pager_that_promised_more_is_held_to_it(serve, crawler, second, words):
    routes = {"/": page(tiles() + NEXT), "/?page=2": second, "/posts/a-day": POST}
    result = crawler.command(serve(routes | library()).url)
    assert (result.code, words in result.log) == (3 if words else 0, True)


@pytest.mark.parametrize("first", ["black", "title card", "another scene"])
def test_an_animation_is_not_refused_for_its_first_frame(serve, crawler, first):
    def animation(n):
        frames = [Image.open(io.BytesIO(photo(seed, MEDIUM))) for seed in (f"scene {n}", n, -n)]
        if first != "another scene":
            frames[0] = Image.new("RGB", MEDIUM, "black")
            ImageDraw.Draw(frames[0]).text((250, 190), "A film" * (first != "black"), "white")
        frames[0].save(content := io.BytesIO(), "GIF", save_all=True, append_images=frames[1:])
        return content.getvalue()

    moving = {f"/full/{n}.gif": animation(n) for n in FOUR}
    shown = '<img src="/medium/{n}.jpg" data-gif="/full/{n}.gif" width="600" height="400">'
    routes = {"/a/": page(tiles("/full/{n}.gif")), "/b/": page(each(shown))} | library() | moving
    site = serve(routes)
    assert [crawler.command(site.url + path).code for path in ("/a/", "/b/")] == [0, 0]
    assert stored(crawler) == [*moving.values()] * 2
