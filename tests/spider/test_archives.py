"""Comic archives over many runs: none loses a page, and all stay in reading order."""

import resource
import shutil
import signal
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from scrapy_gallery.spider._page.chapters import chapter_number
from scrapy_gallery.spider._storage.page_order import merged
from tests.sites import photo
from tests.support import ROOT

from .collection import (
    LEAF,
    SIX,
    archives,
    asked,
    change,
    chapter,
    delete_loose,
    folders,
    gallery,
    leaves,
    numbers,
    packed,
    pages_in,
    pages_of,
    seeds,
    series,
)


@pytest.fixture
def site(serve, crawler):
    """A chapter of six pages, which is in the store with its archive."""
    site = serve(chapter(SIX))
    site.run = lambda *flags, **more: crawler.command(f"{site.url}/g/", "--cbz", *flags, **more)
    assert (site.run().code, packed(crawler)) == (0, [SIX])
    return site


@pytest.mark.parametrize(
    ("listed", "with_files", "without_files"),
    [
        ([*SIX, 7], [*SIX, 7], [*SIX, 7]),
        ([7, 1, 2, 8, 3, 4, 5, 6], [7, 1, 2, 8, 3, 4, 5, 6], [7, 1, 2, 8, 3, 4, 5, 6]),
        ([1, 3, 2, 4, 5, 6], [1, 3, 2, 4, 5, 6], [1, 3, 2, 4, 5, 6]),
        ([3, 4, 6, 7], [*SIX, 7], [*SIX, 7]),
        ([1, 2, 7, 4, 5, 6], [1, 2, 7, 4, 5, 6], [1, 2, 7, 4, 5, 6, 3]),
        ([7, 8, 9, 10, 11, 12], list(range(1, 13)), list(range(1, 13))),
    ],
    ids=["added", "put in", "swapped", "withdrawn", "corrected", "all others"],
)
@pytest.mark.parametrize("keeps_files", [True, False])
def test_an_update_has_the_sites_order_and_loses_no_page(
    site, crawler, listed, with_files, without_files, keeps_files
):
    change(site, chapter(listed))
    for _ in range(2):
        if not keeps_files:
            delete_loose(crawler)
        assert site.run("--update").code == 0
        assert packed(crawler) == [with_files if keeps_files else without_files]
    assert not keeps_files or set(seeds(crawler)) == {*SIX, *listed}


def test_a_page_that_neither_the_site_nor_the_folder_has_stays(site, crawler):
    delete_loose(crawler)
    change(site, chapter([1, 2, 4, 5, 6, 7]))
    site.run()
    assert packed(crawler) == [[*SIX, 7]]


@pytest.mark.parametrize(
    ("file", "keeps_files", "wanted"),
    [
        (leaves([9], "/full/3.jpg"), True, [1, 2, 9, 4, 5, 6]),
        (leaves([9], "/full/3.jpg"), False, [1, 2, 9, 4, 5, 6, 3]),
        (leaves([3], size=(800, 1200)), True, SIX),
    ],
    ids=["corrected", "corrected, with no file left", "larger"],
)
def test_another_file_at_a_pages_url_takes_its_place(site, crawler, file, keeps_files, wanted):
    if not keeps_files:
        delete_loose(crawler)
    site.routes |= file
    assert site.run("--revisit").code == 0
    assert packed(crawler) == [wanted]
    assert file["/full/3.jpg"] in crawler.files()[next(iter(archives(crawler)))]


def test_a_page_that_was_cut_short_gives_way_to_the_whole(serve, crawler):
    site = serve(chapter(SIX) | {"/full/3.jpg": photo(3, LEAF)[:9000]})
    assert crawler.command(f"{site.url}/g/", "--cbz").code == 3
    delete_loose(crawler)
    change(site, chapter(SIX))
    assert crawler.command(f"{site.url}/g/", "--cbz", "--update").code == 0
    assert packed(crawler) == [SIX]


