"""Which links are chosen, on a small page of each shape."""

import pytest
from scrapy import Request

from demo.site import grid, page
from scrapy_gallery.clustering import cluster
from scrapy_gallery.spider import GalleryLinkExtractor
from scrapy_gallery.spider._page.page import page_of
from tests.support import response

SLUGS = ["a-walk-by-the-old-harbour", "rain", "notes-on-mending-nets", "why-we-stayed-all-winter"]
POSTS = [f"/2024/{slug}/" for slug in SLUGS]
PHOTOS = [f"/photo/{number}" for number in range(101, 109)]
FILES = [f"/g/img_{number}.jpg" for number in range(1, 7)]
PROSE = "<p>" + "The tide went out and left the boats leaning on the mud. " * 6 + "</p>"


def each(template, urls):
    return "".join(
        template.format(url=url, n=n, title=f"A title for item number {n}")
        for n, url in enumerate(urls)
    )


def chosen(html, url="http://site.test/g/index.html", **options):
    found = GalleryLinkExtractor(**options).extract_links(response(html, url))
    return [link.url.removeprefix("http://site.test") for link in found]


THUMB = '<a href="{url}"><img src="/t{url}.jpg"></a>'
CELL = f"<li>{THUMB}</li>"
POST = f"""<article class="post-{{n}} post tag-menu">
<header><h2><a href="{{url}}">{{title}}</a></h2>
<a href="/author/ann">Ann</a></header>{PROSE}<a href="{{url}}#more">Read more</a></article>"""
SHAPES = {
    "grid": (grid(PHOTOS), PHOTOS),
    **{f"{count} thumbnails": (grid(PHOTOS[:count]), PHOTOS[:count]) for count in (1, 2, 3)},
    **{f"{count} posts": (each(POST, POSTS[:count]), POSTS[:count]) for count in (1, 2, 4)},
    "rows of a table": (
        "<table><tr>{}<tr class=odd>{}</table>".format(
            *(each(f"<td>{THUMB}", part) for part in (PHOTOS[:4], PHOTOS[4:]))
        ),
        PHOTOS,
    ),
    "sections": (
        f"<section><h2>May</h2>{grid(PHOTOS[:5])}</section>"
        f"<section class=june><h2>June</h2>{grid(PHOTOS[5:])}</section>",
        PHOTOS,
    ),
    "rows that are never closed": (each(f"<div>{THUMB}", PHOTOS), PHOTOS),
    "one wide picture": (
        f"<div>{each(f'<figure>{THUMB}</figure>', FILES[:5])}"
        f"{each(f'<figure class=wide>{THUMB}</figure>', FILES[5:])}</div>",
        FILES,
    ),
    "a class for each item": (each(f'<p class="x{{title[0]}} item">{THUMB}</p>', PHOTOS), PHOTOS),
    "picture and title": (
        each(f'<div>{THUMB}<h3><a href="{{url}}">{{title}}</a></h3></div>', PHOTOS),
        PHOTOS,
    ),
    "two URLs for an item": (
        each(f'<div>{THUMB} <a href="/cart/add{{url}}">Buy</a></div>', PHOTOS),
        PHOTOS,
    ),
    "title beside its author": (
        "<ul>" + each('<li><a href="{url}">{title}</a> by <a href="/by/{n}">Ann {n}</a>', PHOTOS),
        PHOTOS,
    ),
    "ads and arrows in the grid": (
        f'<ul><li><a href="?page=0">‹</a>{each(CELL, PHOTOS[:4])}'
        f"{each(CELL, ['http://ads.test/c/1'])}"
        f'<li class="sponsored">{each(THUMB, ["/photo/999"])}{each(CELL, PHOTOS[4:])}'
        '<li><a href="index.html?page=2"><img src="/next.png"></a></ul>',
        PHOTOS,
    ),
    "a sidebar with the items' URLs": (
        grid(PHOTOS[:4]) + f'<div class="sidebar">{grid([f"/photo/{n}" for n in range(9)])}</div>',
        PHOTOS[:4],
    ),
    "a wrapper named after the sidebar": (
        f'<div class="sidebar-left">{grid(PHOTOS)}</div>',
        PHOTOS,
    ),
    "thumbnails named as a menu": (
        each(f'<div class="menu-img thumbnail">{THUMB}</div>', PHOTOS[:3]),
        PHOTOS[:3],
    ),
    "lazy thumbnails": (
        each('<a href="{url}"><img src="/blank.gif" width=1 data-src="/t/{n}.jpg"></a>', PHOTOS),
        PHOTOS,
    ),
    "backgrounds": (
        each('<a href="{url}" style="background: url(/t/{n}.jpg)"></a>', PHOTOS),
        PHOTOS,
    ),
    "a folder listing": (
        '<pre><a href="?C=N">Name</a> <a href="../">Up</a>'
        + each('\n<a href="{url}">{n}.jpg</a> 2M', FILES),
        FILES,
    ),
    "a forum with its pager in the table": (
        "<table><tr><td><a href='?start=20'>2</a> <a href='?start=40'>3</a>"
        + each(
            '<tr><td><a href="{url}">{title}</a><td><a href="/user/{n}">u{n}</a><td>5 replies',
            PHOTOS,
        ),
        PHOTOS,
    ),
    "an article": (f'{PROSE * 6}<p>See <a href="{POSTS[0]}">this</a> too. {PROSE[3:]}', []),
    "an article with related posts": (f'{PROSE * 8}<div class="related">{grid(POSTS)}</div>', []),
    "a thread": (
        each(
            '<div class="message"><div class="avatar"><a href="/members/{n}/">'
            '<img src="/a/{n}.jpg">'
            f"</a></div>{PROSE}</div>",
            PHOTOS,
        ),
        [],
    ),
    "a featured first row": (
        each(f'<section class="lead"><h1>{THUMB}</h1></section>', PHOTOS[:1]) + grid(PHOTOS[1:]),
        PHOTOS,
    ),
    "colour swatches under each product": (
        each(
            '<div class="product"><h3><a href="{url}">{title}</a></h3><div>'
            + "".join(f'<a href="{{url}}?c={c}"><img src="/c/{{n}}{c}.jpg"></a>' for c in "rgbk")
            + "</div></div>",
            PHOTOS,
        ),
        PHOTOS,
    ),
    "a carousel above the products": (
        f'<div class="carousel">{grid([f"/offer/{n}" for n in range(20)])}</div>{grid(PHOTOS)}',
        PHOTOS,
    ),
    "a hash that spells a word": (f'<div class="x7ad3f0">{grid(PHOTOS)}</div>', PHOTOS),
    "an app's root named as a pager": (f'<div id="__next">{grid(PHOTOS)}</div>', PHOTOS),
    "a stray end tag": (grid(PHOTOS) + "</x-depth>", PHOTOS),
    "only chrome": ("", []),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape):
    content, expected = SHAPES[shape]
    assert chosen(page(content)) == expected


