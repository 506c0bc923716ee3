"""Originals behind resizers: guessing their URLs, and choosing among copies."""

import io
import json
import random
from base64 import urlsafe_b64encode
from dataclasses import replace
from functools import cache

import pytest
from PIL import Image, ImageOps

from demo.server import Reply
from demo.site import page
from scrapy_gallery.spider._crawl.best_sources import BestSources
from scrapy_gallery.spider._crawl.pictures import short_changed
from scrapy_gallery.spider._files.detail import has_more_detail
from scrapy_gallery.spider._originals.guesses import guesses_for
from scrapy_gallery.spider._page.mentions import Variant
from scrapy_gallery.spider._storage import notes
from scrapy_gallery.spider._storage.entry import STORED, Entry
from scrapy_gallery.spider._storage.ledger import SqliteLedger
from tests.sites import FOUR, FULL, MEDIUM, each, files, pages, photo, tiles

INNER = "https://own.test/up/quay.jpg"
CODED = urlsafe_b64encode(INNER.encode()).decode().rstrip("=")
ID = "AF1QipN3xk0s9Lr2v7Tq8w"
EDITS = {
    "a query": ("/a.jpg?tr=w-400&x=1", "/a.jpg"),
    "a query, with no suffix": ("/photo-17?ixid=M3w&w=400", "/photo-17"),
    "a tail": ("/f/3000x2000/a.jpg/m/600x0/filters:quality(80)", "/f/3000x2000/a.jpg"),
    "a tail and a folder": ("/images/thumb/a/ab/Q.jpg/300px-Q.jpg", "/images/a/ab/Q.jpg"),
    "a chain of options": ("/upload/c_fill,w_400/f_auto/q_auto/v1/a.jpg", "/upload/v1/a.jpg"),
    "options with colons": ("/v2/resize:fit:700/format:webp/a.jpg", "/v2/a.jpg"),
    "options and their resizer": ("/cdn-cgi/image/width=80,fit=cover/up/a.jpg", "/up/a.jpg"),
    "a style and its neighbour": ("/files/styles/wide/public/a.jpg", "/files/a.jpg"),
    "a cache": ("/product/cache/1/image/265x/9df78eab/a/b/ab.jpg", "/product/a/b/ab.jpg"),
    "a pair of folders": ("/img/max/800/a.jpg", "/img/a.jpg"),
    "a plain URL": (f"/sig=/600x400/smart/{INNER}", INNER),
    "a quoted URL": ("/fetch/w_424/https%3A%2F%2Fown.test%2Fup%2Fquay.jpg", INNER),
    "a URL in base64": (f"/sig/rs:fit:300/{CODED[:16]}/{CODED[16:]}.webp", INNER),
    "a URL in the query": (f"/resize?size=300&src={CODED}", INNER),
    "a URL less its scheme": ("/own.test/up/quay-300x200.jpg?w=300", INNER),
    "a size in a folder": ("/img/b/Q/s320/a.jpg", "/img/b/Q/s0/a.jpg"),
    "a size after =": (f"/p/{ID}=w400-h300-c", f"/p/{ID}=s0"),
    "a word in a folder": ("/system/7/medium/a.jpg", "/system/7/original/a.jpg"),
    "a word in a suffix": ("/p/a_small.jpg", "/p/a_large.jpg"),
    "a number": ("/get.php?id=7&width=400&height=300", "/get.php?id=7&width=4096&height=3072"),
    "IIIF 2": ("/iiif/7/full/900,/0/default.jpg", "/iiif/7/full/full/0/default.jpg"),
    "IIIF": ("/iiif/7/full/!400,400/0/default.jpg", "/iiif/7/full/max/0/default.jpg"),
}


def guessed(path):
    found = guesses_for((Variant("shown", f"https://cdn.test{path}", 400, "shown"),))
    return [copy.url.removeprefix("https://cdn.test") for copy in found]


@pytest.mark.parametrize("name", EDITS)
def test_edits(name):
    path, original = EDITS[name]
    assert original in guessed(path)


@pytest.mark.parametrize(
    "path",
    [
        "/photos/2024/quay.jpg",
        "/john.doe/quay.jpg",
        "/file.php?id=7",
        "/camera.jpg?ts=1700000001",
        "/proxy?url=https%3A%2F%2Fown.test%2Fpost%2F7%2Fdelete",
    ],
)
def test_nothing_to_guess(path):
    assert guessed(path) == []


