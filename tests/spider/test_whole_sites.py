"""What one page cannot tell, the site decides; and the summary says what is left."""

import random
import time
from collections import Counter

import pytest

from demo.server import Reply
from demo.site import page
from tests.sites import FOUR, THUMB, each, files, library, pages, photo, tiles
from tests.support import in_turn

SHOWN = '<img src="/full/{n}.jpg" width="900" height="600">'


def seeds_in(crawler):
    seeds = {photo(seed): seed for seed in range(1, 41)}
    return [seeds.get(content) for content in crawler.files().values()]


def crawl(serve, crawler, routes, *flags, start="/g/"):
    site = serve(library(range(1, 25)) | routes)
    return site, crawler.command(site.url + start, *flags)


def test_sub_pages_beside_the_pages_own_pictures(serve, crawler):
    links = '<a href="lakes-north.html">North</a> <a href="lakes-south.html">South</a>'
    routes = {
        "/g/lakes.html": page(each(f"<p>{SHOWN}</p>") + f"<p>{links}</p>"),
        "/g/lakes-north.html": page(each(f"<p>{SHOWN}</p>", [5, 6, 7])),
        "/g/lakes-south.html": page(each(f"<p>{SHOWN}</p>", [8, 9, 10])),
    }
    site, result = crawl(serve, crawler, routes, start="/g/lakes.html")
    assert (result.code, seeds_in(crawler)) == (0, list(range(1, 11)))
    assert not [visit for visit in site.visits if visit.path.startswith(("/offers", "/tag/"))]


def test_a_preview_leads_to_its_whole_list(serve, crawler):
    more = '<p><a href="/items?set=1">View all 9 items</a></p>'
    pager = '<div class="pager"><a rel="next" href="/items?set=1&page=2">Next</a></div>'
    routes = pages("/photo/{n}", SHOWN, range(1, 10)) | {
        "/g/": page(tiles("/photo/{n}") + more),
        "/items?set=1": page(tiles("/photo/{n}", range(1, 7)) + pager),
        "/items?set=1&page=2": page(tiles("/photo/{n}", range(7, 10))),
    }
    _, result = crawl(serve, crawler, routes)
    assert (result.code, sorted(seeds_in(crawler))) == (0, list(range(1, 10)))


def test_what_stands_on_every_page_is_boilerplate(serve, crawler):
    badge = '<div><img src="/art/seal.jpg"></div>'
    routes = pages("/g/{n}.html", badge + f"<p>{SHOWN}</p>") | {
        "/g/": page(badge + tiles("/g/{n}.html")),
        "/art/seal.jpg": photo("seal", (500, 400)),
    }
    site, result = crawl(serve, crawler, routes)
    assert (result.code, seeds_in(crawler)) == (0, list(FOUR))
    assert len(site.visits_to("/art/seal.jpg")) <= 1


def test_a_failure_names_its_url_and_its_page_once(serve, crawler):
    routes = pages("/photo/{n}", SHOWN) | {"/g/": page(tiles("/photo/{n}"))}
    site, result = crawl(serve, crawler, routes | {"/full/3.jpg": Reply("", 404)})
    assert (result.code, result.statuses().count("failed")) == (3, 1)
    assert f"{site.url}/full/3.jpg, on {site.url}/photo/3" in result.log


def test_a_page_that_comes_back_empty_is_tried_again(serve, crawler):
    def sheet(numbers, following):
        pager = f'<div class="pager"><a href="/g/?page={following}">Next</a></div>'
        return page(tiles(numbers=numbers) + pager * bool(following))

    routes = {
        "/g/": sheet(FOUR, 2),
        "/g/?page=2": in_turn(sheet([], 3), sheet(range(5, 9), 3)),
        "/g/?page=3": sheet(range(9, 13), 0),
    }
    _, result = crawl(serve, crawler, routes)
    assert (result.code, seeds_in(crawler)) == (0, list(range(1, 13)))


def comic(last):
    def strip(n):
        back = f'<a href="/comic/1/">First</a> <a href="/comic/{n - 1}/">Previous</a>' * (n > 1)
        onward = f'<a href="/comic/{n + 1}/">Next</a>' * (n < last)
        shown = "<p>No strip today.</p>" if n == 3 else each(SHOWN, [n])
        return page(f'<div id="comic">{shown}</div><div>{back} {onward}</div>', f"Page {n}")

    return {f"/comic/{n}/": strip(n) for n in range(1, last + 1)} | {"/": strip(last)}


