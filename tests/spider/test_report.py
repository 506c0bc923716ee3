"""The report says what was taken and what was left, and the exit code what that makes likely."""

import json
import shlex
import signal
import time

import pytest
from scrapy.settings import Settings

from demo.site import flat_gallery, page, png
from scrapy_gallery.spider._decide.explanations import OF_LINKS, OF_PICTURES, explain
from scrapy_gallery.spider._decide.losses import Stake, is_loss_likely
from scrapy_gallery.spider._report.command import Commands
from tests.sites import each, library, pages, tiles
from tests.support import scrapy, wait_until

from .club import BANNERS, SHOP, TAKEN, club, entry_with, paths, report_of, seeds_in

FIELDS = {"id", "kind", "taken", "pictures", "chance", "reasons", "start", "page", "title"}


def test_it_lists_what_was_taken_and_what_was_left(serve, crawler):
    site = serve(club())
    result = crawler.command(start := f"{site.url}/photos/")
    assert seeds_in(crawler.files().values()) == TAKEN
    report = report_of(crawler)
    assert all(entry.keys() == FIELDS and entry["start"] == start for entry in report)
    assert all(entry["reasons"] and 0 <= entry["chance"] <= 1 for entry in report)
    assert len({entry["id"] for entry in report}) == len(report)

    shop = entry_with(crawler, paths("/goods/{n}.jpg", SHOP), kind="pages", taken=False)
    assert (shop["page"], shop["title"]) == (f"{site.url}/store/prints", "Prints")
    assert entry_with(crawler, paths("/theme/sponsor{n}.jpg", BANNERS), taken=False)["chance"] < 0.1
    # The fourth picture is in both albums, so it was not found only through either.
    hills = entry_with(crawler, paths("/full/{n}.jpg", [5, 6, 7]), kind="pages", taken=True)
    assert hills["page"] == f"{start}hills/"
    assert entry_with(crawler, paths("/full/{n}.jpg", TAKEN), kind="pictures", taken=True)
    left = [url for entry in report if not entry["taken"] for url in entry["pictures"]]
    assert not [url for url in left if "/covers/" in url or "/thumbs/" in url]
    assert "6 pictures left" in result.log

    crawler.command(start)
    assert {e["id"]: e["pictures"] for e in report_of(crawler)} == {
        e["id"]: e["pictures"] for e in report
    }


def test_the_closing_lines_have_a_command_to_paste_and_no_secret(serve, tmp_path):
    site = serve(club())
    start = site.url.replace("//", "//me:hunter2@") + "/photos/"
    options = "-d", "my pictures", "--exclude=-x y", "-s", "AWS_SECRET_ACCESS_KEY=hunter2"
    said = scrapy("gallery", start, *options, cwd=tmp_path).stderr
    [command] = [line for line in said.splitlines() if "--take" in line]
    assert "add the login in the URL, -s AWS_SECRET_ACCESS_KEY again" in said
    assert "--exclude=-x y" in shlex.split(command)
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert not [
        text
        for text in (said.encode(), *map(type(tmp_path).read_bytes, files))
        if b"hunter2" in text
    ]

    assert scrapy(*shlex.split(command)[1:], cwd="/").returncode == 0
    stored = (tmp_path / "my pictures").glob("[!.]*/**/*.jpg")
    assert seeds_in(path.read_bytes() for path in stored) in (TAKEN + SHOP, TAKEN + BANNERS)


def test_the_command_keeps_the_choice_of_a_cluster_and_not_its_login():
    arguments = {"example": "https://me:p@ss@a.test/1", "threshold": 0.3, "strategy": None}
    command = Commands(Settings(), arguments, has_login=False).for_start("https://a.test/", "out")
    assert shlex.split(command.line)[-2:] == ["--example=https://a.test/1", "--threshold=0.3"]


@pytest.mark.parametrize("routes", [{}, {"/": page("<p>Nothing here.</p>")}], ids=["dead", "empty"])
def test_it_is_written_when_nothing_is_stored(serve, crawler, routes):
    result = crawler.command(serve(routes).url)
    assert (result.code, report_of(crawler)) == (4, [])
    assert "0 pictures left" in result.log


