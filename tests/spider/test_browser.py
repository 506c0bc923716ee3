"""What needs a real browser: rendering, our two HTML pages, and the resolution of links."""

import html
import random
import re
import shutil

import pytest

from demo.server import Reply
from demo.site import grid, page, png
from scrapy_gallery.spider._page.page import page_of
from tests.sites import film, photo
from tests.support import pictures_in, response, scrapy

from .test_safety import FAKE_DNS

HOSTILE = "</title></h2>\"'><img src=x onerror=alert(1)><script>alert(2)</script>"
NAMES_A_HOST = re.compile(r" *(?:http:)?[/\\]{2}(?!a\.test/)")
ENDLESS = """<ul id="grid"></ul><script>
let loaded = 0, loading = false;
async function more() {
  if (loading || loaded == %d) return;
  loading = true;
  await fetch("/batch");
  for (let n = 0; n < 4; n++, loaded++)
    grid.insertAdjacentHTML("beforeend",
      `<li style="height: 400px"><a href="/${loaded}.png"><img src="/thumbs/${loaded}.png"></a>`);
  loading = false;
}
more();
onscroll = () => innerHeight + scrollY >= document.body.offsetHeight - 50 && more();
</script>"""


@pytest.mark.parametrize(
    ("length", "scrolls", "least", "most"), [(12, 50, 12, 12), (400, 2, 8, 24)]
)
def test_an_endless_gallery(serve, crawler, chromium, length, scrolls, least, most):
    pictures = {f"/{n}.png": png(n) for n in range(24)}
    site = serve({"/": "<!doctype html>" + ENDLESS % length, "/batch": "", **pictures})
    crawler.run(site.url, GALLERY_BROWSER=True, GALLERY_BROWSER_SCROLLS=scrolls)
    stored = list(crawler.files().values())
    assert least <= len(stored) <= most
    assert stored == pictures_in(pictures)[: len(stored)]
    [visit] = site.visits_to("/0.png")
    assert "sec-fetch-dest" not in visit.headers
    assert not site.visits_to("/thumbs/7.png")


def test_a_rendered_page_cannot_reach_private_addresses(serve, crawler, chromium):
    inside = serve(host="127.0.0.2")
    script = f'<script>fetch("{inside.url}/secret"); fetch("/ran")</script>'
    site = serve({"/": script})
    launch = '{"args": ["--host-resolver-rules=MAP gallery.test 127.0.0.1"]}'
    start = f"http://gallery.test:{site.server_port}/"
    crawler.run(start, GALLERY_BROWSER=True, PLAYWRIGHT_LAUNCH_OPTIONS=launch, **FAKE_DNS)
    assert site.visits_to("/ran")
    assert not inside.visits


def hostile_site(serve):
    pictures = {f"/{n}.png": png(n) for n in range(3)}
    titles = [html.escape(HOSTILE), "Été #1 100%", "c", "lost"]
    return serve({"/": page(grid([*pictures, "/lost.png"], titles), titles[0]), **pictures})


def open_offline(tab, path, scripts=0):
    seen = []
    tab.on("dialog", lambda dialog: seen.append(dialog.message))
    tab.on("request", lambda request: request.url.startswith("http") and seen.append(request.url))
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.goto(path.as_uri())
    assert not seen
    assert tab.locator("script").count() == scripts
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_contact_sheet(serve, crawler, tab):
    site = hostile_site(serve)
    crawler.run(site.url)
    open_offline(tab, crawler.store / "index.html", scripts=1)
    assert tab.inner_text("h2") == HOSTILE
    assert tab.locator("figcaption span").all_inner_texts() == [
        f"1. {HOSTILE}",
        "2. Été #1 100%",
        "3. c",
    ]
    widths = "Promise.all([...document.images].map(i => i.decode().then(() => i.naturalWidth)))"
    assert tab.evaluate(widths) == [8, 8, 8]
    assert tab.locator("figcaption a").first.get_attribute("href") == f"{site.url}/0.png"
    assert "lost: HTTP 404" in tab.inner_text("details")


def test_thumbnails_and_the_viewer(serve, crawler, tab):
    routes = {"/1.jpg": photo(1), "/2.jpg": photo(2), "/3.mp4": film(3)}
    site = serve({"/": page(grid(routes, [html.escape(HOSTILE), "Two", "Three"])), **routes})
    crawler.command(site.url, "--videos")
    shutil.rmtree(crawler.store / ".gallery/thumbnails")  # as in a store of an earlier release
    crawler.command(site.url, "--videos")
    open_offline(tab, crawler.store / "index.html", scripts=1)
    width = "image => image.decode().then(() => image.naturalWidth)"
    assert 0 < tab.locator("figure img").first.evaluate(width) < 600

    tab.locator("figure img").first.click()
    assert tab.locator("#stage img").evaluate(width) == 1200
    assert HOSTILE in tab.inner_text("#caption")
    tab.keyboard.press("ArrowRight")
    assert "Two" in tab.inner_text("#caption")
    tab.keyboard.press("ArrowRight")
    assert tab.locator("#stage video").evaluate("video => video.src").endswith(".mp4")
    tab.keyboard.press("Escape")
    assert not tab.locator("dialog").is_visible()


def test_the_clusters_report(serve, tmp_path, tab):
    scrapy("clusters", hostile_site(serve).url, "--html", "report.html", cwd=tmp_path)
    open_offline(tab, tmp_path / "report.html")
    assert tab.inner_text("h1") == HOSTILE
    assert "/{name}.png" in tab.inner_text(".winner h2")
    assert tab.locator("img").count() == 0


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1252", "shift_jis"])
@pytest.mark.parametrize(
    "head", ["", "<!-- <base href='/no/'> -->", "<base href='../b/?x'><base href=/no>"]
)
def test_links_resolve_as_in_chromium(serve, tab, encoding, head):
    chance = random.Random(0)
    pieces = [
        *(
            "/",
            "/",
            "//",
            "\\",
            ".",
            "..",
            "%2e",
            "?",
            "#",
            " ",
            "\n",
            "\t",
            "a",
            "B",
            "1",
            "=",
            "&amp;",
        ),
        *("&eacute;", "&#x8a9e;", "%", "%41", "~", ";", "@", "'", "[", "http:", "http://a.test/"),
    ]
    hrefs = ["".join(chance.choices(pieces, k=chance.randint(0, 6))) for _ in range(1500)]
    # Browsers still differ among themselves on odd characters in a host name.
    hrefs = [href for href in hrefs if not NAMES_A_HOST.match(re.sub("[\n\t]", "", href))]
    hrefs += [
        "//cdn.test/a.jpg",
        "HTTP://A.TEST:80/x",
        "http://bücher.test",
        "http://[bad",
        "mailto:a",
    ]
    links = "".join(f'<a href="{href}"></a>' for href in hrefs)
    body = f"<head>{head}</head>{links}".encode(encoding, "xmlcharrefreplace")
    site = serve(
        {"/g/i.html?q": Reply(body, 200, {"Content-Type": f"text/html; charset={encoding}"})}
    )
    tab.goto(f"{site.url}/g/i.html?q")
    expected = tab.evaluate(
        "[...document.links].filter(a => a.host).map(a => a.href.split('#')[0])"
    )
    assert [anchor.url for anchor in page_of(response(body, tab.url, encoding)).anchors] == expected
