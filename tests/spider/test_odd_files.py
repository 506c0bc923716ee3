"""Files, names and lists that are unusual but right."""

import io
import json

import pytest
from PIL import Image

from demo.server import Reply
from demo.site import page
from scrapy_gallery.spider import main_images
from scrapy_gallery.spider._files.formats import is_cut_short
from scrapy_gallery.spider._page.document import Document, PageRefused
from scrapy_gallery.spider._page.literals import strings_in
from scrapy_gallery.spider._url_lists import read_urls
from tests.sites import FOUR, MEDIUM, as_json, each, files, library, pages, photo, tiles
from tests.support import response

ITEM = '<img src="/medium/{n}.jpg" width="600" height="400"><a href="/full/{n}.jpg">Original</a>'
WITH_ORIGINALS = {"/": page(tiles("/photo/{n}")), **pages("/photo/{n}", ITEM), **library()}


def saved(image, format):
    image.save(content := io.BytesIO(), format)
    return content.getvalue()


def test_a_refused_original_with_a_small_preview_is_asked_for_again(serve, crawler):
    site = serve(WITH_ORIGINALS | {"/full/4.jpg": Reply("", 403)})
    assert crawler.command(site.url, "--min-size", "800x500").code == 3
    site.routes = WITH_ORIGINALS
    assert crawler.command(site.url, "--min-size", "800x500").statuses() == ["stored"] * 4


def test_printed_urls_keep_to_the_least_size(serve, crawler):
    site = serve(
        {"/": page(tiles(numbers=range(1, 9))), **library(), "/full/7.jpg": photo(7, MEDIUM)}
    )
    result = crawler.command(site.url, "--print-urls", "--min-size", "800x500")
    assert result.statuses() == ["listed"] * 6 + ["skipped", "listed"]


def test_an_update_leaves_a_deleted_smaller_copy_deleted(serve, crawler):
    site = serve(WITH_ORIGINALS | {"/full/1.jpg": Reply("", 403)})
    crawler.command(site.url)
    (crawler.store / next(iter(crawler.files()))).unlink()
    for _ in range(2):
        assert crawler.command(site.url, "--update").statuses() == ["skipped"] + ["stored"] * 3


def test_a_timestamp_names_the_item_if_the_thumbnails_differ(serve, crawler):
    routes = library()
    for day in (0, 1):
        numbers = range(1 + 4 * day, 5 + 4 * day)
        html = tiles(numbers=numbers) + '<a rel="next" href="/?page=2">Next</a>' * (not day)
        for n in numbers:
            routes[link := f"/cam{n % 4}.jpg?ts={1700000000 + day}"] = photo(n)
            html = html.replace(f"/full/{n}.jpg", link)
        routes["/?page=2" if day else "/"] = page(html)
    site = serve(routes)
    assert crawler.command(site.url).statuses() == ["stored"] * 8
    assert "8 already there" in crawler.command(site.url).log


def test_originals_that_are_huge_deep_or_unknown_to_pillow_beat_their_previews(serve, crawler):
    grey = [Image.open(io.BytesIO(photo(n))).convert("L") for n in range(3)]
    originals = [
        saved(grey[0].resize((16500, 11000), Image.Resampling.NEAREST), "JPEG"),
        saved(grey[1].convert("I").point(lambda value: value * 257).convert("I;16"), "PNG"),
        b"\xff\x0a" + bytes(200_000),
    ]
    routes = {f"/up/boat{n}.jpg": original for n, original in enumerate(originals)}
    routes |= {f"/up/boat{n}-600x400.jpg": saved(grey[n].resize(MEDIUM), "JPEG") for n in range(3)}
    html = each('<figure><img src="/up/boat{n}-600x400.jpg" width="600"></figure>', range(3))
    crawler.command(serve({"/": page(html), **routes}).url)
    assert [len(file) for file in crawler.files().values()] == list(map(len, originals))
    thumbnails = list((crawler.store / ".gallery/thumbnails").rglob("*.jpg"))
    assert [Image.open(path).convert("L").getextrema()[0] < 128 for path in thumbnails] == [
        True
    ] * 2


def test_a_gif_ends_at_its_trailer():
    gif = photo(1, MEDIUM, "GIF")
    assert not is_cut_short(gif + b"<!-- served in 2 ms -->")
    assert all(is_cut_short(gif[:at]) for at in range(6, len(gif), 97))


def test_names_keep_their_signs_and_an_odd_disposition_is_passed_over(serve, crawler):
    odd = {"Content-Disposition": "attachment; filename*0=a; filename*=UTF-8''b.jpg"}
    link = "/full/Tom%20%26%20Jo%20%23{n}%3Da.jpg"
    routes = {path: Reply(content, 200, odd) for path, content in files(link).items()}
    crawler.command(serve({"/": page(tiles(link)), **routes}).url, "--name", "{original}")
    assert list(crawler.files()) == [f"Tom & Jo #{n}=a.jpg" for n in FOUR]


def test_iiif_max_follows_a_501_for_full(serve, crawler):
    canvases = [{"images": [{"resource": {"service": {"@id": f"/iiif/{n}"}}}]} for n in FOUR]
    manifest = {"@context": "/api/presentation/2/", "@type": "sc:Manifest", "canvases": canvases}
    routes = {f"/iiif/{n}/full/full/0/default.jpg": Reply("", 501) for n in FOUR}
    site = serve({"/": as_json(manifest), **routes, **files("/iiif/{n}/full/max/0/default.jpg")})
    assert crawler.command(site.url).statuses() == ["stored"] * 4


@pytest.mark.parametrize(
    "style",
    [
        "background-image:url('/a({n}).jpg')",
        "background:linear-gradient(rgba(0,0,0,.5),#000), url(/a\\({n}\\).jpg) center",
    ],
)
def test_css_is_tokenized(style):
    html = page(each(f'<div style="width:900px;height:600px;{style}"></div>'))
    assert main_images(response(html)) == [f"http://site.test/a({n}).jpg" for n in FOUR]


@pytest.mark.parametrize(
    "text",
    [
        'URL,Note\nhttp://a.test/,"one\n#two"\n# it\'s "off\nhttp://b.test/,three\n',
        "Title,URL\n#harbour days,http://a.test/\n# a remark\nBoat # 2,http://b.test/\n",
        "http://a.test/\n#http://c.test/\n# old, http://d.test/\nhttp://b.test/ # new\n",
    ],
)
def test_a_hash_drops_only_comments(tmp_path, text):
    (tmp_path / "list").write_text(text)
    assert read_urls(tmp_path / "list") == ["http://a.test/", "http://b.test/"]


def test_data_and_lines_past_their_limits_are_refused(tmp_path):
    (tmp_path / "list").write_text("http://a.test/ " * 10_000)
    with pytest.raises(ValueError, match="limit of 100,000"):
        read_urls(tmp_path / "list")
    with pytest.raises(PageRefused, match="more values"):
        Document("http://a.test/", data=json.dumps([1] * 1_000_001))
    with pytest.raises(PageRefused, match="more files"):
        Document("http://a.test/", data=json.dumps(["a.jpg"] * 100_001))
    assert strings_in('a = "' + "\\n" * 5000 + '", b = "c"') == ["\n" * 5000, "c"]
