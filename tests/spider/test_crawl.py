"""The main job, from a start URL to the store and the feed."""

import csv
import time

import pytest

from demo.server import Reply
from demo.site import demo_gallery, flat_gallery, grid, page, png
from tests.support import pictures_in, sha256


def test_albums_pages_and_item_pages(serve, crawler):
    site = serve(demo_gallery(8, 6))
    result = crawler.run(site.url)
    files = crawler.files()
    assert result.code == 0
    assert list(files.values()) == pictures_in(site.routes)
    assert {visit.path for visit in site.visits} >= {"/robots.txt", *site.routes}
    assert len(site.visits) <= len(site.routes) + 20  # probes, and the first of each kind
    assert site.visits[0].headers["User-Agent"].startswith("scrapy-gallery/")

    path, content = list(files.items())[8]
    assert path.endswith("/00001-Coast/00009-Haze.png")
    assert result.records[8] == {
        "gallery": f"{site.url}/coast/",
        "position": 9,
        "title": "Haze",
        "target_url": f"{site.url}/coast/photo-9.html",
        "picture_url": f"{site.url}/coast/photo-9.png",
        "path": path,
        "size": len(content),
        "checksum": sha256(content),
        "status": "stored",
        "reason": None,
        "width": 8,
        "height": 6,
        "description": None,
        "date": None,
    }
    assert len(result.records) == 15
    assert "15 stored, 0 failed" in result.log
    assert "WARNING" not in result.log
    assert "Telnet" not in result.log
    assert "RemoteControl" not in result.log


def test_listing_fetches_no_target_and_makes_no_store(serve, crawler):
    site = serve(flat_gallery(7, per_page=3))
    result = crawler.run(site.url, "-a", "download=false")
    assert result.statuses() == ["listed"] * 7
    assert [visit.path for visit in site.visits] == ["/robots.txt", "/", "/page/2", "/page/3"]
    assert not crawler.store.exists()


def test_a_file_of_urls_gives_a_folder_for_each(serve, crawler):
    sites = [serve(flat_gallery(3)) for _ in range(2)]
    listing = crawler.folder / "urls.txt"
    listing.write_text("".join(f"{site.url}\n" for site in sites))
    assert crawler.run(None, "-a", f"urls_file={listing}").statuses() == ["stored"] * 6
    assert len({path.split("/")[0] for path in crawler.files()}) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "-a url=URL"),
        (["-a", "url=file:///etc/hostname"], "not an http or https URL"),
        (["-a", "urls_file=missing.txt"], "cannot read missing.txt"),
        (["-a", "url=127.0.0.1:9", "-a", "strategy=best"], "strategy must be"),
        (["-a", "url=127.0.0.1:9", "-a", "download=maybe"], "download must be"),
        (["-a", "url=127.0.0.1:9", "-s", "GALLERY_MAX_PAGES=many"], "GALLERY_MAX_PAGES must be"),
    ],
)
def test_bad_usage_is_named_without_a_traceback(crawler, arguments, message):
    result = crawler.run(None, *arguments)
    assert result.code != 0
    assert message in result.log
    assert "Traceback" not in result.log


def test_a_pager_that_never_ends_stops_when_nothing_is_new(serve, crawler):
    routes = {f"/{n}.png": png(n) for n in range(3)}
    pages = {f"/?page={n}": page(grid(routes, next_url=f"/?page={n + 1}")) for n in range(1, 9)}
    site = serve(routes | pages)
    assert crawler.run(f"{site.url}/?page=1").statuses() == ["stored"] * 3
    assert site.visits_to("/?page=5")
    assert not site.visits_to("/?page=6")


def test_the_example_guides_later_pages(serve, crawler):
    def both(numbers, next_url):
        side = "".join(f'<p><a href="/drafts/{n}.png">draft</a></p>' for n in numbers)
        main = grid([f"/best/{numbers[0]}{n}.png" for n in range(9)], next_url=next_url)
        return page(f'{main}<div class="related">{side}</div>')

    drafts = {f"/drafts/{n}.png": png(n) for n in (1, 2, 3)}
    site = serve({"/": both([1, 2], "/page/2"), "/page/2": both([3], None), **drafts})
    crawler.run(site.url, "-a", "example=/drafts/7.png")
    assert list(crawler.files().values()) == pictures_in(drafts)


@pytest.mark.parametrize("strategy", ["url", "classic"])
def test_other_strategies(serve, crawler, strategy):
    site = serve(flat_gallery(40, per_page=20))
    crawler.run(
        site.url, "-a", f"strategy={strategy}", GALLERY_METRIC="token-aware", GALLERY_THRESHOLD=0.05
    )
    assert list(crawler.files().values()) == pictures_in(site.routes)


def test_the_picture_limit_takes_the_first_and_ignores_failures(serve, crawler):
    site = serve(flat_gallery(30, per_page=6))
    del site.routes["/pictures/2.png"]
    result = crawler.run(site.url, GALLERY_MAX_PICTURES=4)
    assert result.statuses() == ["stored", "failed", "stored", "stored", "stored", "skipped"]
    assert not site.visits_to("/page/4")
    assert crawler.run(site.url).statuses().count("stored") == 29


