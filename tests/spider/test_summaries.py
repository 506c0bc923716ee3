"""A page's summary has every link and every picture, wherever the page names it."""

import json

import pytest

from demo.site import grid, page
from scrapy_gallery.spider import main_image
from scrapy_gallery.spider._extract.summary import PageSummary
from tests.sites import each, tiles
from tests.support import response, summary_of

LARGE = '<img src="/full/7.jpg" width="900" height="600">'
PHOTOS = [f"/photo/{n}" for n in range(10, 30)]
FILES = [f"/files/{n}.jpg" for n in range(10, 16)]
SIZES = '<ul><li>small</li><li><a href="/a/index_medium.html">medium</a></li></ul>'
SLIDES = '<script>show([{thumb: "t/1.jpg", image: "1.jpg", big: "o/1.jpg", title: "One"}])</script>'


def paths(urls):
    return [url.removeprefix("http://site.test") for url in urls]


def variants_in(html):
    return [paths(v.url for v in picture.variants) for picture in summary_of(html).pictures]


PICTURES = {
    "a logo in a footer": ('<footer><img src="/logo.png"></footer>', [["/logo.png"]]),
    "a linked file": (tiles(numbers=[1]), [["/full/1.jpg", "/thumbs/1.jpg"]]),
    "a thumbnail of a page": (tiles("/p/{n}", [1, 2, 3]), [[f"/thumbs/{n}.jpg"] for n in "123"]),
    "a text link": ('<a href="a.jpg">Dawn</a>', [["/g/a.jpg"]]),
    "a handler": ("<b onclick=\"show('a.jpg')\">Dawn</b>", [["/g/a.jpg"]]),
    "a list in an attribute": ('<p data-all="a.jpg, b.jpg">', [["/g/a.jpg"], ["/g/b.jpg"]]),
    "a style sheet": ("<style>.k { background: url(a.jpg) }</style><p class=k>", [["/g/a.jpg"]]),
    "a style sheet's pseudo-element": (
        "<style>#k::before { background: url(a.jpg) }</style><p id=k>",
        [["/g/a.jpg"]],
    ),
    "a drop-down list": ('<select><option value="a.jpg">Dawn</select>', [["/g/a.jpg"]]),
    "a link that was left unfinished": ('<a href="http://"><img src="a.jpg"></a>', [["/g/a.jpg"]]),
    "a style sheet's longer selector": (
        "<style>li:nth-child(2) { background: url(a.jpg) }</style>",
        [["/g/a.jpg"]],
    ),
    "a template": ('<template><img src="a.jpg"></template>', [["/g/a.jpg"]]),
    "other elements than img": (
        '<p><object data="a.jpg"></object><p><lazy-img src="b.jpg"></lazy-img>'
        '<p><svg><image xlink:href="c.jpg"/></svg>',
        [["/g/a.jpg"], ["/g/b.jpg"], ["/g/c.jpg"]],
    ),
    "a shape in place of a size": ('<img src="a.jpg" width="4" height="3">', [["/g/a.jpg"]]),
    "a larger file under rel": (
        '<a href="#" rel="/big/a.jpg"><img src="/t/a.jpg"></a>',
        [["/big/a.jpg", "/t/a.jpg"]],
    ),
    "one link on every row": (
        each('<p><a href="/x.jpg"><img src="/{n}.jpg"></a></p>', [1, 2, 3]),
        [["/1.jpg"], ["/x.jpg"], ["/2.jpg"], ["/3.jpg"]],
    ),
    "one film behind every row": (
        each('<p><a href="/x.mp4"><img src="/{n}.jpg"></a></p>', [1, 2, 3]),
        [["/x.mp4"]],
    ),
    "metadata": ('<meta property="og:image" content="/a.jpg">', [["/a.jpg"]]),
    "markup in a script": (
        "<script>document.write('<img src=\"a.jpg\">')</script>",
        [["/g/a.jpg"]],
    ),
    "names that a script joins to a folder": (
        "<script>for (n of ['a.jpg', 'b.jpg']) add('shots/' + n)</script>",
        [["/g/a.jpg", "/g/shots/a.jpg"], ["/g/b.jpg", "/g/shots/b.jpg"]],
    ),
    "names that a script fills into a template": (
        "<script>['a.jpg', 'b.jpg'].map(n => `<img src=\"shots/${n}\">`)</script>",
        [["/g/a.jpg", "/g/shots/a.jpg"], ["/g/b.jpg", "/g/shots/b.jpg"]],
    ),
    "single names in any quotes, with a version or a copy's number": (
        "<script>add(`a.jpg`); add('b.jpg?v=3'); add('c (2).jpg')</script>",
        [["/g/a.jpg"], ["/g/b.jpg?v=3"], ["/g/c%20(2).jpg"]],
    ),
    "one name in several folders": (
        "<script>show(['/sea/a.jpg', '/hill/a.jpg', '/town/a.jpg'])</script>",
        [["/sea/a.jpg"], ["/hill/a.jpg"], ["/town/a.jpg"]],
    ),
    "one picture in a slider and its strip": (
        '<div><img src="/a.jpg"></div><p><a href="/a.jpg"><img src="/t.jpg"></a></p>',
        [["/a.jpg", "/t.jpg"]],
    ),
    "a paper clip on several links": (
        each('<p><a href="/{n}.jpg"><img src="/k.gif"></a></p>', [1, 2]),
        [["/1.jpg"], ["/2.jpg"]],
    ),
    "two pictures of one name": (
        '<p><img src="/a-800x600.jpg"></p>Then<p><img src="/a-800x533.jpg"></p>',
        [["/a-800x600.jpg"], ["/a-800x533.jpg"]],
    ),
}


