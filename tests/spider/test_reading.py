"""Telling an album from the page of one picture."""

import pytest

from demo.site import grid, page
from scrapy_gallery.spider._extract.lists.ranking import Options
from scrapy_gallery.spider._judgement.reader import read
from scrapy_gallery.spider._judgement.reading import Arrival
from scrapy_gallery.spider._originals.order import best_named
from scrapy_gallery.spider._page.page import page_of
from tests.support import response

LARGE = '<img src="/full/7.jpg" width="900" height="600">'
PHOTOS = [f"/photo/{n}" for n in range(10, 30)]
FILES = [f"/files/{n}.jpg" for n in range(10, 16)]
SIZES = '<ul><li>small</li><li><a href="/a/index_medium.html">medium</a></li></ul>'
SLIDES = '<script>show([{thumb: "t/1.jpg", image: "1.jpg", big: "o/1.jpg", title: "One"}])</script>'


@pytest.mark.parametrize(
    ("path", "html", "expected"),
    [
        ("/photo/7", LARGE + grid(PHOTOS), "/full/7.jpg"),
        ("/photo/7", '<img src="/full/7.jpg">' + grid(PHOTOS), "/full/7.jpg"),
        ("/photo/7", LARGE + f'<div class="related">{grid(FILES)}</div>', "/full/7.jpg"),
        ("/photo/7", LARGE + f"<h2>You may also like</h2>{grid(FILES)}", "/full/7.jpg"),
        ("/photo/7", LARGE + grid(FILES), "/full/7.jpg"),
        ("/photo/7", '<a href="/photo/8"><img src="/full/7.jpg"></a>', "/full/7.jpg"),
        ("/photo/7", f'<a href="/original/7.jpg">{LARGE}</a>', "/original/7.jpg"),
        ("/photo/7/", LARGE + grid([f"/photo/{n}/" for n in range(5)]), "/full/7.jpg"),
        ("/v.php?id=7", LARGE + grid([f"/v.php?id={n}" for n in range(5)]), "/full/7.jpg"),
        ("/photo/7", LARGE + SLIDES, "/full/7.jpg"),
        ("/photo/7", '<img src="/full/7.jpg">' + grid([*FILES, "/files/7.jpg"]), "/full/7.jpg"),
        ("/sunset", LARGE.replace("7", "x") + grid(PHOTOS[:4]), "/full/x.jpg"),
        (
            "/photo/7",
            grid(PHOTOS[:3]).replace("<li>", f'<li><a href="/photo/8">{LARGE}</a><li>', 1),
            "/full/7.jpg",
        ),
        ("/harbour.html", LARGE + grid([*FILES, "/files/7.jpg"]), [*FILES, "/files/7.jpg"]),
        ("/album/7", LARGE + grid(FILES), FILES),
        (
            "/a/7.html",
            f'<a href="/a/x.jpg">{LARGE}</a>'.replace("7", "x") + grid(["1.html", "2.html"]),
            "/a/x.jpg",
        ),
        ("/v?a=7", grid(["/v?a=8", "/v?a=9", FILES[0]]), ["/v?a=8", "/v?a=9", FILES[0]]),
        (
            "/wiki/x",
            f'{LARGE}<p><a href="/t/320px-7.jpg">320</a> <a href="/t/640px-7.jpg">640</a>',
            "/full/7.jpg",
        ),
        (
            "/trip.html",
            '<img src="/top.jpg">' + grid(["/p1.html", "/p2.html"]),
            ["/p1.html", "/p2.html"],
        ),
        (
            "/t9.html",
            LARGE.replace("7", "x")
            + '<a href="i.html"><img src="up.png"></a>'
            + '<a href="t1.html"><img src="on.png"></a>',
            "/full/x.jpg",
        ),
        (
            "/t9.html",
            '<a href="/all.html"><img src="/7.jpg" width="400" height="300"></a>',
            "/7.jpg",
        ),
        ("/w/File:7.jpg", LARGE + grid(["/full/7.jpg", *FILES]), "/full/7.jpg"),
        ("/album/7", grid(PHOTOS), PHOTOS),
        ("/album/7", LARGE + grid(PHOTOS), PHOTOS),
        ("/album/7", grid(PHOTOS[:1]), PHOTOS[:1]),
        ("/album/7", grid(["/album/8", "/album/9"]), ["/album/8", "/album/9"]),
        ("/a/", LARGE + grid(["/a/1.html", "/a/2.html"]), ["/a/1.html", "/a/2.html"]),
        ("/a/", f"<div class=subs>{grid(['/a/b/'])}</div>{grid(FILES)}", ["/a/b/", *FILES]),
        ("/a/", grid(["/a/1.jpg"]), ["/a/1.jpg"]),
        ("/a/", SLIDES, ["/a/o/1.jpg"]),
        ("/a/", SIZES + grid(FILES), []),
        (
            "/a/",
            grid(FILES[:2]).replace("<li>", '<li data-full="/o.jpg">', 1),
            ["/o.jpg", FILES[1]],
        ),
        (
            "/post/7",
            "<ul>"
            + "".join(
                f'<li><a href="/post/{n}">Another fine long title {n}</a>' for n in range(20)
            ),
            None,
        ),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_targets_page(path, html, expected):
    url = f"http://site.test{path}"
    arrival = Arrival(False, "http://site.test/thumbs/7.jpg", expects_pictures=True)
    reading = read(page_of(response(page(html), url)), Options(), arrival)
    best = [
        best_named(target.copies) if target.copies else target.url for target in reading.targets
    ]
    found = [url.removeprefix("http://site.test") for url in best]
    if reading.forward:
        assert (reading.forward, expected) == ("http://site.test/a/index_medium.html", [])
    else:
        assert (found[0] if reading.is_item else found or None) == expected
