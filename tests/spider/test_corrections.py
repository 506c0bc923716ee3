"""`--take` and `--drop` overrule the models, are remembered, and undo each other."""

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import THUMB, each, files, library, pages, photo, tiles

from .club import BANNERS, SHOP, TAKEN, Gallery, club, entry_with, paths, report_of, seeds_in

GOODS, SPONSORS = paths("/goods/{n}.jpg", SHOP), paths("/theme/sponsor{n}.jpg", BANNERS)


@pytest.fixture
def gallery(serve, crawler):
    return Gallery(serve(club()), crawler)


@pytest.mark.parametrize(
    ("urls", "seeds"), [(GOODS, SHOP), (SPONSORS, BANNERS)], ids=["page", "row"]
)
def test_a_take_fetches_what_is_new_and_a_drop_undoes_it(gallery, crawler, urls, seeds):
    id, before = entry_with(crawler, urls)["id"], crawler.files()
    assert gallery.run("--take", id).code == 0
    assert (gallery.seeds, gallery.fetched()) == (TAKEN + seeds, urls)
    assert entry_with(crawler, urls, id=id)["taken"]

    after = crawler.files()
    assert gallery.run("--drop", id).code == 0
    assert (crawler.files(), gallery.dropped) == (before, seeds)
    assert not entry_with(crawler, urls, id=id)["taken"]

    gallery.run("--take", id)
    assert (crawler.files(), gallery.dropped, gallery.fetched()) == (after, [], [])


@pytest.mark.parametrize("flags", [(), ("--update",)])
def test_later_runs_remember_both(gallery, crawler, flags):
    shop, hills = f"{gallery.site.url}/store/prints", f"{gallery.start}hills/"
    gallery.run("--take", shop, "--drop", hills, "--take", entry_with(crawler, SPONSORS)["id"])
    routes = gallery.site.routes
    routes["/photos/hills/"] = page(tiles(numbers=[5, 6, 7, 8]))
    routes["/photos/"] = routes["/photos/"].replace(
        '<div class="sponsors">', '<div class="sponsors"><img src="/theme/sponsor23.jpg">'
    )
    routes["/store/prints"] += routes["/store/prints"].partition("</title>")[2].replace("11", "15")
    assert gallery.run(*flags).code == 0
    assert gallery.seeds == [1, 2, 3, 4, *SHOP, 15, *BANNERS, 23]
    assert (gallery.dropped, gallery.fetched("hills")) == ([5, 6, 7], [])


def test_a_picture_of_two_albums_goes_with_the_second(gallery):
    gallery.run("--drop", f"{gallery.start}coast/")
    assert gallery.dropped == [1, 2, 3]
    gallery.run("--drop", f"{gallery.start}hills/")
    assert (gallery.seeds, gallery.dropped) == ([], TAKEN)


def test_the_narrower_of_two_corrections_holds(gallery):
    url = gallery.site.url
    flags = "--take", f"{url}/full/6.jpg", "--drop", f"{gallery.start}hills/"
    gallery.run(*flags, "--drop", url + GOODS[0], "--take", f"{url}/store/prints")
    assert gallery.seeds == [1, 2, 3, 4, 6, *SHOP[1:]]


def test_single_pictures_are_taken_and_dropped_by_any_of_their_urls(gallery):
    url = gallery.site.url
    result = gallery.run("--take", url + GOODS[1], "--drop", f"{url}/thumbs/2.jpg")
    assert (result.code, gallery.seeds) == (0, [1, 3, 4, 5, 6, 7, SHOP[1]])
    assert result.by_name()["2.jpg"]["status"] == "skipped"
    gallery.run("--take", f"{url}/full/2.jpg", "--drop", url + GOODS[1])
    assert (gallery.seeds, gallery.fetched()) == (TAKEN, [])


def test_a_thumbnail_that_is_taken_comes_once_at_its_best_size(serve, crawler):
    routes = club('<img src="/thumbs/13.jpg" width="150"> Prints')
    gallery = Gallery(serve(routes), crawler)
    assert gallery.seeds == TAKEN
    gallery.run("--take", f"{gallery.site.url}/thumbs/13.jpg")
    assert gallery.seeds == [*TAKEN, 13]


def test_a_page_that_nothing_links_to_is_crawled_on_from(gallery):
    gallery.site.routes |= {"/attic/": page(tiles("/attic/{n}", [31, 32, 33]))}
    gallery.site.routes |= pages("/attic/{n}", '<img src="/full/{n}.jpg" width=900>', [31, 32, 33])
    assert gallery.run("--take", f"{gallery.site.url}/attic/").code == 0
    assert gallery.seeds == [*TAKEN, 31, 32, 33]


