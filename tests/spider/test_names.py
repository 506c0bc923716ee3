"""Albums' names under a template, numbers under `--reverse`, and locales."""

import pytest

from demo.site import page
from tests.sites import pages, tiles

from .collection import (
    SIX,
    asked,
    change,
    folders,
    gallery,
    in_pages,
    loose,
    packed,
    pages_of,
    seeds,
    series,
)

BY_ALBUM = "--name", "{album}/{original}"
PLAIN_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_start_pages_of_one_title_get_two_folders_and_keep_them(serve, crawler):
    site = serve(gallery([1, 2, 3], path="/a/") | gallery([4, 5, 6], path="/b/", title="TIDES"))
    for path in ("/a/", "/b/"):
        crawler.command(site.url + path, *BY_ALBUM)
    change(site, gallery([4, 5, 6, 7], path="/b/", title="Tides (4)"))
    crawler.command(f"{site.url}/b/", *BY_ALBUM)
    assert set(loose(crawler)) == {
        *(f"Tides/{n}.jpg" for n in (1, 2, 3)),
        *(f"TIDES-2/{n}.jpg" for n in (4, 5, 6, 7)),
    }


def test_albums_of_one_title_get_two_folders(serve, crawler):
    crawler.command(serve(series([1, 2, 3], label="Sea")).url + "/g/", *BY_ALBUM, "--cbz")
    assert folders(crawler) == ["Sea", "Sea-2", "Sea-3"]
    assert sorted(packed(crawler)) == list(map(pages_of, (1, 2, 3)))
    assert all((crawler.store / f"{folder}.cbz").exists() for folder in folders(crawler))


def test_a_locale_that_cannot_spell_a_title_shares_the_store(serve, crawler):
    site = serve(series([1, 2, 3], label="第{n}話 港"))
    assert crawler.command(url := f"{site.url}/g/", "--cbz", env=PLAIN_LOCALE).code == 0
    assert folders(crawler)[0].endswith("/00001-第1話-港")
    before, site.visits = crawler.files(), []
    assert crawler.command(url, "--cbz").code == 0
    assert (crawler.files(), asked(site, "/full/")) == (before, [])


def test_nor_need_it_spell_the_url_or_the_template(serve, crawler):
    site = serve(gallery(SIX, path="/%E6%B8%AF/"))
    result = crawler.command(f"{site.url}/港/", "--name", "絵/{position}", env=PLAIN_LOCALE)
    assert (result.code, loose(crawler)) == (0, {f"絵/{n}.jpg": n for n in SIX})


def newest_first(count, has_item_pages):
    numbers = range(count, 0, -1)
    if not has_item_pages:
        return gallery(numbers, per=4)
    items = pages("/photo/{n}", '<img src="/full/{n}.jpg" width="900">', numbers)
    return gallery(numbers) | items | in_pages(numbers, 4, lambda some: tiles("/photo/{n}", some))


@pytest.mark.parametrize("has_item_pages", [False, True])
@pytest.mark.parametrize("flags", [(), ("--reverse",)])
def test_an_update_of_many_pages_misses_nothing(serve, crawler, flags, has_item_pages):
    site = serve(newest_first(18, has_item_pages))
    crawler.command(url := f"{site.url}/g/", *flags)
    change(site, newest_first(35, has_item_pages))
    result = crawler.command(url, "--update", "--cbz", *flags)
    assert (result.code, sorted(seeds(crawler))) == (0, list(range(1, 36)))
    assert asked(site, "page=") == [f"/g/?page={n}" for n in (2, 3, 4, 5)]
    if flags:
        assert seeds(crawler) == packed(crawler)[0] == list(range(1, 36))
        assert [record["position"] for record in result.records] == list(range(1, 36))


def test_reverse_turns_the_list_and_not_its_albums(serve, crawler):
    routes = series([4, 3, 2, 1], per=2, href="/g/{n}/", label="Sea")
    assert crawler.command(serve(routes).url + "/g/", "--reverse").code == 0
    assert seeds(crawler) == [seed for n in (1, 2, 3, 4) for seed in pages_of(n)]


def test_reverse_with_a_pager_of_numbers(serve, crawler):
    pager = "".join(f'<a href="/g/?page={n}">{n}</a> ' for n in (1, 2, 3))
    routes = gallery(range(1, 13))
    for n in (1, 2, 3):
        listed = tiles(numbers=range(16 - 4 * n, 12 - 4 * n, -1))
        routes[f"/g/?page={n}"] = page(f'{listed}<div class="pager">{pager}</div>')
    crawler.command(serve(routes).url + "/g/?page=1", "--reverse")
    assert seeds(crawler) == list(range(1, 13))
