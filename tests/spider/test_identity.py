"""A gallery, an album and a picture stay themselves when their addresses change."""

import pytest

from demo.server import Reply
from demo.site import grid, page
from scrapy_gallery.spider._page.spellings import is_sent_away
from tests.sites import FULL, THUMB, files, pages, tiles

from .collection import (
    SIX,
    asked,
    change,
    delete_loose,
    folders,
    gallery,
    leaves,
    loose,
    packed,
    pages_of,
    seeds,
    series,
)

OLD, NEW = "4be1a7c290d3f65e", "77c0ffee12ab34cd"


def moved(to):
    return Reply("", 302, {"Location": to})


def with_other_addresses(count=6):
    routes = gallery(range(1, count + 1))
    first = routes["/g/"]
    spellings = ("/g", "/g/index.html", "/g/?page=1", "/g/?utm_source=mail")
    canonical = first.replace("<title>", '<link rel="canonical" href="/g/"><title>')
    others = {"/s/k7": moved("/g/"), "/g/7-tides": canonical}
    return routes | dict.fromkeys(spellings, first) | others


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("/g/", "/s/k7"),
        ("/s/k7", "/g/"),
        ("/g/", "/g"),
        ("/g/index.html", "/g/?page=1"),
        ("/g/?utm_source=mail", "/s/k7"),
        ("/g/", "/g/7-tides"),
    ],
)
def test_another_address_is_the_same_gallery(serve, crawler, first, second):
    site = serve(with_other_addresses())
    crawler.command(site.url + first)
    change(site, with_other_addresses(7))
    for _ in range(2):
        result = crawler.command(site.url + second)
        assert (result.code, result.statuses()) == (0, ["stored"] * 7)
    assert (seeds(crawler), len(folders(crawler))) == ([*SIX, 7], 1)
    assert asked(site, "/full/") == ["/full/7.jpg"]


@pytest.mark.parametrize("shared", [False, True])
def test_several_addresses_in_one_run(serve, crawler, request, shared):
    site = serve(with_other_addresses())
    settings = request.getfixturevalue("redis").settings if shared else {}
    (crawler.folder / "urls").write_text("\n".join(site.url + p for p in ("/s/k7", "/g", "/g/")))
    for _ in range(2):
        result = crawler.command(None, "-i", "urls", **settings)
        assert (result.code, len(result.records), seeds(crawler)) == (0, 6, SIX)


def test_corrections_hold_by_any_address(serve, crawler):
    site = serve(with_other_addresses())
    crawler.command(f"{site.url}/g/", "--drop", f"{site.url}/full/2.jpg")
    assert crawler.command(f"{site.url}/s/k7").code == 0
    assert seeds(crawler) == [1, 3, 4, 5, 6]
    crawler.command(f"{site.url}/s/k7", "--take", f"{site.url}/full/2.jpg")
    assert seeds(crawler) == SIX


def test_two_folders_of_one_gallery_both_stay(serve, crawler):
    site = serve(gallery(SIX) | gallery(SIX, path="/old/"))
    for path in ("/g/", "/old/"):
        crawler.command(site.url + path)
    change(site, gallery([*SIX, 7]) | {"/old/": moved("/g/")})
    for path in ("/g/", "/old/"):
        assert crawler.command(site.url + path).code == 0
    assert seeds(crawler) == [*SIX, 7] * 2


def test_albums_that_only_look_alike_stay_apart(serve, crawler):
    paths = [f"/share/{OLD}/", f"/share/{NEW}/"]
    site = serve(gallery([1, 2, 3], path=paths[0]) | gallery([4, 5, 6], path=paths[1]))
    for path in paths:
        crawler.command(site.url + path)
    assert (sorted(seeds(crawler)), len(folders(crawler))) == (SIX, 2)


def test_an_address_that_points_at_the_latest_album_brings_each(serve, crawler):
    site = serve()
    for year, some in (("2024", [1, 2, 3]), ("2025", [4, 5, 6])):
        named = {f"/{year}/{n}.jpg": leaves([s])[f"/full/{s}.jpg"] for n, s in enumerate(some)}
        change(site, named | {"/latest": moved(f"/{year}/"), f"/{year}/": page(grid(named))})
        crawler.command(f"{site.url}/latest")
    assert seeds(crawler) == SIX


@pytest.mark.parametrize("flags", [(), ("--update",)])
@pytest.mark.parametrize("href", ["/full/{n}.jpg?hm=TOKEN", "/full/TOKEN/{n}.jpg"])
def test_a_new_token_changes_nothing(serve, crawler, href, flags):
    site, flags = serve(gallery(SIX, href=href.replace("TOKEN", OLD))), (*flags, "--link-repeats")
    first = crawler.command(url := f"{site.url}/g/", "--cbz", *flags).records
    change(site, gallery([*SIX, 7], href=href.replace("TOKEN", NEW)))
    result = crawler.command(url, "--cbz", *flags)
    assert (result.code, seeds(crawler), packed(crawler)) == (0, [*SIX, 7], [[*SIX, 7]])
    assert [(r["position"], r["path"]) for r in result.records[:-1]] == [
        (r["position"], r["path"]) for r in first
    ]