def test_a_row_on_the_pages_of_settled_items_is_taken_from_all_of_them(serve, crawler):
    numbers = range(1, 15)

    def item(n):
        own = f'<img src="/full/{n}.jpg" width="900" height="600">'
        sponsor = f'<div class="sponsors"><img src="/theme/sponsor{n + 20}.jpg" width="120"></div>'
        return page(own).replace("<footer>", f"<footer>{sponsor}")

    routes = {f"/photo/{n}": item(n) for n in numbers} | library(numbers)
    routes |= files("/theme/sponsor{n}.jpg", THUMB, range(21, 35))
    gallery = Gallery(serve(routes | {"/": page(tiles("/photo/{n}", numbers))}), crawler, "/")
    assert gallery.seeds == list(numbers)
    [row] = [entry for entry in report_of(crawler) if not entry["taken"]]
    gallery.run("--take", row["id"])
    assert (gallery.seeds, gallery.fetched("/full/")) == ([0] * 14 + [*numbers], [])
    assert not [path for path in crawler.files() if "/00000" in path]
    gallery.run("--drop", row["id"])
    assert gallery.seeds == list(numbers)


def test_a_dropped_item_of_a_settled_group_is_not_requested_again(serve, crawler):
    numbers, shown = range(1, 15), '<a href="/full/{n}.jpg"><img src="/medium/{n}.jpg"></a>'
    routes = {"/": page(tiles("/photo/{n}", numbers))} | pages("/photo/{n}", shown, numbers)
    gallery = Gallery(serve(routes | library(numbers)), crawler, "/")
    url = gallery.site.url
    assert gallery.run("--drop", f"{url}/photo/2", "--drop", f"{url}/full/13.jpg").code == 0
    assert gallery.run("--update").code == 0
    assert (gallery.dropped, gallery.fetched("/")) == ([2, 13], ["/", "/robots.txt"])
    gallery.run("--take", f"{url}/full/2.jpg", "--take", f"{url}/photo/13")
    assert (gallery.seeds, gallery.fetched()) == (list(numbers), [])


def test_a_dropped_page_of_a_list_does_not_end_the_list(serve, crawler):
    def listed(n):
        pager = f'<div class="pager"><a href="/g/?page={n + 1}">Next</a></div>' * (n < 3)
        return page(tiles(numbers=range(3 * n - 2, 3 * n + 1)) + pager)

    routes = {"/g/": listed(1), "/g/?page=2": listed(2), "/g/?page=3": listed(3)}
    site = serve(routes | library())
    crawler.command(f"{site.url}/g/", "--drop", f"{site.url}/g/?page=2")
    assert seeds_in(crawler.files().values()) == [1, 2, 3, 7, 8, 9]


def test_a_drop_keeps_an_edited_file_and_overwrites_nothing(gallery, crawler):
    [path] = crawler.store.glob("*/*coast/00001*")
    path.write_bytes(edited := path.read_bytes() + b"mine")
    in_the_way = crawler.store / ".gallery/dropped" / path.relative_to(crawler.store)
    in_the_way.parent.mkdir(parents=True)
    in_the_way.write_bytes(b"older")
    gallery.run("--drop", url := f"{gallery.site.url}/full/1.jpg")
    assert sorted(file.read_bytes() for file in in_the_way.parent.iterdir()) == [b"older", edited]
    gallery.run("--take", url)
    assert (path.read_bytes(), in_the_way.read_bytes()) == (edited, b"older")


def test_links_and_archives_go_with_their_pictures(gallery, crawler):
    gallery.run(*(flags := ("--link-repeats", "--cbz")))
    before = crawler.files()
    drops = "--drop", f"{gallery.start}hills/", "--drop", f"{gallery.site.url}/full/4.jpg"
    gallery.run(*drops)
    assert [path.partition("/")[2][:11] for path in crawler.files()] == ["00001-coast"] * 4
    gallery.run(*flags, *(word.replace("--drop", "--take") for word in drops))
    assert crawler.files() == before


@pytest.mark.parametrize("path", ["/logout", "/x/7", "/admin/purge", "/index.php?action=merge"])
def test_no_take_opens_the_way_to_an_action(gallery, path):
    result = gallery.run("--take", gallery.site.url + path)
    assert (result.code, gallery.fetched(path)) == (3, [])
    assert "looks like an action" in result.log


def test_a_refused_take_hides_no_other_and_fails_no_later_run(gallery):
    url = gallery.site.url
    gallery.site.routes["/empty"] = page("<p>Nothing yet.</p>")
    result = gallery.run("--take", f"{url}/logout", "--take", f"{url}/empty")
    assert "looks like an action" in result.log
    assert f"has given no file: {url}/empty" in result.log
    assert gallery.run().code == 0