@cache
def upload(seed, size=FULL):
    """With grain, which an enlargement lacks."""
    grain = Image.frombytes("L", size, random.Random(seed).randbytes(size[0] * size[1]))
    smooth = Image.open(io.BytesIO(photo(seed, size)))
    return saved(Image.blend(smooth, grain.convert("RGB"), 0.1), quality=90)


def saved(image, format="JPEG", **options):
    image.save(content := io.BytesIO(), format, **options)
    return content.getvalue()


def fitted(content, size):
    return saved(ImageOps.fit(Image.open(io.BytesIO(content)), size), quality=80)


def post(html, numbers=FOUR):
    return {"/": page(f"<article>{each(f'<figure>{html}</figure>', numbers)}</article>")}


def stored(crawler, site, *flags, **settings):
    result = crawler.command(site.url, *flags, **settings)
    assert result.code == 0, result.log
    return list(crawler.files().values())


@pytest.mark.parametrize(
    ("query", "size"),
    [("w=2400", (2400, 1600)), ("w=1200", FULL), ("w=2000&h=600", (2000, 600))],
    ids=["an enlargement", "a re-encoding", "a crop"],
)
def test_the_upload_beats(serve, crawler, query, size):
    routes = {f"/up/{n}.jpg": upload(n) for n in FOUR}
    routes |= {f"/up/{n}.jpg?{query}": fitted(upload(n), size) for n in FOUR}
    site = serve(routes | post(f'<img src="/up/{{n}}.jpg?{query}">'))
    assert stored(crawler, site) == list(map(upload, FOUR))


@pytest.mark.parametrize(
    ("size", "orientation"), [((800, 533), 1), ((1080, 720), 1), ((720, 1080), 6)]
)
def test_an_enlargement_of_a_soft_photograph_is_known_by_its_blocks(size, orientation):
    """The noise of its own encoding is as much as the picture has of detail."""

    def soft(size):
        grain = Image.frombytes("L", (240, 160), random.Random(1).randbytes(240 * 160))
        whole = Image.open(io.BytesIO(photo(1, size)))
        return Image.blend(whole, grain.resize(size, Image.Resampling.BICUBIC).convert("RGB"), 0.15)

    (exif := Image.Exif())[0x0112] = orientation
    small = saved(soft(MEDIUM), quality=75, exif=exif)
    enlarged = ImageOps.exif_transpose(Image.open(io.BytesIO(small))).resize(size)
    true = soft(size if orientation == 1 else size[::-1]).rotate(
        -90 * (orientation == 6), expand=True
    )
    assert has_more_detail(io.BytesIO(saved(enlarged, quality=80)), io.BytesIO(small)) is False
    assert has_more_detail(io.BytesIO(saved(true, quality=80)), io.BytesIO(small)) is not False


def test_what_a_style_was_made_from_wins_where_the_pixels_cannot_tell(serve, crawler):
    routes = files("/files/boat{n}.jpg", MEDIUM) | files("/files/styles/wide/public/boat{n}.jpg")
    site = serve(routes | post('<img src="/files/styles/wide/public/boat{n}.jpg">'))
    assert stored(crawler, site) == [photo(n, MEDIUM) for n in FOUR]


def test_a_iiif_2_server_has_no_max(serve, crawler):
    shown = "/iiif/boat{n}/full/600,/0/default.jpg"
    routes = files(shown, MEDIUM) | files(shown.replace("600,", "full"))
    routes |= {each(shown.replace("600,", "max"), [n]): Reply("Bad size", 400) for n in FOUR}
    assert stored(crawler, serve(routes | post(f'<img src="{shown}">'))) == list(map(photo, FOUR))


@pytest.mark.parametrize("ground", ["black", "#3060c0"])
def test_a_transparent_upload_is_known_on_any_ground(serve, crawler, ground):
    routes = {}
    for n in FOUR:
        image, mask = Image.open(io.BytesIO(photo(n))), Image.new("L", FULL)
        mask.paste(255, (300, 150, 900, 650))
        image.putalpha(mask)
        preview = Image.alpha_composite(Image.new("RGBA", FULL, ground), image).convert("RGB")
        routes[f"/up/{n}.png"] = saved(image, "PNG", compress_level=1)
        routes[f"/up/{n}.png?w=600"] = saved(preview.resize(MEDIUM))
    site = serve(routes | post('<img src="/up/{n}.png?w=600">'))
    assert stored(crawler, site) == [routes[f"/up/{n}.png"] for n in FOUR]