@pytest.mark.parametrize("changed", ["path", "mirror", "item page"])
def test_what_was_moved_out_or_dropped_stays_out(serve, crawler, changed):
    def routes(token, host, numbers):
        mirror = serve(gallery(numbers), host=host)
        if changed == "item page":
            shown = '<img src="/full/{n}.jpg" width="900">'
            listed = {"/g/": page(tiles(f"/photo/{token}/{{n}}", numbers))}
            return gallery(numbers) | listed | pages(f"/photo/{token}/{{n}}", shown, numbers)
        folder = f"{mirror.url}/full" if changed == "mirror" else f"/{token}"
        return gallery(numbers, href=folder + "/{n}.jpg")

    site = serve(routes(OLD, "127.0.0.2", SIX))
    first = crawler.command(url := f"{site.url}/g/").records
    crawler.command(url, "--drop", first[1]["picture_url"])
    delete_loose(crawler)
    change(site, routes(NEW, "127.0.0.3", [7, *SIX]))
    assert (crawler.command(url, "--update").code, seeds(crawler)) == (0, [7])
    crawler.command(url)
    assert seeds(crawler) == [1, 3, 4, 5, 6, 7]


def test_other_pictures_under_the_same_names_are_not_the_old_ones(serve, crawler):
    site = serve(gallery(SIX, href=f"/{OLD}/{{n}}.jpg"))
    crawler.command(url := f"{site.url}/g/")
    change(site, gallery(SIX, href=f"/{NEW}/{{n}}.jpg") | leaves([9], f"/{NEW}/5.jpg", FULL))
    site.routes |= files("/thumbs/5.jpg", THUMB, [9])
    crawler.command(url, "--update")
    assert seeds(crawler) == [*SIX, 9]


@pytest.mark.parametrize("keeps_files", [True, False])
@pytest.mark.parametrize("src", ["/full/{n}.jpg", "/TOKEN/{n}.jpg"])
def test_a_chapter_with_a_new_address_is_the_same(serve, crawler, src, keeps_files):
    def routes(token, count):
        href = f"/g/tides-{token}/chapter-{{n}}/"
        return series(range(count, 0, -1), href=href, src=src.replace("TOKEN", token))

    site = serve(routes(OLD, 4))
    crawler.command(url := f"{site.url}/g/", "--cbz")
    if not keeps_files:
        delete_loose(crawler)
    before = crawler.files()
    change(site, routes(NEW, 5))
    for _ in range(2):
        assert crawler.command(url, "--cbz", "--update").code == 0
        assert packed(crawler) == list(map(pages_of, range(1, 6)))
    assert before.items() <= crawler.files().items()
    assert [seed for path, seed in loose(crawler).items() if path not in before] == pages_of(5)


def test_a_new_album_with_an_old_ones_title_is_another(serve, crawler):
    site = serve(series([1, 2, 3], label="Sketches"))
    crawler.command(url := f"{site.url}/g/")
    change(site, series([2, 3, 4], label="Sketches"))
    crawler.command(url)
    assert len(folders(crawler)) == 4


FRONT = gallery(range(90, 96), path="/", title="Welcome")


@pytest.mark.parametrize(
    "answer",
    [moved("/"), moved("/en/?error=gone"), '<meta http-equiv="refresh" content="3; url=/">Gone.'],
)
def test_a_deleted_album_that_leads_to_the_front_page_fails(serve, crawler, answer):
    site = serve(gallery(SIX))
    crawler.command(url := f"{site.url}/g/")
    change(site, FRONT | {"/g/": answer, "/en/?error=gone": FRONT["/"]})
    result = crawler.command(url)
    assert (result.code, seeds(crawler), asked(site, "/full/")) == (3, SIX, [])
    assert "seems to be gone" in result.log


def test_so_does_one_in_a_list(serve, crawler):
    site = serve(FRONT | series([1, 2, 3, 4]) | {"/g/chapter-2/": moved("/")})
    result = crawler.command(f"{site.url}/g/")
    assert (result.code, seeds(crawler)) == (3, pages_of(1) + pages_of(3) + pages_of(4))


@pytest.mark.parametrize(
    ("asked", "answered", "is_gone"),
    [
        ("a.test/albums/7/", "www.a.test/index.php", True),
        ("a.test/?album=7", "a.test/", True),
        ("ann.a.test/coast/", "a.test/", True),
        ("a.test/gallery/coast/", "a.test/gallery/", True),
        ("a.test/", "a.test/en/", False),
        ("a.test/page/1/", "a.test/", False),
        ("a.test/g/#/albums/7", "a.test/g/", False),
        ("a.test/albums/7/", "a.test/?album=7", False),
        ("a.test/albums/7/coast", "a.test/albums/7", False),
        ("a.test/ann/photos", "a.test/ann", False),
        ("a.test/gallery/", "gallery.a.test/", False),
        ("short.test/k7", "a.test/", False),
    ],
)
def test_which_redirects_give_up_on_a_page(asked, answered, is_gone):
    assert is_sent_away(f"http://{asked}", f"https://{answered}") == is_gone