def test_a_url_that_no_page_offers_is_asked_for_without_the_login(serve, crawler):
    (cookies := crawler.folder / "cookies.txt").write_text("127.0.0.1\tFALSE\t/\tFALSE\t0\ta\tb")
    site = serve(club())
    result = crawler.command(
        f"{site.url}/photos/", "--cookies", cookies, "--take", f"{site.url}/q/7"
    )
    assert [visit.headers["Cookie"] for visit in site.visits_to("/q/7")] == [None]
    assert (result.code, "has given no file" in result.log) == (3, True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--take", "zzzzzzz"), "--take zzzzzzz: no such id"),
        (("--drop", "ftp://x/"), "neither an id nor a URL"),
        (("--take", "abc", "--drop", "abc"), "both to be taken and to be dropped"),
        (("--drop", "{start}"), "the whole gallery"),
    ],
)
def test_a_correction_that_is_not_understood_changes_nothing(gallery, flags, cause):
    flags = [word.format(start=gallery.start) for word in flags]
    result = gallery.run("--drop", f"{gallery.start}hills/", *flags)
    assert (result.code, cause in result.log, gallery.site.visits) == (2, True, [])
    gallery.run()
    assert gallery.seeds == TAKEN


def test_the_settings_take_several_with_commas(gallery, crawler):
    ids = [entry_with(crawler, urls)["id"] for urls in (GOODS, SPONSORS)]
    drops = each(gallery.site.url + "/full/{n}.jpg,", [1, 2])[:-1]
    crawler.run(gallery.start, GALLERY_TAKE=",".join(ids), GALLERY_DROP=drops)
    assert gallery.seeds == TAKEN[2:] + SHOP + BANNERS


def test_workers_share_their_corrections(serve, crawler, redis):
    gallery = Gallery(serve(club()), crawler, **redis.settings)
    flags = {
        "GALLERY_TAKE": entry_with(crawler, GOODS)["id"],
        "GALLERY_DROP": f"{gallery.start}hills/",
    }
    workers = [crawler.start(gallery.start, **flags, **redis.settings) for _ in range(3)]
    assert [crawler.finish(worker).code for worker in workers] == [0, 0, 0]
    gallery.run()
    assert (gallery.seeds, gallery.dropped) == ([1, 2, 3, 4, *SHOP], [5, 6, 7])


def test_a_store_in_s3_is_corrected_too(serve, crawler, bucket):
    objects, settings = bucket

    def seeds(prefix):
        found = objects.objects.filter(Prefix=f"saved/{prefix}")
        return seeds_in(each.get()["Body"].read() for each in found)

    gallery = Gallery(serve(club()), crawler, **settings)
    assert b"/goods/11.jpg" in objects.Object("saved/.gallery/report.json").get()["Body"].read()
    gallery.run("--drop", f"{gallery.start}hills/", "--take", f"{gallery.site.url}/store/prints")
    assert (seeds("127"), seeds(".gallery/dropped")) == ([1, 2, 3, 4, *SHOP], [5, 6, 7])
    gallery.run("--take", f"{gallery.start}hills/")
    assert (seeds("127"), seeds(".gallery/dropped"), gallery.fetched()) == (TAKEN + SHOP, [], [])


def test_an_album_is_taken_though_its_cover_was_stored(serve, crawler):
    """A link below a picture may be the picture's viewer, and so is among its size variants."""
    cover = """<figure><a href="/store/prints"><img src="/full/30.jpg" width="900"></a></figure>"""
    gallery = Gallery(serve(club() | {"/photos/": page(cover)}), crawler)
    gallery.run("--take", f"{gallery.site.url}/store/prints")
    assert set(SHOP) <= set(gallery.seeds)


def test_the_thumbnails_of_dead_originals_are_offered(serve, crawler):
    routes = library() | {"/g/": page(tiles(numbers=range(1, 7)))}
    del routes["/full/5.jpg"]
    gallery = Gallery(serve(routes), crawler, "/g/")
    assert "or only thumbnails" in gallery.run().log
    gallery.run("--take", entry_with(crawler, ["/thumbs/5.jpg"], taken=False)["id"])
    assert photo(5, THUMB) in crawler.files().values()


def test_a_failed_picture_is_still_tried_again_after_a_correction(serve, crawler):
    routes = library() | {"/g/": page(tiles(numbers=range(1, 7)))}
    gallery = Gallery(serve(routes | {"/full/5.jpg": Reply("", 503)}), crawler, "/g/")
    gallery.run("--drop", f"{gallery.site.url}/full/1.jpg")
    gallery.site.routes["/full/5.jpg"] = routes["/full/5.jpg"]
    assert (gallery.run().code, gallery.seeds) == (0, [2, 3, 4, 5, 6])


def test_a_drop_that_matches_nothing_says_so(gallery):
    assert "has met yet" in gallery.run("--drop", f"{gallery.start}hils/").log
    assert "has met yet" not in gallery.run("--drop", f"{gallery.start}hills/").log