@pytest.mark.parametrize(
    ("setting", "value", "stored"),
    [
        ("GALLERY_MAX_PICTURES", 10, 10),
        ("GALLERY_MAX_PAGES", 3, 14),
        ("GALLERY_ALBUM_DEPTH", 0, 0),
        ("DEPTH_LIMIT", 2, 14),
    ],
)
def test_limits_in_albums(serve, crawler, setting, value, stored):
    site = serve(demo_gallery(8, 6))
    site.routes["/coast/"] = slowly(site.routes["/coast/"])
    result = crawler.run(site.url, **{setting: value})
    assert len(crawler.files()) == stored
    assert setting in result.log
    assert "failed" not in result.statuses()


def slowly(reply):
    return lambda handler: time.sleep(0.3) or reply


def test_only_pictures_and_item_pages_are_taken_from_other_hosts(serve, crawler):
    other = serve(host="127.0.0.2")
    other.routes = {
        "/a.png": png("a"),
        "/b.png": png("b"),
        "/item": page('<img src="/b.png" width="900" height="600">'),
        "/album": page(grid(["/c.png", "/d.png", "/e.png"])),
    }
    links = [f"{other.url}/{name}" for name in ("a.png", "item", "album")]
    site = serve({"/": page(grid(links, next_url=f"{other.url}/?page=2"))})
    result = crawler.run(site.url)
    assert result.statuses() == ["stored", "stored", "skipped"]
    assert {visit.path for visit in other.visits} == {"/robots.txt", *other.routes}


@pytest.mark.parametrize("start", ["/coast/photo-3.html", "/coast/photo-3.png"])
def test_starting_at_one_picture(serve, crawler, start):
    site = serve(demo_gallery(8, 6))
    for _ in range(2):
        assert crawler.run(site.url + start).statuses() == ["stored"]
        assert list(crawler.files().values()) == [site.routes["/coast/photo-3.png"]]


def test_a_page_that_lists_known_links_gives_only_its_own_picture(serve, crawler):
    files = {f"/{n}.png": png(n) for n in range(3)}
    routes = {
        "/": page(grid([*files, "/again", "/sunset"])),
        "/again": page(grid(files)),
        "/sunset": page('<img src="/own.png">' + grid(files)),
        "/own.png": png("own"),
    }
    result = crawler.run(serve(routes | files).url)
    assert result.statuses() == ["stored"] * 4
    assert result.by_name()["sunset"]["picture_url"].endswith("/own.png")


def test_a_lost_original_gives_way_to_the_picture_on_display(serve, crawler):
    site = serve(demo_gallery(8, 6))
    site.routes["/coast/photo-1.800.png"] = site.routes.pop("/coast/photo-1.png")
    site.routes["/coast/photo-2.800.png"] = png("lesser")
    site.routes["/coast/photo-2.png"] = Reply("busy", 503)
    first, second, *_ = crawler.run(site.url).records
    assert first["picture_url"].endswith("photo-1.800.png")
    assert (first["status"], second["status"]) == ("stored", "failed")


def test_hostile_titles_stay_text(serve, crawler):
    titles = ["=cmd|' /C calc'!A0", "../../up", "CON", "a\x1b[31m:*?|\\b\u202e", "語" * 300, "..."]
    routes = {f"/{n}/image.png": png(n) for n in range(len(titles))}
    site = serve({"/": page(grid(routes, titles)), **routes})
    crawler.run(site.url, "-O", "feed.csv")
    names = [path.split("/", 1)[1] for path in crawler.files()]
    assert names == [
        "00001-cmd-C-calc-A0.png",
        "00002-up.png",
        "00003-CON.png",
        "00004-a-31m-b.png",
        f"00005-{'語' * 20}.png",
        "00006-image.png",
    ]
    with (crawler.folder / "feed.csv").open(encoding="utf-8") as feed:
        rows = {row["position"]: row["title"] for row in csv.DictReader(feed)}
    assert (rows["1"], rows["4"]) == ("'" + titles[0], "a [31m:*?|\\b")


@pytest.mark.parametrize(
    ("routes", "cause", "advice"),
    [
        ({"/robots.txt": "User-agent: *\nDisallow: /"}, "robots.txt", "ROBOTSTXT_OBEY"),
        ({"/": Reply("no", 403)}, "HTTP 403", "cookies"),
        ({"/": page("<p>Nothing to see.</p>")}, "No list", "scrapy clusters"),
        ({"/": '<div id="app"></div><script src="/app.js"></script>'}, "JavaScript", "--browser"),
    ],
)
def test_a_crawl_that_stored_nothing_says_why(serve, crawler, routes, cause, advice):
    summary = crawler.run(serve(routes).url).log.partition("0 stored")[2].partition("Dumping")[0]
    assert cause in summary
    assert advice in summary