def test_it_is_written_after_an_interrupt(serve, crawler):
    site = serve(flat_gallery(60, picture=lambda path: lambda _: time.sleep(0.2) or png(path)))
    process = crawler.start(site.url, "-L", "WARNING", program=("gallery",))
    wait_until(lambda: crawler.store.exists() and len(crawler.files()) > 1)
    process.send_signal(signal.SIGINT)
    assert crawler.finish(process).code == 130
    taken = {url for entry in report_of(crawler) if entry["taken"] for url in entry["pictures"]}
    assert len(taken) == len(crawler.files())


def test_a_long_list_is_in_it_once(serve, crawler):
    crawler.command(serve(flat_gallery(300, per_page=20)).url)
    assert [len(entry["pictures"]) for entry in report_of(crawler)] == [300]


@pytest.mark.parametrize(
    ("left", "stored", "is_likely"),
    [
        ([Stake(0.45, "a")], 100, False),
        ([Stake(0.45, "a")], 5, True),
        ([Stake(0.2, "abcdef"), Stake(0.2, "ghijkl")], 100, True),
        ([Stake(0.02, "abcdefghijkl")], 5, False),
        ([Stake(0.45, "ab")] * 20, 100, False),
        ([Stake(0.45, "abc", is_beside_the_way=True)], 5, False),
        ([Stake(0.01, "a", is_main_list=True)], 100, True),
    ],
    ids=["one-of-many", "one-of-few", "albums", "a-sure-no", "overlap", "side-box", "main-list"],
)
def test_a_loss_is_likely_by_its_chance_and_its_size(left, stored, is_likely):
    assert is_loss_likely(left, stored) == is_likely


def test_a_list_whose_links_all_stand_elsewhere_too_is_not_left_in_silence(serve, crawler):
    links = each('<li><a href="/topic-{n}">Our outing number {n}</a></li>', range(1, 7))
    menu = f"<nav><ul>{links}</ul></nav>"
    shown = '<p><img src="/full/{n}.jpg" width="900" height="600"></p>'
    routes = {f"/topic-{n}": menu + page(each(shown, [n + 2])) for n in range(1, 7)}
    routes["/board"] = menu + page(each(shown, [1, 2]) + f"<ul class=topics>{links}</ul>")
    result = crawler.command(serve(routes | library()).url + "/board")
    assert (result.code, len(crawler.files())) in [(0, 8), (3, 2)]


def test_reasons_are_plain_words_for_the_verdict_and_then_against_it():
    moves = {"in_menu": -1, "near_sidebar": -1, "new_size": 1.5, "url_has_query": -0.5, "x": -0.1}
    assert explain(moves, OF_LINKS, is_taken=False) == [
        "it stands where menus, banners and side boxes do",
        "its address does not fit the gallery's",
        "but it leads to new pictures of some size",
    ]
    assert explain({"over_usual": 2}, OF_PICTURES, True) == ["its size and shape suit a gallery"]


def test_clusters_gives_each_group_its_chance_and_reasons(tmp_path):
    (tmp_path / "saved.html").write_text(page(tiles()))
    arguments = "clusters", "saved.html", "--base-url", "a.test/g/"
    groups = json.loads(scrapy(*arguments, "--json", cwd=tmp_path).stdout)["groups"]
    assert groups[0]["urls"] == [f"https://a.test/full/{n}.jpg" for n in range(1, 5)]
    tags = next(group for group in groups if "/tag/" in group["urls"][0])
    assert tags["chance"] < 0.5 < groups[0]["chance"]
    assert tags["reasons"][0] in scrapy(*arguments, cwd=tmp_path).stdout


def test_no_request_for_the_report_goes_to_a_tag_an_ad_or_a_group_that_fails(serve, crawler):
    tool = (
        '<img src="/full/{n}.jpg" width="900"><p><a href="/photo/{n}/more/">More pictures</a></p>'
    )
    numbers = range(1, 13)
    routes = {"/g/": page(tiles("/photo/{n}", numbers))} | pages("/photo/{n}", tool, numbers)
    site = serve(routes | library())
    assert crawler.command(f"{site.url}/g/").code == 0
    asked = [visit.path for visit in site.visits]
    assert not [path for path in asked if path.startswith(("/tag/", "/offers/", "/logo"))]
    assert sum(path.endswith("/more/") for path in asked) <= 3