@pytest.mark.parametrize(("html", "expected"), PICTURES.values(), ids=PICTURES)
def test_pictures(html, expected):
    assert variants_in(html) == expected


LINKS = {
    "a menu": ('<nav><a href="/about">About</a></nav>', ["/about"]),
    "one URL twice": ('<a href="a"><img src="t.jpg"></a> <a href="a">Dawn</a>', ["/g/a"]),
    "a handler": ("<button onclick=\"location='b.html'\">Go</button>", ["/g/b.html"]),
    "a refresh": ('<meta http-equiv="refresh" content="5; URL=b.html">', ["/g/b.html"]),
    "a frame": ('<iframe src="inner.html"></iframe>', ["/g/inner.html"]),
    "a drop-down menu, less what may act": (
        each('<select><option value="{n}.html">Album {n}</select>', [2, 10])
        + '<select><option value="x.html">Delete<option value="?do=lock">Go</select>',
        ["/g/2.html", "/g/10.html"],
    ),
    "a responsive thumbnail with an icon's name": (
        '<a href="/p/1"><img src="/star.webp" srcset="/star.webp 900w" sizes="50vw"></a>',
        ["/p/1"],
    ),
    "a page in an object": ('<object data="inner.html"></object>', ["/g/inner.html"]),
    "no action": ('<a href="/logout?token=1">Log out</a>', []),
}


@pytest.mark.parametrize(("html", "expected"), LINKS.values(), ids=LINKS)
def test_links(html, expected):
    assert paths(link.url for link in summary_of(html).links) == expected


FILE_NAMES = each('<a href="{n}.jpg">{n}.jpg</a>', [1, 2])
LISTINGS = {
    "the top folder": ("/", f"<title>Index of /</title>{FILE_NAMES}", True),
    "a folder with a space": ("/a%20b/", f"<title>Index of /a b</title>{FILE_NAMES}", True),
    "an empty folder": ("/a/", '<title>Index of /a/</title><a href="../">../</a>', True),
    "a listing with no title": ("/a/", FILE_NAMES, True),
    "rows with tools": (
        "/a/",
        each('<a href="{n}.jpg?zip">zip</a> <a href="{n}.jpg">{n}.jpg</a>'),
        True,
    ),
    "a slash in a site's title": ("/", f"<title>Ann Lee / Photos</title>{LARGE}", False),
    "a folder's name in a title": ("/a/", f"<title>example.org/a/</title>{LARGE}", False),
    "files' names below a picture": ("/a/", LARGE + FILE_NAMES, False),
    "a full stop in an album's name": ("/", '<a href="2019/">2019 Mt. Fuji</a>', False),
}