def test_a_comic_from_its_front_page_and_its_new_strips(serve, crawler):
    site, result = crawl(serve, crawler, comic(5), start="/")
    assert (result.code, seeds_in(crawler)) == (0, [1, 2, 4, 5])
    site.routes |= comic(7)
    assert crawler.command(f"{site.url}/").code == 0
    assert seeds_in(crawler) == [1, 2, 4, 5, 6, 7]


def test_the_dead_next_of_a_comics_last_page_is_no_failure(serve, crawler):
    routes = comic(6)
    del routes["/comic/6/"]
    _, result = crawl(serve, crawler, routes, start="/comic/1/")
    assert (result.code, seeds_in(crawler)) == (0, [1, 2, 4, 5])


def test_a_replaced_picture_is_stored_beside_the_old_one(serve, crawler):
    routes = pages("/photo/{n}", SHOWN) | {"/g/": page(tiles("/photo/{n}"))}
    site, _ = crawl(serve, crawler, routes)
    site.routes |= {"/photo/3": page(each(SHOWN, [9])), "/thumbs/3.jpg": photo(9, THUMB)}
    assert crawler.command(f"{site.url}/g/", "--revisit").code == 0
    assert sorted(seeds_in(crawler)) == [1, 2, 3, 4, 9]


def test_a_site_that_has_moved_is_the_same_gallery(serve, crawler):
    old, _ = crawl(serve, crawler, {"/g/": page(tiles())})
    new = serve(library() | {"/g/": page(tiles(numbers=range(1, 6)))}, host="127.0.0.2")
    old.routes = {"/g/": Reply("", 301, {"Location": f"{new.url}/g/"})}
    assert crawler.command(f"{old.url}/g/", GALLERY_ALLOW_PRIVATE=True).code == 0
    assert seeds_in(crawler) == [1, 2, 3, 4, 5]
    assert [visit.path for visit in new.visits if "/full/" in visit.path] == ["/full/5.jpg"]


def test_follow_and_exclude_but_never_an_action(serve, crawler):
    links = '<a href="/privacy/old">Old</a> <a href="/privacy/delete?id=1">Delete</a>'
    routes = {
        "/g/": page(tiles()).replace("</footer>", f"{links}</footer>"),
        "/privacy/old": page(tiles(numbers=[5, 6, 7])),
    }
    site, result = crawl(serve, crawler, routes, "--follow", "/privacy/", "--exclude", r"/[26]\.")
    assert (result.code, sorted(seeds_in(crawler))) == (0, [1, 3, 4, 5, 7])
    assert not [v for v in site.visits if v.path.endswith(("delete?id=1", "/2.jpg", "/6.jpg"))]


def test_a_bad_expression_is_a_usage_error(serve, crawler):
    result = crawler.command(serve().url, "--follow", "(")
    assert (result.code, "GALLERY_FOLLOW is not a regular expression" in result.log) == (2, True)


def test_what_is_left_in_doubt_is_told_and_thorough_takes_it(serve, crawler):
    """The sub-pages are ever less like the gallery's, so that some fall between yes and no."""
    places = ["<p>{}</p>", "<nav>{}</nav>", "<aside><nav>{}</nav></aside>"]
    names = ["lakes-a", "lakb", "photos", "x/lakes-b", "other"]
    routes, html = {}, ""
    for at, (place, name) in enumerate((place, name) for place in places for name in names):
        html += place.format(f'<a class="k{at}" href="{name}{chr(97 + at)}.html">Here</a>')
        routes[f"/g/{name}{chr(97 + at)}.html"] = page(each(SHOWN, [5 + 2 * at, 6 + 2 * at]))
    routes |= files("/full/{n}.jpg", numbers=range(1, 41)) | {"/g/lakes.html": page(tiles() + html)}
    site, result = crawl(serve, crawler, routes, start="/g/lakes.html")
    doubted = [r for r in result.records if (r["reason"] or "").startswith("left in doubt")]
    assert (result.code, "--thorough" in result.log, bool(doubted)) == (3, True, True)
    sheet, before = (crawler.store / "index.html").read_text(), len(crawler.files())
    assert doubted[0]["target_url"] in sheet
    assert "in doubt" not in crawler.command(f"{site.url}/g/lakes.html", "--thorough").log
    assert len(crawler.files()) >= before + 2 * len(doubted)