def test_the_url_strategy_needs_no_markup():
    urls = ["/about", *(f"/tag/{tag}" for tag in "abcdefghijkl"), *PHOTOS, "/privacy"]
    assert chosen(each('<a href="{url}"></a>', urls), strategy="url") == PHOTOS


def test_classic_is_the_first_cluster_of_the_distinct_urls():
    html = page(grid(PHOTOS * 2))
    urls = dict.fromkeys(anchor.url for anchor in page_of(response(html)).anchors)
    expected = [url.removeprefix("http://site.test") for url in cluster(urls, 0.2)[0]]
    assert chosen(html, strategy="classic", threshold=0.2) == expected


@pytest.mark.parametrize("strategy", ["auto", "url"])
@pytest.mark.parametrize("example", ["http://site.test/tag/sea", "/tag/not-on-the-page"])
def test_an_example_picks_its_cluster(strategy, example):
    found = chosen(page(grid(PHOTOS)), strategy=strategy, example=example)
    assert {url.rpartition("/")[0] for url in found} == {"/tag"}


def test_the_page_before_guides_a_last_page_with_one_item():
    def listing(urls):
        return page(
            PROSE * 12
            + '<ul class="all">'
            + each('<li><a href="{url}">{title}</a>', urls)
            + "</ul>"
        )

    extractor = GalleryLinkExtractor()
    first = response(listing([f"/photo/{n}" for n in range(40)]), "http://site.test/list")
    last = response(listing(["/photo/40"]), "http://site.test/list?page=2")
    assert len(extractor.extract_links(first)) == 40
    assert extractor.extract_links(last) == []
    last.request = Request(last.url, headers={"Referer": first.url})
    assert [link.text for link in extractor.extract_links(last)] == ["A title for item number 0"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"allow": r"/10[12]"}, PHOTOS[:2]),
        ({"deny": [r"/101"]}, PHOTOS[1:]),
        ({"allow_domains": "other.test"}, []),
        ({"deny_domains": ["site.test"]}, []),
        ({"restrict_css": "nav"}, ["/about", "/shop", "/contact"]),
        ({"restrict_xpaths": "//main//li[position() > 6]/a"}, PHOTOS[6:]),
        ({"restrict_text": "^s[eu]"}, ["/tag/sea", "/tag/sunrise"]),
    ],
)
def test_the_familiar_options(options, expected):
    assert chosen(page(grid(PHOTOS)), **options) == expected


@pytest.mark.parametrize("options", [{"strategy": "best"}, {"threshold": 2}, {"metric": "no.such"}])
def test_bad_options(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        GalleryLinkExtractor(**options)
