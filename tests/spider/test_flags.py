"""Names, dates, filters, updates and lists of URLs, through `scrapy gallery`."""

import subprocess
import sys

import pytest

from demo.server import Reply
from demo.site import flat_gallery, grid, page, png
from tests.sites import FOUR, library, pages, photo, tiles
from tests.support import ENVIRONMENT, scrapy


def test_a_name_template_with_clashes_and_hostile_titles(serve, crawler):
    def named(number, name):
        return Reply(png(number), 200, {"Content-Disposition": f'attachment; filename="{name}"'})

    routes = {
        "/a/IMG_701.png": png(1),
        "/b/IMG_701.png": png(2),
        "/c/3.png": named(3, "../../Harbour.exe"),
    }
    album = page(grid(routes))
    index = page(grid(["/album/1/", "/album/2/"], ["../..", "Hills"]))
    site = serve({"/": index, "/album/2/": album, **routes})
    site.routes |= {
        "/album/1/": page(grid(["/4.png", "/5.png"])),
        "/4.png": png(4),
        "/5.png": png(5),
    }
    flags = "--name", "{site}/{album}/{original}"
    first = [record["path"] for record in crawler.command(site.url, *flags).records]
    assert sorted(path.rpartition("/")[2] for path in first) == [
        "4.png",
        "5.png",
        "Harbour.png",
        "IMG_701-2.png",
        "IMG_701.png",
    ]
    assert sorted(first) == sorted(crawler.files())
    assert all(path.count("/") == 2 and ".." not in path for path in first)
    for path in first:
        (crawler.store / path).unlink()
    assert [record["path"] for record in crawler.command(site.url, *flags).records] == first


@pytest.mark.parametrize(
    "flags", [("--name", "{nope}"), ("--name", "../{title}"), ("--min-size", "9")]
)
def test_a_bad_value_is_refused_before_the_crawl(serve, crawler, flags):
    site = serve(flat_gallery(2))
    result = crawler.command(site.url, *flags)
    assert (result.code, site.visits) == (2, [])
    assert flags[1].removesuffix("/{title}") in result.log


def test_dates_facts_sizes_and_duplicates(serve, crawler):
    shown = """<figure><img src="/full/{n}.jpg" width="1200" height="800">
        <figcaption>Boat {n} at low tide</figcaption></figure>"""
    routes = {"/": page(tiles("/photo/{n}"))} | pages("/photo/{n}", shown) | library()
    routes["/full/1.jpg"] = Reply(photo(1), 200, {"Last-Modified": "Sun, 09 Sep 2001 01:46:40 GMT"})
    routes |= {"/full/3.jpg": photo(2), "/thumbs/3.jpg": routes["/thumbs/2.jpg"]}
    routes["/full/4.jpg"] = photo(4, (1200, 500))
    result = crawler.command(serve(routes).url, "--min-size", "800x600")
    first, second, copy, _ = result.records
    assert (result.code, result.statuses()) == (0, ["stored", "stored", "stored", "skipped"])
    assert (first["width"], first["height"]) == (1200, 800)
    assert first["description"] == "Boat 1 at low tide"
    assert (crawler.store / first["path"]).stat().st_mtime == 10**9
    assert list(crawler.files()) == [first["path"], second["path"]]
    assert copy["path"] == second["path"]


def newest_first(newest):
    paths = [f"/pictures/{number}.png" for number in range(newest, 0, -1)]
    routes = {path: png(path) for path in paths}
    for number, start in enumerate(range(0, newest, 4), 1):
        following = f"/page/{number + 1}" if start + 4 < newest else None
        listed = page(grid(paths[start : start + 4], next_url=following))
        routes[f"/page/{number}" if start else "/"] = listed
    return routes


def test_an_update_stops_at_known_items_and_leaves_deleted_files_deleted(serve, crawler):
    site = serve(newest_first(20))
    deleted = crawler.store / crawler.command(site.url).records[0]["path"]
    deleted.unlink()
    site.routes, site.visits = newest_first(25), []
    assert crawler.command(site.url, "--update").code == 0
    assert (len(crawler.files()), deleted.exists()) == (24, False)
    assert [visit.path for visit in site.visits if "/page/" in visit.path] == ["/page/2"]
    crawler.command(site.url)
    assert (len(crawler.files()), deleted.exists()) == (25, True)


def test_just_the_urls_of_a_spreadsheet_on_standard_input(serve, tmp_path):
    shown = '<a href="/full/{n}.jpg"><img src="/medium/{n}.jpg" width="600" height="400"></a>'
    site = serve({"/": page(tiles("/photo/{n}"))} | pages("/photo/{n}", shown) | library())
    run = subprocess.run(
        [sys.executable, "-m", "scrapy", "gallery", "-i", "-", "--print-urls"],
        input=f"Name;Link\r\nÉté;{site.url}\r\n".encode("cp1252"),
        capture_output=True,
        cwd=tmp_path,
        env=ENVIRONMENT,
        check=True,
    )
    assert sorted(run.stdout.decode().splitlines()) == [f"{site.url}/full/{n}.jpg" for n in FOUR]
    assert not list(tmp_path.iterdir())


def test_the_help_groups_its_flags_and_shows_examples(tmp_path):
    shown = scrapy("gallery", "-h", cwd=tmp_path).stdout.lower()
    places = [shown.index(text) for text in ("what to save", "--videos  ", "instead of saving")]
    assert places == sorted(places)
    assert "\n  scrapy gallery https://example.com/photos/\n" in shown


def test_each_pattern_keeps_its_own_flags(serve, crawler):
    site = serve({"/g/": page(tiles()), **library()})
    patterns = ["--exclude", "FULL/1", "--exclude", "(?i)FULL/2", "--follow=yy", "--follow=(?i)zz"]
    assert crawler.command(f"{site.url}/g/", *patterns).code == 0
    assert (len(site.visits_to("/full/1.jpg")), len(site.visits_to("/full/2.jpg"))) == (1, 0)
