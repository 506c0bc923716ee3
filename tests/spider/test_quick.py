"""Skipping item pages: few requests, and no picture lost."""

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import THUMB, files, pages, photo, tiles

SIZE = 480, 320
SHOWN = '<img src="/media/scan-{n}_full.jpg" width="900">'


def gallery(count=40):
    numbers = range(1, count + 1)
    return (
        {"/": page(tiles("/photo/{n}", numbers))}
        | pages("/photo/{n}", SHOWN, numbers)
        | files("/media/scan-{n}_full.jpg", SIZE, numbers)
        | files("/thumbs/{n}.jpg", THUMB, numbers)
    )


def elsewhere(*numbers):
    shown = '<img src="/other/{n}.jpg" width="900">'
    return pages("/photo/{n}", shown, numbers) | files("/other/{n}.jpg", SIZE, numbers)


def assert_whole(crawler, site, seeds=range(1, 41), flags=("--quick",), **settings):
    result = crawler.command(site.url, *flags, **settings)
    assert list(crawler.files().values()) == [photo(seed, SIZE) for seed in seeds]
    assert (result.code, f"{len(seeds)} stored" in result.log) == (0, True), result.log


def pages_read(site):
    return {visit.path for visit in site.visits if visit.path.startswith("/photo/")}


@pytest.mark.parametrize("is_shared", [False, True])
def test_the_budget(serve, crawler, request, is_shared):
    site = serve(gallery(120))
    settings = request.getfixturevalue("redis").settings if is_shared else {}
    assert_whole(crawler, site, range(1, 121), **settings)
    assert len(site.visits) <= 1.35 * 120
    assert len(pages_read(site) - {f"/photo/{n}" for n in range(1, 61)}) >= 2


@pytest.mark.parametrize(
    "there",
    [Reply("", 404), page("Not found"), photo("gone", (90, 60)), photo("gone", SIZE)],
    ids=["nothing", "a page", "a small notice", "a notice of the usual size"],
)
def test_a_prediction_that_fails_has_its_page_read(serve, crawler, there):
    wrong = {f"/media/scan-{n}_full.jpg": there for n in (21, 31)}
    assert_whole(crawler, serve(gallery() | elsewhere(21, 31) | wrong))


def test_a_check_that_breaks_the_rule_has_all_pages_read(serve, crawler):
    late = range(24, 41)
    others = {f"/media/scan-{n}_full.jpg": photo(-n, SIZE) for n in late}
    site = serve(gallery() | elsewhere(*late) | others)
    assert_whole(crawler, site)
    assert len(pages_read(site)) == 40
    assert len(site.visits_to("/media/scan-20_full.jpg")) == 1


def with_second_picture(numbers):
    html = f"<p>{SHOWN}</p><p>{SHOWN.replace('_full', '-back')}</p>"
    backs = {f"/media/scan-{n}-back.jpg": photo(100 + n, SIZE) for n in numbers}
    return pages("/photo/{n}", html, numbers) | backs


def test_a_check_with_several_pictures_has_all_pages_read(serve, crawler):
    site = serve(gallery() | with_second_picture(range(24, 41)))
    assert crawler.command(site.url, "--quick").code == 0
    wanted = [photo(n, SIZE) for n in (*range(1, 41), *range(124, 141))]
    assert sorted(crawler.files().values()) == sorted(wanted)


def test_a_revisit_reads_the_skipped_pages(serve, crawler):
    site = serve(gallery() | with_second_picture([21]))
    assert_whole(crawler, site)
    assert crawler.command(site.url, "--quick", "--revisit").code == 0
    assert sorted(crawler.files().values()) == sorted(photo(n, SIZE) for n in (*range(1, 41), 121))


def test_thumbnails_that_are_unlike_their_pictures(serve, crawler):
    site = serve(gallery() | {f"/thumbs/{n}.jpg": photo(-n, THUMB) for n in range(1, 41)})
    assert_whole(crawler, site)
    assert len(pages_read(site)) < 15