def test_a_version_in_the_query_stays(serve, crawler):
    routes = {f"/up/{n}.jpg?v=2": upload(n) for n in FOUR}
    site = serve(routes | files("/up/{n}.jpg") | post('<img src="/up/{n}.jpg?v=2">'))
    assert stored(crawler, site) == list(routes.values())


def test_a_larger_copy_with_real_detail_beats_a_default_size(serve, crawler):
    routes = {f"/up/{n}.jpg": fitted(upload(n, (2400, 1600)), MEDIUM) for n in FOUR}
    larger = {f"/up/{n}.jpg?w=1200": fitted(upload(n, (2400, 1600)), FULL) for n in FOUR}
    site = serve(routes | larger | post('<img src="/up/{n}.jpg?w=1200">'))
    assert stored(crawler, site) == list(larger.values())


@pytest.mark.parametrize("enlarges", [False, True])
def test_a_larger_number_counts_only_if_it_brings_more(serve, crawler, enlarges):
    shown = {f"/get?id={n}&w=1200": upload(n) for n in (1, 2)}
    larger = {
        f"/get?id={n}&w=4096": fitted(upload(n), (4096, 2731))
        if enlarges
        else upload(n, (1500, 1000))
        for n in (1, 2)
    }
    site = serve(shown | larger | post('<img src="/get?id={n}&w=1200" width="900">', (1, 2)))
    assert stored(crawler, site) == list((shown if enlarges else larger).values())


def test_an_animation_beats_its_still_wherever_it_stands(serve, crawler):
    def gif(n, size, frames):
        first, *rest = (Image.open(io.BytesIO(photo(n + 100 * k, size))) for k in range(frames))
        return saved(first, "GIF", save_all=True, append_images=rest)

    numbers = range(1, 6)
    small = {f"/m/{n}_300.gif": gif(n, (300, 200), 1 + (n == 5)) for n in numbers}
    large = {f"/m/{n}_600.gif": gif(n, MEDIUM, 1) for n in numbers}
    html = '<img src="/m/{n}_300.gif" srcset="/m/{n}_600.gif 600w" width="600">'
    wanted = [*list(large.values())[:4], small["/m/5_300.gif"]]
    assert stored(crawler, serve(small | large | post(html, numbers))) == wanted


@pytest.mark.parametrize(("href", "suffix"), [("/raw/{n}.NEF", "nef"), ("/original/{n}", "dng")])
def test_a_camera_file_is_the_original(serve, crawler, href, suffix):
    preview = Image.open(io.BytesIO(photo(0, (160, 120))))
    tags = {50706: b"\1\4\0\0"} if suffix == "dng" else {}
    raws = {each(href, [n]): saved(preview, "TIFF", tiffinfo=tags) + bytes([n] * 999) for n in FOUR}
    html = f'<img src="/full/{{n}}.jpg" width="900"><a href="{href}">Download original</a>'
    routes = {"/": page(tiles("/photo/{n}"))} | pages("/photo/{n}", html) | files("/full/{n}.jpg")
    assert stored(crawler, serve(routes | raws)) == list(raws.values())
    assert {path.rpartition(".")[2] for path in crawler.files()} == {suffix}


def test_small_first_uploads_do_not_teach_that_the_sample_wins(serve, crawler):
    numbers = range(1, 9)
    wanted = files("/up/{n}.jpg", FULL, numbers) | files("/up/{n}.jpg", (450, 300), (1, 2))
    samples = files("/sample/{n}.jpg", MEDIUM, numbers)
    html = '<a href="/up/{n}.jpg"><img src="/sample/{n}.jpg" width="600"></a>'
    assert stored(crawler, serve(wanted | samples | post(html, numbers)))[2:] == [
        photo(n) for n in numbers[2:]
    ]


@pytest.mark.parametrize("where", ["a post", "item pages", "a post, with Redis"])
def test_a_late_original_sends_the_crawl_back(serve, crawler, request, where):
    numbers, have = range(1, 11), (5, 7, 8, 9, 10)
    html = '<img src="/up/p{n}-600x400.jpg" width="600">'
    routes = files("/up/p{n}-600x400.jpg", MEDIUM, numbers) | files("/up/p{n}.jpg", FULL, have)
    routes |= post(html, numbers)
    if where == "item pages":
        routes |= pages("/photo/{n}", html, numbers) | {"/": page(tiles("/photo/{n}", numbers))}
    settings = request.getfixturevalue("redis").settings if "Redis" in where else {}
    site = serve(routes)
    result = crawler.command(site.url, CONCURRENT_REQUESTS=1, **settings)
    assert list(crawler.files().values()) == [
        photo(n, FULL if n in have else MEDIUM) for n in numbers
    ]
    assert (result.code, result.log.count("10 stored, 0 failed, in") > 0) == (0, True)

    site.visits.clear()
    crawler.command(site.url, **settings)
    assert not [visit.path for visit in site.visits if visit.path.startswith(("/up", "/photo"))]


