"""Sites that go down, start URLs that are dead, and files that are cut short."""

import threading
from itertools import count

import pytest

from demo.server import Reply
from scrapy_gallery.spider._url_lists import as_list, read_urls
from tests.sites import FULL, photo
from tests.support import in_turn

from .collection import SIX, asked, change, gallery, loose, seeds

ALL = list(range(1, 19))


def going_down(routes, answer, refusals):
    """From the second page on, so many requests for the first are refused, and all meanwhile."""
    is_down, checks = threading.Event(), count(1)

    def route(handler):
        if handler.path.endswith("page=2") and not hasattr(is_down, "was_set"):
            is_down.was_set = is_down.set()
        if handler.path == "/g/" and is_down.is_set() and next(checks) > refusals:
            is_down.clear()
        return answer if is_down.is_set() else routes[handler.path]

    return dict.fromkeys(routes, route)


@pytest.mark.parametrize("answer", [None, Reply("", 503)], ids=["hangs up", "503"])
def test_a_site_that_is_down_for_a_while_is_waited_for(serve, crawler, answer):
    site = serve(going_down(gallery(ALL, per=6), answer, refusals=5))
    result = crawler.command(f"{site.url}/g/")
    assert (result.code, seeds(crawler)) == (0, ALL)
    assert f"Waiting for {site.url[7:]}, which is down: 90 s" in result.log


def test_a_site_that_stays_down_is_given_up(serve, crawler):
    site = serve(going_down(gallery(ALL, per=6), Reply("", 502), refusals=1000))
    result = crawler.command(f"{site.url}/g/", GALLERY_MAX_OUTAGE=0.5)
    assert (result.code in (3, 4), "stayed down for 0.5 s" in result.log) == (True, True)
    change(site, gallery(ALL, per=6))
    assert (crawler.command(f"{site.url}/g/").code, seeds(crawler)) == (0, ALL)


@pytest.mark.parametrize(("path", "code"), [("/g/", 4), ("/full/6.jpg", 3)])
def test_what_has_never_worked_is_not_waited_for(serve, crawler, path, code):
    site = serve(gallery(SIX) | {path: Reply("", 503)})
    result = crawler.command(f"{site.url}/g/")
    assert (result.code, len(site.visits_to(path)), "is down" in result.log) == (code, 4, False)


def test_every_failed_start_is_named_and_can_be_read_back(serve, crawler):
    site, listed = serve(gallery(SIX)), crawler.store / ".gallery/failed.txt"
    dead = [f"{site.url}/gone/{n}/" for n in range(400, 411)] + [f"{site.url}/a,B/"]
    site.routes |= {f"/gone/{status}/": Reply("", status) for status in range(400, 411)}
    (crawler.folder / "urls").write_text(as_list([f"{site.url}/g/", *dead]))
    result = crawler.command(None, "-i", "urls")
    assert (result.code, read_urls(listed)) == (3, dead)
    assert all(f"  {url} (HTTP 4" in result.log for url in dead)

    crawler.command(f"{site.url}/g/")
    listed.write_text(listed.read_text(), "utf-16", newline="\r\n")  # as an editor may save it
    site.routes |= gallery([7, 8, 9], path="/a,B/")
    crawler.command(None, "-i", str(listed))
    assert listed.read_text().splitlines() == dead[:-1]
    site.routes |= {url.removeprefix(site.url): site.routes["/g/"] for url in dead}
    assert (crawler.command(None, "-i", str(listed)).code, listed.exists()) == (0, False)


def test_failed_starts_are_named_without_a_store_too(serve, crawler):
    site = serve(gallery(SIX))
    dead = [f"{site.url}/gone/{n}/" for n in (1, 2, 3)]
    result = crawler.command(None, f"{site.url}/g/", *dead, "--list")
    assert (result.code, "3 of 4 start URLs failed" in result.log) == (3, True)
    assert all(f"  {url} (HTTP 404" in result.log for url in dead)


@pytest.mark.parametrize("urls", [["http://a.test/x,Y"], ["http://a.test/", "http://b.test/;A|B"]])
def test_a_list_of_any_urls_reads_back(tmp_path, urls):
    (tmp_path / "urls").write_text(as_list(urls))
    assert read_urls(tmp_path / "urls") == urls


@pytest.mark.parametrize("flags", [(), ("--update",)])
@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP"])
def test_a_picture_that_is_cut_short_is_marked_until_it_is_whole(serve, crawler, format, flags):
    whole = photo(3, FULL, format)
    site = serve(gallery(SIX) | {"/full/3.jpg": whole[: len(whole) // 2]})
    for _ in range(2):
        result = crawler.command(f"{site.url}/g/", *flags)
        marked = [record["position"] for record in result.records if record["reason"]]
        assert (result.code, marked, "1 cut short" in result.log) == (3, [3], True)
    change(site, gallery(SIX) | {"/full/3.jpg": whole})
    assert crawler.command(f"{site.url}/g/", *flags).code == 0
    assert (len(loose(crawler)), list(crawler.files().values())[2]) == (6, whole)
    assert asked(site, "/full/") == ["/full/3.jpg"]


def test_a_whole_picture_never_gives_way_to_a_cut_one(serve, crawler):
    site = serve(gallery(SIX) | {"/full/3.jpg": in_turn(photo(3), photo(3)[:9000])})
    for flags in ((), ("--revisit",)):
        assert (crawler.command(f"{site.url}/g/", *flags).code, seeds(crawler)) == (0, SIX)


def test_the_ending_of_a_file_too_large_for_memory(serve, crawler):
    large = photo(1)[:-2] + bytes(49 * 2**20)
    site = serve(gallery([1, 2, 3]) | {"/full/1.jpg": large, "/full/2.jpg": large + b"\xff\xd9"})
    result = crawler.command(f"{site.url}/g/")
    assert [bool(record["reason"]) for record in result.records] == [True, False, False]
