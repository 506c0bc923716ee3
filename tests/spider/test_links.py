"""Anchors, and how their hrefs resolve."""

import pytest
from ada_url import join_url
from hypothesis import given, settings
from hypothesis import strategies as st
from scrapy.http import Response

from scrapy_gallery.spider import GalleryLinkExtractor, main_image, next_page
from scrapy_gallery.spider._page.page import page_of
from scrapy_gallery.spider._page.urls import Resolver
from tests.support import response


def links(html, **options):
    urls = (anchor.url for anchor in page_of(response(html, **options)).anchors)
    return [url.removeprefix("http://site.test") for url in dict.fromkeys(urls)]


def anchors(*hrefs):
    return "".join(f'<a href="{href}">x</a>' for href in hrefs)


@pytest.mark.parametrize(
    ("html", "expected"),
    [
        (anchors("http://[bad", "javascript:x()", "mailto:a", "file:///x", "p/1"), ["/g/p/1"]),
        ('<!-- <base href="/no/"> -->' + anchors("1"), ["/g/1"]),
        (anchors("1") + '<base target=_top><base href="/b/"><base href="/no/">', ["/b/1"]),
        ('<base href="http://[bad">' + anchors("1"), ["/g/1"]),
        ('<base href="ftp://site.test/">' + anchors("1", "http://site.test/2"), ["/2"]),
        (anchors("\n /p/1\n", "\\p\\1", "/p/./x/../1", "/p/\t1"), ["/p/1"]),
        (anchors("//cdn.test/a.jpg"), ["http://cdn.test/a.jpg"]),
        (anchors("p#1", "p#2"), ["/g/p"]),
        (anchors("?a=1&copy=2&amp;b"), ["/g/index.html?a=1&copy=2&b"]),
        ("<html><body></body></html>" + anchors("late"), ["/g/late"]),
        ("<P><B><A HREF=1>x<DIV><A HREF=2><MAP><AREA HREF=3>", ["/g/1", "/g/2", "/g/3"]),
        (f"<script>'{anchors('1')}'</script><template>{anchors('2')}</template><a>3</a>", []),
        ("\0" + anchors("1") + "<div>" * 2000 + anchors("2"), ["/g/1", "/g/2"]),
        (anchors("x" * 9000), []),
        ("", []),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_links_of_a_page(html, expected):
    assert links(html) == expected


def test_bytes_that_are_not_utf8_do_not_end_the_page():
    body = b"<p>\xff\xe2\x82" + anchors("é").encode() + b"\xc3" + anchors("2").encode()
    assert links(body) == ["/g/%C3%A9", "/g/2"]


def test_only_the_query_is_in_the_pages_encoding():
    body = anchors("/é?q=é").encode("cp1252")
    assert links(body, encoding="windows-1252") == ["/%C3%A9?q=%E9"]


@settings(max_examples=1500)
@given(
    st.lists(
        st.sampled_from(
            ["http://", "https://a.test/", "a.test", "xn--a", "%2E", *"/./?#-:@a1Z_|'[ ~"]
        ),
        max_size=7,
    ),
    st.sampled_from(["http://site.test/g/i.html?q=/1", "https://u:p@site.test:8/"]),
)
def test_the_shortcut_for_plain_links_changes_nothing(pieces, base):
    href = "".join(pieces)
    try:
        expected = join_url(base, href).partition("#")[0]
    except ValueError:
        expected = ""
    assert Resolver(base)(href) == (expected if expected.startswith("http") else None)


@pytest.mark.parametrize(
    "unreadable",
    [Response("http://site.test/a", body=b"\xff\xd8\xff"), response("<div>" * 3000 + anchors("1"))],
)
def test_what_cannot_be_read_has_no_links(unreadable):
    assert GalleryLinkExtractor().extract_links(unreadable) == []
    assert next_page(unreadable) is main_image(unreadable) is None