def test_a_site_without_originals_pays_few_requests(serve, crawler):
    numbers = range(1, 41)
    routes = files("/cache/wide/p{n}-medium.jpg?w=600", MEDIUM, numbers)
    site = serve(routes | post('<img src="/cache/wide/p{n}-medium.jpg?w=600">', numbers))
    assert len(stored(crawler, site)) == 40
    assert sum(visit.path not in site.routes and "jpg" in visit.path for visit in site.visits) <= 16


def test_a_proven_original_that_fails_for_now_is_not_replaced_in_silence(serve, crawler):
    routes = files("/up/p{n}-600x400.jpg", MEDIUM) | files("/up/p{n}.jpg")
    site = serve(routes | post('<img src="/up/p{n}-600x400.jpg">') | {"/up/p4.jpg": Reply("", 503)})
    assert crawler.command(site.url).code == 3
    site.routes.update(routes)
    assert stored(crawler, site) == list(map(photo, FOUR))


def test_the_next_widest_stands_in_for_a_dead_one(serve, crawler):
    html = '<img src="/s/{n}.jpg" srcset="/s/{n}.jpg 300w, /x/{n}.jpg 2400w, /l/{n}.jpg 1200w">'
    routes = files("/s/{n}.jpg", (300, 200)) | files("/l/{n}.jpg")
    site = serve(routes | files("/x/{n}.jpg", (2400, 1600), (1, 2, 3)) | post(html))
    assert stored(crawler, site) == [*(photo(n, (2400, 1600)) for n in (1, 2, 3)), photo(4)]
    assert not site.visits_to("/l/1.jpg")


@pytest.mark.parametrize(
    "html",
    [
        '<img data-src="/f/p{n}-{width}.jpg" data-widths="[600, 1200]" width="600">',
        '<picture><source srcset="/f/p{n}-1200.jpg 1200w"><img width="600" alt=""></picture>',
    ],
    ids=["a template", "only a source"],
)
def test_an_image_that_names_no_file(serve, crawler, html):
    assert stored(crawler, serve(files("/f/p{n}-1200.jpg") | post(html))) == list(map(photo, FOUR))


def test_an_unwrapped_url_goes_without_the_login_first(serve, crawler):
    site = serve()
    shown = f"/resize/w_600/{site.url}/up/{{n}}.jpg"
    site.routes |= post(f'<img src="{shown}">') | files(shown, MEDIUM) | files("/up/{n}.jpg")
    headers = json.dumps({"Cookie": "member=1"})
    assert stored(crawler, site, DEFAULT_REQUEST_HEADERS=headers, COOKIES_ENABLED=False) == list(
        map(photo, FOUR)
    )
    assert "Cookie" not in site.visits_to("/up/1.jpg")[0].headers


def test_a_superseded_file_is_never_looked_at_again():
    """Its page would replace it once more, and so on without end."""
    ledger = SqliteLedger(None)
    item = Entry("root", "http://site.test/photo/1", template="a").ended(STORED)
    ledger.put([item, replace(item, first_url=f"{item.url}#0123456789abcdef")])
    ledger.set_note(notes.best_sources(item), BestSources(underrated=["a@href"]).to_json())
    assert short_changed(ledger, ["root"]) == [item]


def test_a_thumbnail_with_margins_is_not_the_upload(serve, crawler):
    tall = {f"/up/{n}-lg.jpg": photo(n, (600, 800)) for n in FOUR}
    padded = {
        path.replace("-lg", ""): saved(ImageOps.pad(Image.open(io.BytesIO(content)), (420, 315)))
        for path, content in tall.items()
    }
    html = '<a href="/up/{n}.jpg" data-large="/up/{n}-lg.jpg"><img src="/up/{n}.jpg"></a>'
    assert stored(crawler, serve(tall | padded | post(html))) == list(tall.values())
