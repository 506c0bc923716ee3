"""A feed or a sitemap is read whole, however it is broken, or the crawl says so."""

import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scrapy.http import XmlResponse

from demo.server import Reply
from scrapy_gallery.spider._page import xml_data
from tests.sites import FOUR, MEDIUM, each, files, library, photo
from tests.spider.test_loaded_data import ATOM, ENCLOSURE, assert_exact, atom, rss, xml
from tests.support import summary_of

LINKED = '<enclosure type="image/jpeg" url="/get?album=2&amp;pic={n}"/>'


def read(body, url="http://site.test/feeds/all"):
    body = body.body if isinstance(body, Reply) else body
    body = body.encode() if isinstance(body, str) else body
    return summary_of(XmlResponse(url, body=body, headers={"Content-Type": "application/rss+xml"}))


def best(summary):
    return [each.variants[0].url.removeprefix("http://site.test") for each in summary.pictures]


FAULTS = {
    "bare-br": "<description>Boat<br>at dawn</description>",
    "open-p": "<description><p>Boat<p>at <b>dawn</description>",
    "stray-end": "<description>Boat</p></div></description>",
    "open-field": "<description>Boat",
    "html-entity": "<description>Caf&eacute;&nbsp;&bogus;</description>",
    "bare-signs": "<description>Salt & tar, 1 < 2</description>",
    "control-character": "<description>Boat\x0b\0&#1;</description>",
    "open-comment": "<description><!-- Boat</description>",
    "open-cdata": "<description><![CDATA[Boat</description>",
    "odd-quotes": "<description><img src=a.png alt=Ann's></description>",
    "unknown-prefix": "<dc:creator>Ann</dc:creator>",
    "html-in-cdata": "<description><![CDATA[<html><body>Boat</body></html>]]></description>",
    "very-long": f"<description>{'A' * 11_000_000}</description>",
    "very-deep": f"<description>{'<i>' * 1500}{'</i>' * 1500}</description>",
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_in_one_item_costs_no_other(fault):
    text = rss(LINKED + "<summary><![CDATA[x]]></summary>").body
    summary = read(text.replace("Boat 2</title>", f"Boat 2</title>{FAULTS[fault]}"))
    assert best(summary) == [f"/get?album=2&pic={n}" for n in FOUR]
    assert not summary.is_cut_short


def test_a_bare_ampersand_a_missing_end_tag_and_a_servers_warning():
    text = rss(ENCLOSURE.replace(".jpg", ".jpg?a=1&copy=2")).body.replace("</item>", "", 2)
    assert best(read(f"<br />\n<b>Warning</b>: x\n{text}")) == [
        f"/full/{n}.jpg?a=1&copy=2" for n in FOUR
    ]


@pytest.mark.parametrize(
    ("declared", "real", "title"),
    [
        ("US-ASCII", "utf-8", "Café ①"),
        ("UTF-8", "latin-1", "Caf\ufffd ?"),
        ("ISO-8859-1", "latin-1", "Café ?"),
        ("Shift_JIS", "cp932", "Caf? ①"),
        ("UTF-16", "utf-16", "Café ①"),
        ("no-such-code", "latin-1", "Caf\ufffd ?"),
    ],
)
def test_a_character_that_the_declared_encoding_lacks(declared, real, title):
    text = rss(ENCLOSURE).body.replace("?>", f' encoding="{declared}"?>')
    summary = read(text.replace("Boat 2", "Café ①").encode(real, "replace"))
    assert [each.title for each in summary.pictures] == ["Boat 1", title, "Boat 3", "Boat 4"]


PIECES = "< > / = \" ' & ; <a> </a> <item> </item> <br> <!-- --> <![CDATA[ ]]> x:y \0 &#0; <?"


@given(st.lists(st.sampled_from([*PIECES.split(" "), " ", "<a b", "<a/>"])).map("".join))
def test_any_text_can_be_read(text):
    found = xml_data.read(f"<rss>{text}".encode())
    assert found.root.tag == "rss"
    assert found.is_cut_short


@pytest.mark.parametrize(
    "avatar",
    [
        '<media:content medium="image" url="/avatar/{n}?s=96"/>',
        '<media:content medium="image" url="/u/7"/>',
        '<media:content url="/u/{n}.png"><media:title>ann</media:title></media:content>',
        '<media:content url="/u/{n}.png"><media:category>author</media:category></media:content>',
    ],
)
def test_an_avatar_is_no_item(avatar):
    item = f"<author>ann</author><link>/photo/{{n}}</link>{avatar}"
    assert best(read(rss(item + ENCLOSURE))) == [f"/full/{n}.jpg" for n in FOUR]
    alone = read(rss(item))
    assert (alone.pictures, len(alone.links)) == ([], 4)


def content(path, width):
    return f'<media:content medium="image" url="{path}" width="{width}"/>'


def test_the_widths_of_a_picture_are_one_picture(serve, crawler):
    by_name = content("/full/{n}.jpg?width=140", 140) + content("/full/{n}.jpg?width=900", 900)
    assert best(read(rss(by_name))) == [f"/full/{n}.jpg?width=900" for n in FOUR]
    by_pixels = content("/i/a{n}f.jpg", 600) + content("/full/{n}.jpg", 1200)
    assert_exact(
        crawler, serve(library() | files("/i/a{n}f.jpg", MEDIUM) | {"/g/": rss(by_pixels)})
    )


def test_two_pictures_of_two_widths_are_two(serve, crawler):
    item = content("/medium/1.jpg", 600) + content("/full/2.jpg", 1200)
    site = serve(
        {"/g/": rss(item, [1]), "/medium/1.jpg": photo(1, MEDIUM), "/full/2.jpg": photo(2)}
    )
    assert crawler.command(f"{site.url}/g/").code == 0
    assert list(crawler.files().values()) == [photo(1, MEDIUM), photo(2)]


@pytest.mark.parametrize("fault", ["", "&nbsp;"])
def test_xml_base(fault):
    entry = '<entry xml:base="{n}/"><link rel="enclosure" type="image/jpeg" href="a.jpg"/></entry>'
    feed = xml(f'<feed {ATOM} xml:base="../boats/">{fault}{each(entry)}</feed>')
    assert best(read(feed)) == [f"/boats/{n}/a.jpg" for n in FOUR]


def sitemap(*pages):
    image = "<image:image><image:loc>/full/{n}.jpg</image:loc></image:image>"
    urls = "".join(f"<url><loc>/post</loc>{each(image, numbers)}</url>" for numbers in pages)
    return xml(
        f'<urlset xmlns:image="http://www.google.com/schemas/sitemap-image/1.1">{urls}</urlset>'
    )


def test_image_sitemaps_and_their_index(serve, crawler):
    index = each("<sitemap><loc>/maps/{n}</loc></sitemap>", ["a.xml", "b.xml.gz"])
    packed = gzip.compress(sitemap([4], [5, 1]).body.encode())
    routes = {
        "/g/": xml(f"<sitemapindex>{index}</sitemapindex>"),
        "/maps/a.xml": sitemap([1, 2], [], [3]),
        "/maps/b.xml.gz": Reply(packed, 200, {"Content-Type": "application/gzip"}),
    }
    result = crawler.command(serve(library() | routes).url + "/g/")
    assert sorted(crawler.files().values()) == sorted(map(photo, range(1, 6)))
    assert (result.code, "newest" in result.log) == (0, False)


EMPTY = '<link rel="alternate" type="application/atom+xml" href="2"><script src="a.js"></script>'
TOTAL = "<totalResults>{}</totalResults>"
OLDER = '<link rel="prev-archive" href="3"/>'
SHORT_FEEDS = {
    "may-be-the-newest": ({"/g/": atom(FOUR)}, 0, "often holds only the newest items"),
    "of-an-empty-page": ({"/g/": EMPTY, "/g/2": atom(FOUR)}, 0, "only the newest items"),
    "counts-more": ({"/g/": atom(FOUR, TOTAL.format(90))}, 3, "only the newest items of 90"),
    "cut-short": ({"/g/": xml(atom(range(1, 6)).body[21:-40])}, 3, "is cut short"),
    "counts-as-many": ({"/g/": atom(FOUR, TOTAL.format(4))}, 0, ""),
    "complete": ({"/g/": atom(FOUR, "<complete/>")}, 0, ""),
    "archived": ({"/g/": atom([1, 2], OLDER), "/g/3": atom([3, 4])}, 0, ""),
    "paged": ({"/g/": EMPTY, "/g/2": atom([1, 2], OLDER), "/g/3": atom([3, 4])}, 0, ""),
}


@pytest.mark.parametrize("name", SHORT_FEEDS)
def test_a_feed_that_lacks_items_says_so(serve, crawler, name):
    routes, code, words = SHORT_FEEDS[name]
    result = crawler.command(serve(library() | routes).url + "/g/")
    assert (result.code, set(crawler.files().values())) == (code, set(map(photo, FOUR)))
    assert words in result.log if words else "newest" not in result.log
