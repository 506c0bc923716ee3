"""Data that a page loads or preloads, and feeds."""

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import FOUR, PROSE, as_json, each, library, pages, photo

MEDIA = 'xmlns:media="http://search.yahoo.com/mrss/"'
ATOM = 'xmlns="http://www.w3.org/2005/Atom"'


def xml(text):
    return Reply(f'<?xml version="1.0"?>{text}', 200, {"Content-Type": "application/xml"})


def rss(item, numbers=FOUR, head=""):
    items = each(f"<item><title>Boat {{n}}</title>{item}</item>", numbers)
    return xml(f"{head}<rss {MEDIA}><channel><title>Quay</title>{items}</channel></rss>")


def atom(numbers, more=""):
    entry = '<entry><link rel="enclosure" type="image/jpeg" href="/full/{n}.jpg"/></entry>'
    return xml(f"<feed {ATOM}>{more}{each(entry, numbers)}</feed>")


ENCLOSURE = '<enclosure type="image/jpeg" url="/full/{n}.jpg"/>'
SIZES = '<media:content url="/medium/{n}.jpg" width="600"/>'
SIZES += '<media:content url="/full/{n}.jpg" width="1200"/>'
FEEDS = {
    "enclosures": {"/g/": rss(ENCLOSURE)},
    "a group of sizes": {"/g/": rss(f"<media:group>{SIZES}</media:group>")},
    "links to pages": {"/g/": rss("<link>/photo/{n}</link>")}
    | pages("/photo/{n}", '<img src="/full/{n}.jpg" width="900">'),
    "only markup": {"/g/": rss('<description>&lt;img src="/full/{n}.jpg"&gt;</description>')},
    "Atom, in pages": {"/g/": atom([1, 2], '<link rel="next" href="2"/>'), "/g/2": atom([3, 4])},
    "of an empty page": {
        "/g/": '<link rel="alternate" type="application/rss+xml" href="/all.xml">'
        '<link rel="alternate" type="application/rss+xml" href="feed"><script src="a.js"></script>',
        "/g/feed": rss(ENCLOSURE),
        "/all.xml": rss(ENCLOSURE, range(1, 9)),
    },
    "of the whole site, beside a page's own list": {
        "/g/": '<div id="gallery"></div><script>news("/all.xml"); show(['
        + each('{{image: "/full/{n}.jpg"}},')
        + "])</script>",
        "/all.xml": rss(ENCLOSURE, range(5, 9)),
    },
    "linked thumbnails in a loaded list": {
        "/g/": '<div id="gallery"></div><script>load("posts.json")</script>',
        "/g/posts.json": as_json(
            [{"html": f'<a href="/full/{n}.jpg"><img src="/thumbs/{n}.jpg"></a>'} for n in FOUR]
        ),
    },
    "a viewer's own XML": {
        "/g/": '<div id="viewer"></div><script>view({list: "set.xml"})</script>',
        "/g/set.xml": xml(
            "<set>" + each('<i url="/full/{n}.jpg" thumb="/thumbs/{n}.jpg"/>') + "</set>"
        ),
    },
    "preloaded": {
        "/g/": page(each('<img src="/medium/{n}.jpg" width="600">'))
        + '<link rel="preload" as="fetch" href="/d.json">',
        "/d.json": as_json([{"grid": f"/medium/{n}.jpg", "zoom": f"/z/{n}x.jpg"} for n in FOUR]),
    }
    | {f"/z/{n}x.jpg": photo(n) for n in FOUR}
    | {f"/full/{n}.jpg": Reply("", 404) for n in FOUR},
}


def assert_exact(crawler, site, *flags, numbers=FOUR):
    result = crawler.command(f"{site.url}/g/", *flags)
    assert list(crawler.files().values()) == list(map(photo, numbers)), result.log
    assert result.code == 0


@pytest.mark.parametrize("name", FEEDS)
def test_without_a_browser(serve, crawler, name):
    assert_exact(crawler, serve(library() | FEEDS[name]))


def test_entities_are_neither_expanded_nor_fetched(serve, crawler, tmp_path):
    site = serve(library())
    (secret := tmp_path / "secret").write_text("hunter2")
    head = f"""<!DOCTYPE rss SYSTEM "{site.url}/dtd" [<!ENTITY far SYSTEM "{site.url}/entity">
        <!ENTITY own SYSTEM "{secret.as_uri()}">]>"""
    feed = rss(ENCLOSURE, head=head)
    site.routes["/g/"] = xml(feed.body.partition("?>")[2].replace("Boat", "Boat &far;&own;"))
    assert_exact(crawler, site)
    assert not site.visits_to("/dtd") + site.visits_to("/entity")
    assert "hunter2" not in str(crawler.files().keys())


@pytest.mark.parametrize(("box", "code"), [("photo-grid", 3), ("gallery-caption", 0)])
def test_a_banner_is_no_success_beside_an_empty_gallery(serve, crawler, box, code):
    html = (
        f'<img src="/full/1.jpg" width="900">{PROSE}<div class="{box}"></div><script>go()</script>'
    )
    result = crawler.command(serve(library() | {"/": page(html)}).url)
    assert (result.code, "--browser" in result.log) == (code, bool(code))


def app(script, data=None):
    """It spells no URL out, as a bundle would not."""
    images = "urls.map(u => `<img width=600 src=${u}>`).join('')"
    code = f"const show = urls => app.innerHTML = {images}; {script}"
    code = f"fetch('/a' + 'pi').then(r => r.json()).then(d => {{ {code} }})" if data else code
    return {
        "/g/": page('<div id="app"></div><script src="/app"></script>'),
        "/app": Reply(code, 200, {"Content-Type": "text/javascript"}),
        "/api": as_json(data),
    }


def works(numbers, **fields):
    return [{"small": f"/a/{n}.jpg", "large": f"/full/{n}.jpg", **fields} for n in numbers]


APPS = {
    "the collapsed rest": app("show(d.slice(0, 2).map(w => w.small))", works(FOUR)),
    "one array of a bundle": app(
        "show(d[1].works.slice(0, 2).map(w => w.small))",
        [
            {"cover": f"/a/{some[0]}.jpg", "works": works(some)}
            for some in ([5, 6, 7], [1, 2, 3, 4])
        ],
    ),
    "one album of an array": app(
        "show(d.filter(w => w.album == 'sea').map(w => w.small))",
        works([5, 6], album="hills") + works(FOUR, album="sea") + works([7], album="town"),
    ),
}


@pytest.mark.parametrize("name", APPS)
def test_the_data_of_a_rendered_page(serve, crawler, chromium, name):
    small = {f"/a/{n}.jpg": photo(n, (600, 400)) for n in range(1, 8)}
    result = crawler.command(serve(library() | small | APPS[name]).url + "/g/", "--browser")
    assert list(crawler.files().values()) == list(map(photo, FOUR))
    # Whether a list that is loaded and not shown belongs, the data alone may not tell.
    assert all(r["status"] == "stored" or "in doubt" in r["reason"] for r in result.records)


def test_a_script_that_tries_numbers_until_one_fails(serve, crawler, chromium):
    script = """(function next(n) {
        const image = new Image;
        image.onload = () => { app.append(image); next(n + 1) };
        image.src = ['/full', n + '.j' + 'pg'].join('/');
    })(1)"""
    site = serve(library(FOUR) | app(script))
    assert_exact(crawler, site, "--browser")
    assert [len(site.visits_to(f"/full/{n}.jpg")) for n in range(1, 7)] == [1, 1, 1, 1, 1, 0]
