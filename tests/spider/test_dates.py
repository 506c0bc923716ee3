"""Dates: as people type them, as pages state them, and for `--since` and `{date}`."""

from datetime import date, timedelta

import pytest

from demo.server import Reply
from demo.site import page
from scrapy_gallery.spider._crawl.since import is_newest_first
from scrapy_gallery.spider._page.days import typed_day
from tests.sites import PROSE, each, tiles
from tests.support import summary_of

from .collection import asked, change, gallery, in_pages, loose, pages_of, seeds, series


@pytest.mark.parametrize(
    ("text", "day"),
    [
        *(
            (text, "2024-05-31")
            for text in (
                "2024-05-31|2024/5/31|20240531| 2024.05.31|2024-05-31T23:30:00-08:00|31.5.2024"
                "|5/31/2024|31 May 2024|May 31st, 2024|Fri, 31 May 2024|yesterday"
                "|２０２４年５月３１日"
            ).split("|")
        ),
        ("2024-03-04", "2024-03-04"),
        ("4/4/2024", "2024-04-04"),
        ("May 2024", "2024-05-01"),
        ("2024-05", "2024-05-01"),
        ("2024", "2024-01-01"),
        ("2 weeks ago", "2024-05-18"),
        ("last month", "2024-05-01"),
    ],
)
def test_dates_as_people_type_them(text, day):
    assert typed_day(text, today=date(2024, 6, 1)) == day


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04/2024", "ambiguous: it may be 2024-04-03 or 2024-03-04"),
        ("31.5.24", "no year of four digits"),
        ("2024-02-30", "no day of the calendar"),
        ("soon", "no date"),
        ("", "no date"),
    ],
)
def test_a_date_that_is_unclear_is_refused_with_the_cause(crawler, text, cause):
    result = crawler.command("http://127.0.0.1:9/", "--since", text)
    assert (result.code, cause in result.log, crawler.store.exists()) == (2, True, False)


def time(day, more=""):
    return f'<time datetime="2024-05-{day:02}T23:00:00-08:00" {more}>then</time>'


def shown(n):
    return f'<img src="/full/{n}.jpg" width="900">'


def linked_data(text):
    return f'<script type="application/ld+json">{text}</script>'


TWO = shown(1) + shown(2)
PAGES = {
    "open graph": ('<meta property="article:published_time" content="2024-05-03">' + TWO, [3, 3]),
    "linked data": (linked_data('{"@graph": [{"datePublished": "2024-05-03"}]}') + TWO, [3, 3]),
    "byline": (f"<article><header>{time(3)}</header>{TWO}</article>", [3, 3]),
    "in words": (f"<p><time>May 3, 2024</time></p>{TWO}", [3, 3]),
    "updated too": (f"<p>{time(9, 'class=updated')} {time(3)}</p>{TWO}", [3, 3]),
    "comments": (f'{time(3)}{TWO}<div class="comments">{time(8)}{time(9)}</div>', [3, 3]),
    "sidebar": (f"{TWO}<aside>{time(8)}</aside>", [0, 0]),
    "prose": (PROSE.replace("mud", time(8), 1) + TWO, [0, 0]),
    "zero": (f'<time datetime="0001-01-01"></time>{TWO}', [0, 0]),
    "one of two": (f"<div class=a>{shown(1)}{time(3)}</div><div class=a>{shown(2)}</div>", [3, 0]),
    "headings": (f"<h2>{time(4)}</h2>{TWO}<h2>{time(3)}</h2>{shown(3)}", [4, 4, 3]),
    "captions": (f"{shown(1)}<p>{time(4)}</p>{shown(2)}<p>{time(3)}</p>", [4, 3]),
}


@pytest.mark.parametrize("name", PAGES)
def test_the_dates_of_a_pages_pictures(name):
    html, days = PAGES[name]
    pictures = [p for p in summary_of(page(html)).pictures if "/full/" in p.shown]
    assert [picture.date for picture in pictures] == [f"2024-05-{d:02}" if d else "" for d in days]


@pytest.mark.parametrize(
    ("days", "is_so"),
    [
        ("9876", True),
        ("987", False),
        ("1298765", True),
        ("9111", False),
        ("9123456", False),
        ("9584", False),
    ],
)
def test_which_lists_have_their_newest_first(days, is_so):
    assert is_newest_first(days) == is_so


def day_of(n):
    return (date(2024, 1, 1) + timedelta(days=n - 1)).isoformat()


