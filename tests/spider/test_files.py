"""Files that users hand in, and the names and formats of those that we store."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scrapy_gallery.spider._files.formats import format_of, is_cut_short
from scrapy_gallery.spider._network.cookies import read_cookies
from scrapy_gallery.spider._storage.entry import Entry
from scrapy_gallery.spider._storage.names import gallery_folder, place_of
from scrapy_gallery.spider._url_lists import read_urls, typed_url

from .misbehaving import encoded

CLEAN = "https://a.test/é\nhttps://b.test/x,y?q=1\n"


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        "My list, 2024/25\n\nNo;Name;Link\n1;Été;https://a.test/%C3%A9\n2;b.jpg;https://b.test/x,y?q=1".encode(
            "cp1252"
        ),
        '写真\ta.test/%C3%A9\t1.5\n"表\n示"\tb.test/x,y?q=1\t1.2.2024'.encode("shift_jis"),
        'https://a.test/é,Harbour walk\n"https://b.test/x,y?q=1",hills'.encode(),
        "# mine\n\n  a.test/é \xa0 # first\n\n\tb.test/x,y?q=1".encode(),
        'title,url\n,https://a.test/é\n,"https://b.test/x,y?q=1"\n'.encode(),
        'Gallery URL,\n"https://a.test/é",\n"https://b.test/x,y?q=1",\n,\n'.encode(),
    ],
)
def test_url_files_as_people_save_them(tmp_path, content):
    (tmp_path / "urls").write_bytes(content)
    assert read_urls(tmp_path / "urls") == ["https://a.test/%C3%A9", "https://b.test/x,y?q=1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a.test\nb.test/\xe9", "line 2: not valid UTF-8"),
        (b"a.test\nnonsense", "line 2: 'nonsense' is not an http"),
        (b"ftp://a.test/\nb.test", "line 1"),
        (b"http://a.test/ http://b.test/", "expected one URL"),
        (b"url,mirror\nhttp://a.test/1,http://b.test/1", "two columns, 1 and 2"),
        (b"\n# nothing\n", "holds no URL"),
    ],
)
def test_url_files_that_cannot_be_read(tmp_path, content, message):
    (tmp_path / "urls").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        read_urls(tmp_path / "urls")


@pytest.mark.parametrize("typed", ["localhost/a", "127.0.0.1/a", "nas.test:8000/a", "[::1]:81/a"])
def test_a_local_server_is_taken_to_be_http(typed):
    assert typed_url(typed) == f"http://{typed}"


def test_a_bad_cookies_file(tmp_path):
    (tmp_path / "cookies").write_text('# Netscape\n[{"name": "a"}]')
    with pytest.raises(ValueError, match="line 2: expected the seven"):
        read_cookies(tmp_path / "cookies")


@given(st.text(), st.text(), st.integers(1, 10**6))
def test_names_are_valid_everywhere_and_sort_in_order(title, path, position):
    url = typed_url(f"http://con/{path}")
    this, following = (
        place_of(Entry(url, url, folder=gallery_folder(url), title=title, position=at))
        for at in (position, position + 1)
    )
    assert this < following
    assert this.count("/") == 1
    for name in this.split("/"):
        assert not re.search(r'[\0-\x20<>:"\\|?*.\x7f]|^(?:con|nul|aux|prn)$|^-', name, re.I)
        assert 0 < len(name.encode()) < 100


@pytest.mark.parametrize("format", ["JPEG", "PNG", "GIF", "WEBP", "BMP"])
def test_formats_and_their_endings(format):
    content = encoded(format)
    assert format_of(content).media_type == f"image/{format.lower()}"
    assert not is_cut_short(content)
    assert is_cut_short(content[:-20])


@pytest.mark.parametrize(
    ("content", "suffix"),
    [
        (encoded("TIFF"), "tif"),
        (b"\0\0\0\x1cftypavif", "avif"),
        (b'<?xml version="1.0"?>\n<!-- a-b -->\n<svg xmlns="">', "svg"),
        (b"<!doctype html><svg>", None),
        (b"BMW is a make of car, and this is a text", None),
        (b"\0\0\0\x1cftypisom", "mp4"),
        (b"\0\0\0\x1cftypM4A ", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_bytes(content, suffix):
    assert getattr(format_of(content), "suffix", None) == suffix