@pytest.mark.parametrize(("path", "html", "expected"), LISTINGS.values(), ids=LISTINGS)
def test_only_a_servers_listing_states_its_contents(path, html, expected):
    assert summary_of(html, f"http://site.test{path}").states_contents is expected


def test_a_group_has_one_name_on_every_page():
    one, other = (summary_of(page(grid(urls))).links for urls in (PHOTOS[:3], PHOTOS[3:]))
    listed = [link for link in (*one, *other) if "in_dominant_cluster" in link.features]
    assert paths(link.url for link in listed) == PHOTOS
    assert len({link.group for link in listed}) == 1
    assert listed[0].group not in {link.group for link in one if link not in listed}


def test_a_page_names_its_data_and_its_larger_form():
    html = "<script>v.add('xmlDataPath', 'list.xml')</script><script src='/app.js'></script>"
    summary = summary_of(html + SIZES + grid(FILES), "http://site.test/a/")
    found = [*summary.data_files, *summary.scripts, summary.larger_page]
    assert paths(found) == ["/a/list.xml", "/app.js", "/a/index_medium.html"]


def test_plain_links_are_neither_data_nor_a_size_switch():
    menu = '<p><a href="/index.xml">RSS</a> <a href="original/">Original</a> Prints</p>'
    summary = summary_of(menu + grid(FILES), "http://site.test/a/")
    assert (summary.data_files, summary.larger_page) == ([], "")


@pytest.mark.parametrize(("number", "expected"), [(2, True), (2019, False)])
def test_years_are_no_page_numbers(number, expected):
    row = f'<a href="{number - 1}.html">{number - 1}</a> {number}'
    row += f' <a href="{number + 1}.html">{number + 1}</a>'
    summary = summary_of(f"<p>{row}</p>{grid(FILES)}", f"http://site.test/g/{number}.html")
    assert summary.counts_pages is expected


def test_a_summary_comes_back_from_json():
    summary = summary_of(page(LARGE + tiles() + grid(PHOTOS) + SLIDES))
    again = PageSummary.from_dict(json.loads(json.dumps(summary.to_dict())))
    assert again.to_dict() == summary.to_dict()
    assert again.pictures[0].variants[0].url == summary.pictures[0].variants[0].url


@pytest.mark.parametrize(
    ("path", "html", "expected"),
    [
        ("/photo/7", LARGE + grid(PHOTOS), "/full/7.jpg"),
        ("/photo/7", '<img src="/full/7.jpg">' + grid(PHOTOS), "/full/7.jpg"),
        ("/photo/7", LARGE + f'<div class="related">{grid(FILES)}</div>', "/full/7.jpg"),
        ("/photo/7", LARGE + f"<h2>You may also like</h2>{grid(FILES)}", "/full/7.jpg"),
        ("/photo/7", '<a href="/photo/8"><img src="/full/7.jpg"></a>', "/full/7.jpg"),
        ("/photo/7", f'<a href="/original/7.jpg">{LARGE}</a>', "/original/7.jpg"),
        ("/v.php?id=7", LARGE + grid([f"/v.php?id={n}" for n in range(5)]), "/full/7.jpg"),
        ("/photo/7", LARGE + SLIDES, "/full/7.jpg"),
        ("/sunset", LARGE.replace("7", "x") + grid(PHOTOS[:4]), "/full/x.jpg"),
        ("/t9.html", '<a href="/all.html"><img src="/7.jpg" width="400"></a>', "/7.jpg"),
    ],
)
def test_the_picture_of_an_items_page(path, html, expected):
    assert paths([main_image(response(page(html), f"http://site.test{path}"))]) == [expected]


def test_buttons_and_scripts_lead_only_to_static_pages():
    button = """<input type="button" value="%s" onclick="location = '%s'">"""
    html = button % ("Sea", "sea.html") + button % ("Delete", "7.html") + button % ("Go", "a.php")
    html += """<script>fetch("/seen/"); $("#box").load("part.html")</script>"""
    names = [link.url.rpartition("/")[2] for link in summary_of(html).links]
    assert names == ["sea.html", "part.html"]