def test_a_dropped_page_leaves_the_archive_but_is_not_lost(site, crawler):
    delete_loose(crawler)
    site.run("--update", "--drop", f"{site.url}/full/3.jpg")
    dropped = [path.read_bytes() for path in crawler.store.glob(".gallery/dropped/*/*")]
    assert (packed(crawler), dropped) == ([[1, 2, 4, 5, 6]], [photo(3, LEAF)])
    site.run("--update", "--take", f"{site.url}/full/3.jpg")
    assert packed(crawler) == [SIX]


def test_an_archive_that_was_moved_out_is_not_made_again_nor_met_by_a_shorter(site, crawler):
    [path] = archives(crawler)
    (crawler.store / path).unlink()
    assert (site.run("--update").code, packed(crawler)) == (0, [])
    delete_loose(crawler)
    change(site, chapter([*SIX, 7]))
    assert "lacks 6 pages" in site.run("--update").log
    assert archives(crawler) == {path.replace(".cbz", "-2.cbz"): [7]}
    site.run()
    assert packed(crawler) == [[*SIX, 7]]


def test_a_page_that_chapters_share_comes_from_the_others_archive(serve, crawler):
    def with_credits(count):
        routes = series(range(1, count + 1))
        for n in range(1, count + 1):
            routes |= chapter([*pages_of(n), 9], f"/g/chapter-{n}/", f"Tides, Chapter {n}")
        return routes | leaves([9], "/again/9.jpg")

    site = serve(with_credits(2))
    crawler.command(url := f"{site.url}/g/", "--cbz")
    delete_loose(crawler)
    change(site, with_credits(4))
    site.routes |= chapter([*pages_of(4), 9], "/g/chapter-4/", src="/again/{n}.jpg")
    assert crawler.command(url, "--cbz", "--update").code == 0
    assert packed(crawler) == [[*pages_of(n), 9] for n in (1, 2, 3, 4)]
    assert [folder[-9:] for folder in folders(crawler)] == ["Chapter-3", "Chapter-4"]


DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "changed": lambda content: content[:500] + b"wrong" + content[505:],
}


@pytest.mark.parametrize("keeps_files", [True, False])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_archive_is_rebuilt(site, crawler, damage, keeps_files):
    [path] = archives(crawler)
    damaged = DAMAGE[damage](crawler.files()[path])
    (crawler.store / path).write_bytes(damaged)
    if not keeps_files:
        delete_loose(crawler)
    change(site, chapter(SIX))
    result = site.run("--update")
    assert (result.code, archives(crawler), "was damaged" in result.log) == (0, {path: SIX}, True)
    assert [each.read_bytes() for each in crawler.store.glob(".gallery/damaged/*")] == [damaged]
    lost = [n for n in SIX if not keeps_files and photo(n, LEAF) not in damaged]
    assert sorted(asked(site, "/full/")) == [f"/full/{n}.jpg" for n in lost]


def test_an_archive_that_cannot_be_written_fails_alone(serve, crawler):
    def as_if_the_disk_were_small():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**22, 2**22))

    heavy = {f"/full/{n}.jpg": photo(n, LEAF) + bytes(2**21) for n in pages_of(1)}
    url = serve(series([1, 2, 3]) | heavy).url + "/g/"
    result = crawler.command(url, "--cbz", before=as_if_the_disk_were_small)
    assert (result.code, packed(crawler)) == (3, [pages_of(2), pages_of(3)])
    assert "An archive could not be written: File too large" in result.log
    assert (crawler.store / "index.html").exists()
    assert not list(crawler.store.glob(".gallery/partial/*"))
    assert (crawler.command(url, "--cbz").code, len(packed(crawler))) == (0, 3)


