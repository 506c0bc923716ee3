"""Whole crawls: every picture at its best size, in its own album's folder, and nothing else."""

import re

import pytest

from demo.server import Reply
from demo.site import page
from tests import sites
from tests.sites import FOUR, SHAPES, film, library, photo, tiles


def by_album(files):
    albums = {}
    for path, content in files.items():
        folders = (re.sub(r"^\d+-", "", name) for name in path.split("/")[1:-1])
        albums.setdefault("/".join(folders), []).append(content)
    return albums


@pytest.mark.parametrize("name", SHAPES)
def test_shapes(serve, crawler, name):
    site = SHAPES[name]()
    server = serve(library() | site.routes)
    result = crawler.command(server.url + site.start)
    wanted = site.wanted if isinstance(site.wanted, dict) else {"": site.wanted}
    expected = {album: list(map(sites.wanted_photo, seeds)) for album, seeds in wanted.items()}
    assert by_album(crawler.files()) == expected
    is_in_doubt = site.may_doubt and "1 left in doubt" in result.log
    assert result.code == (3 if is_in_doubt else site.code)
    assert result.statuses().count("stored") == len(crawler.files())
    assert not {visit.path for visit in server.visits}.intersection(site.never)


def test_a_source_is_measured_on_the_first_items_and_remembered(serve, crawler):
    links = '<a href="/full/{n}.jpg">1200 x 800</a> <a href="/thumbs/{n}.jpg">150 x 100</a>'
    shown = sites.pages("/photo/{n}", '<img src="/medium/{n}.jpg" width="600">' + links, range(13))
    site = serve(library() | shown | {"/": page(tiles("/photo/{n}", range(1, 9)))})
    crawler.command(site.url)
    assert sum(visit.path.startswith(("/medium", "/thumbs")) for visit in site.visits) <= 2 + 3

    site.routes["/"] = page(tiles("/photo/{n}", range(1, 10)))
    site.visits.clear()
    crawler.command(site.url)
    assert [visit.path for visit in site.visits] == ["/robots.txt", "/", "/photo/9", "/full/9.jpg"]


def test_films_only_on_request_and_never_their_posters(serve, crawler):
    video = '<video controls poster="/full/{n}.jpg"><source src="/f/{n}.mp4"></video>'
    poster = '<meta property="og:image" content="/full/{n}.jpg">'
    player = '<iframe src="http://127.0.0.2:9/embed/7"></iframe>'
    routes = {
        "/": page(tiles(numbers=[1]) + tiles("/f/{n}.mp4", [2]) + tiles("/watch/{n}", [3, 4])),
        **sites.pages("/watch/{n}", poster + video, [3]),
        **sites.pages("/watch/{n}", poster + player, [4]),
        **{f"/f/{n}.mp4": Reply(film(n), 200, {"Content-Type": "video/mp4"}) for n in FOUR},
    }
    site = serve(library() | routes)
    result = crawler.command(site.url)
    assert (result.code, result.statuses()) == (0, ["stored", "skipped", "skipped", "skipped"])
    assert "--videos" in result.log
    assert crawler.command(site.url, "--videos").statuses() == ["stored"] * 3 + ["skipped"]
    assert list(crawler.files().values()) == [photo(1), film(2), film(3)]
    assert [path[-3:] for path in crawler.files()] == ["jpg", "mp4", "mp4"]


def test_a_tooltip_of_file_data_is_no_title(serve, crawler):
    tooltip = 'alt="Boat" title="Name=a.jpg Size=25KiB Dimensions=1200x800" width'
    site = serve(library() | {"/": page(tiles().replace("width", tooltip))})
    assert {record["title"] for record in crawler.command(site.url).records} == {"Boat"}


def test_a_long_grid_and_its_slider_give_each_picture_once(serve, crawler):
    numbers = range(1, 61)
    grid = sites.each('<div class="cell"><img src="/p/{n}-1200x800.jpg"></div>', numbers)
    slider = sites.each('<li class="slide"><img src="/p/{n}.png"></li>', numbers)
    routes = sites.files("/p/{n}-1200x800.jpg", numbers=numbers)
    routes |= {f"/p/{n}.png": photo(n, format="PNG") for n in numbers}
    crawler.command(serve(routes | {"/": page(f"<div>{grid}</div><ul>{slider}</ul>")}).url)
    assert len(crawler.files()) == len(numbers)


def test_no_redirect_is_followed_to_a_page_that_was_read(serve, crawler):
    orders = sites.each('<a href="/g/by/{n}">Photos by date {n}</a> ', [1, 2])
    routes = {f"/g/by/{n}": Reply("", 302, {"Location": "/g/"}) for n in (1, 2)}
    site = serve(library() | routes | {"/g/": page(f"<p>{orders}</p>{tiles()}")})
    assert crawler.command(f"{site.url}/g/").code == 0
    assert [len(site.visits_to(path)) for path in ("/g/by/1", "/g/")] == [1, 1]