def club(folder):
    """Albums of two pictures, sub-pages, a pager without a word, and a frame around it all."""
    frame = f'<div><img src="{folder}/art/wave.jpg"></div><a href="{folder}/index.html">Club</a>'

    def shown(numbers, links=""):
        return frame + each(f'<p><img src="{folder}/p/{{n}}.jpg"></p>', numbers) + links

    albums = each('<li><a href="year{n}.html">Year {n}</a></li>', [1, 2, 3])
    routes = {
        "/index.html": f"{frame}<h1>Photos</h1><ul>{albums}</ul>",
        "/year1.html": shown([1, 2]),
        "/year2.html": shown([3, 4], '<a href="year2b.html">~</a>'),
        "/year2b.html": shown([5, 6]),
        "/year3.html": shown([7, 8, 1]),
        "/art/wave.jpg": photo("wave", (700, 300)),
    } | files("/p/{n}.jpg", numbers=range(1, 9))
    return {folder + path: reply for path, reply in routes.items()}


@pytest.mark.parametrize(("folder", "seed"), [("", 0), ("", 1), ("/club", 2), ("/a/b", 3)])
def test_neither_the_answers_order_nor_the_sites_folder_matters(serve, crawler, folder, seed):
    def late(reply, seconds):
        return lambda handler: time.sleep(seconds) or reply

    chance = random.Random(seed)
    site = serve({path: late(r, chance.uniform(0, 0.15)) for path, r in club(folder).items()})
    result = crawler.command(f"{site.url}{folder}/index.html")
    assert (result.code, sorted(seeds_in(crawler))) == (0, list(range(1, 9)))
    assert max(Counter(visit.path for visit in site.visits).values()) == 1


def test_a_walk_goes_on_in_redis_too(serve, crawler, redis):
    site = serve(club(""))
    workers = [crawler.start(f"{site.url}/index.html", **redis.settings) for _ in range(2)]
    assert [crawler.finish(worker).code for worker in workers] == [0, 0]
    assert sorted(seeds_in(crawler)) == list(range(1, 9))


def test_the_backdrop_of_a_film_is_its_poster(serve, crawler):
    film = """<figure data-thumbnail="/full/9.jpg">
        <video autoplay src="/a.mp4" style="background: url(/full/9.jpg)"></video></figure>"""
    routes = pages("/g/{n}/", SHOWN, [1, 2, 3]) | {"/g/4/": page(film)}
    crawl(serve, crawler, routes | {"/g/": page(tiles("/g/{n}/"))})
    assert list(crawler.files().values()) == [photo(n) for n in (1, 2, 3)]


def test_a_chain_of_wordless_arrows_is_no_nest_of_albums(serve, crawler):
    def strip(n):
        arrow = f'<p><a href="/s{n + 1}.html"><img src="/a7.gif" width="60"></a></p>' * (n < 14)
        return page(f"<div>{each(SHOWN, [n])}</div>{arrow}", f"Strip {n}")

    routes = {f"/s{n}.html": strip(n) for n in range(1, 15)}
    crawl(serve, crawler, routes, "--follow", r"/s\d+", start="/s1.html")
    assert sorted(seeds_in(crawler)) == list(range(1, 15))


def test_items_of_another_layout_do_not_walk_their_neighbours(serve, crawler):
    def item(n):
        arrows = f'<a href="/photo/{n - 1}">Previous</a> <a href="/photo/{n + 1}">Next</a>'
        image = f'<img src="/full/{n}.jpg" width="900" height="600">'
        return page((image if n <= 8 else f"<table><tr><td><b>{image}</b></table>") + arrows)

    numbers = range(1, 15)
    routes = {f"/photo/{n}": item(n) for n in numbers} | {"/": page(tiles("/photo/{n}", numbers))}
    routes |= files("/full/{n}.jpg", numbers=numbers) | files("/thumbs/{n}.jpg", THUMB, numbers)
    site = serve(routes)
    crawler.command(site.url)
    assert list(crawler.files().values()) == list(map(photo, numbers))
    assert [len(site.visits_to(f"/photo/{n}")) for n in numbers] == [1] * 14