def test_a_kill_at_any_step_leaves_the_old_archive_or_the_new(site, crawler, tmp_path):
    delete_loose(crawler)
    change(site, chapter(new := [1, 2, 3, 7, 4, 5, 6]))
    crawler.command(f"{site.url}/g/", "--update")
    [path], before, seen = archives(crawler), tmp_path / "before", []
    shutil.copytree(crawler.store, before)
    for step in count(1):
        killing = {"PYTHONPATH": f"{ROOT}/tests/killer", "KILL_AT_STEP": str(step)}
        if site.run("--update", env=killing).code != -signal.SIGKILL:
            break
        seen.append(archives(crawler))
        assert (site.run("--update").code, archives(crawler)) == (0, {path: new})
        shutil.rmtree(crawler.store)
        shutil.copytree(before, crawler.store)
    assert (seen[0], seen[-1]) == ({path: SIX}, {path: new})
    assert all(each in (seen[0], seen[-1]) for each in seen)


def test_an_archive_in_s3_grows_from_itself(serve, crawler, bucket):
    objects, settings = bucket
    site = serve(chapter(SIX))
    crawler.command(url := f"{site.url}/g/", "--cbz", **settings)
    for each in objects.objects.all():
        if each.key.endswith(".jpg") and "/.gallery/" not in each.key:
            each.delete()
    change(site, chapter([7, *SIX]))
    assert crawler.command(url, "--cbz", "--update", **settings).code == 0
    found = [each.get()["Body"].read() for each in objects.objects.all() if ".cbz" in each.key]
    assert list(map(pages_in, found)) == [[7, *SIX]]


@pytest.mark.parametrize(
    "how",
    [{}, {"per": 2}, {"href": "/g/{n}/", "label": "Tides {n}"}],
    ids=["one page", "paged", "bare numbers"],
)
def test_chapters_sort_in_reading_order_though_the_newest_stand_first(serve, crawler, how):
    site = serve(series([5, 4, 3, 2, 1], **how))
    assert crawler.command(url := f"{site.url}/g/", "--cbz").code == 0
    change(site, series(range(10, 0, -1), **how))
    assert crawler.command(url, "--cbz", "--update").code == 0
    assert packed(crawler) == list(map(pages_of, range(1, 11)))
    assert numbers(crawler) == list(map(str, range(1, 11)))


@pytest.mark.parametrize(
    ("title", "path", "number"),
    [
        ("Vol. 2 Ch. 10.5: The 3 Boats", "/7", 10.5),
        ("第１２話", "/", 12),
        ("The storm", "/tides/chapter-7/", 7),
        ("March 2024 at the beach 2", "/reach-9", None),
    ],
)
def test_a_chapters_number(title, path, number):
    assert chapter_number(title, f"http://a.test{path}") == number


@pytest.mark.parametrize(
    ("template", "wanted"),
    [
        ("mine/{album}/{original}", ["mine/Chapter-1.cbz", "mine/Chapter-2.cbz"]),
        ("all/{original}", ["all/00001-Chapter-1.cbz", "all/00002-Chapter-2.cbz"]),
    ],
)
def test_archives_lie_with_their_files_under_any_name(serve, crawler, template, wanted):
    crawler.command(serve(series([1, 2, 3])).url + "/g/", "--cbz", "--name", template)
    assert list(archives(crawler).items())[:2] == [(wanted[n], pages_of(n + 1)) for n in (0, 1)]


def test_an_update_that_stops_paging_keeps_the_order_of_the_rest(serve, crawler):
    site = serve(gallery(range(12, 0, -1), per=4))
    crawler.command(url := f"{site.url}/g/", "--cbz")
    change(site, gallery(range(14, 0, -1), per=4))
    crawler.command(url, "--cbz", "--update")
    assert (packed(crawler), asked(site, "page=")) == ([list(range(14, 0, -1))], [])


PAGES = st.lists(st.sampled_from("abcdefg"), max_size=12)


@given(PAGES, PAGES)
def test_a_merged_order_has_every_page_and_follows_the_new(old, new):
    pages = merged(old, new)
    assert all(pages.count(p) == max(old.count(p), new.count(p)) for p in "abcdefg")
    rest = iter(pages)
    assert all(each in rest for each in new)