def dated(numbers, where, undated=()):
    """A gallery whose picture 1 is of New Year's Day. `where` is "tile", "list" or "item"."""

    def stamp(n, template):
        return template.format(day_of(n)) * (n not in undated)

    def listed(some):
        href = "/full/{n}.jpg" if where == "tile" else "/photo/{n}"
        html = tiles(href, some)
        for n in some if where != "item" else ():
            end = f'/{n}.jpg" width="150" height="100"></a>'
            html = html.replace(end, end + stamp(n, '<time datetime="{}"></time>'))
        return html

    routes = gallery(numbers) | in_pages(numbers, 4, listed)
    for n in numbers:
        meta = stamp(n, '<meta property="article:published_time" content="{}">')
        routes[f"/photo/{n}"] = page(shown(n) + meta * (where == "item"), f"Boat {n}")
    return routes


@pytest.mark.parametrize("where", ["tile", "list", "item"])
def test_since_stops_paging_and_takes_what_has_no_date(serve, crawler, where):
    site = serve(dated(range(40, 0, -1), where, undated=[39]))
    result = crawler.command(url := f"{site.url}/g/", "--since", day_of(27))
    assert (result.code, seeds(crawler)) == (0, list(range(40, 26, -1)))
    assert asked(site, "page=") == [f"/g/?page={n}" for n in (2, 3, 4)]
    assert "1 picture had no date" in result.log
    assert "with problems" not in (crawler.store / "index.html").read_text()
    assert [record["date"] for record in result.records[:3]] == [day_of(40), None, day_of(38)]
    assert crawler.command(url, "--update").code == 0
    assert seeds(crawler) == list(range(40, 0, -1))


@pytest.mark.parametrize("where", ["tile", "list", "item"])
def test_since_reads_an_oldest_first_list_to_its_end(serve, crawler, where):
    site = serve(dated(range(1, 21), where))
    result = crawler.command(f"{site.url}/g/", "--since", day_of(18))
    assert (result.code, seeds(crawler)) == (0, [18, 19, 20])
    assert where != "list" or sorted(asked(site, "/photo/")) == [
        f"/photo/{n}" for n in (18, 19, 20)
    ]


@pytest.mark.parametrize("where", ["tile", "list", "item"])
def test_nothing_new_is_no_failure(serve, crawler, where):
    result = crawler.command(serve(dated(range(12, 0, -1), where)).url + "/g/", "--since", "2025")
    assert (result.code, crawler.files()) == (0, {})


@pytest.mark.parametrize("limit", [("--since", "2025"), ("--types", "png")])
def test_a_limit_does_not_make_a_cut_picture_pass_for_whole(serve, crawler, limit):
    whole = dated([4, 3, 2, 1], "list")
    site = serve(whole | {"/full/3.jpg": whole["/full/3.jpg"][:9000]})
    assert crawler.command(url := f"{site.url}/g/").code == 3
    assert "1 cut short" in crawler.command(url, *limit).log
    change(site, whole)
    assert (crawler.command(url, "--update").code, seeds(crawler)) == (0, [4, 3, 2, 1])


def test_an_albums_pictures_have_its_date_and_are_named_for_it(serve, crawler):
    routes = series([3, 2, 1])
    for n in (1, 2):
        link = f"Chapter {n}</a>"
        routes["/g/"] = routes["/g/"].replace(link, f"{link} {time(n)}")
    site, flags = serve(routes), ("--name", "{date:%Y/%m}/{date}-{original}")
    crawler.command(url := f"{site.url}/g/", "--since", "2 May 2024", *flags)
    assert list(loose(crawler)) == [
        *(f"2024/05/2024-05-02-{n}.jpg" for n in pages_of(2)),
        *(f"undated/undated-{n}.jpg" for n in pages_of(3)),
    ]
    change(site, routes)
    result = crawler.command(url, "--since", "3 May 2024", *flags)
    assert (result.code, result.statuses().count("stored")) == (0, 6)


def test_a_feeds_dates(serve, crawler):
    item = "<item><pubDate>0{n} May 2024 10:00 +0000</pubDate><link>/full/{n}.jpg</link></item>"
    feed = f"<?xml version='1.0'?><rss><channel>{each(item)}</channel></rss>"
    routes = gallery([1, 2, 3, 4]) | {"/rss": Reply(feed, 200, {"Content-Type": "text/xml"})}
    crawler.command(serve(routes).url + "/rss", "--since", "2024-05-03")
    assert seeds(crawler) == [3, 4]
