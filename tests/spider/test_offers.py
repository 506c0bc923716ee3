"""The report offers what a person would want to take, also where no walk meets it by itself."""

import re

from demo.site import page
from scrapy_gallery.spider._decide.candidates import LinkCandidate
from scrapy_gallery.spider._decide.corrections import Correction, Corrections
from scrapy_gallery.spider._decide.left_parts import parts_of
from scrapy_gallery.spider._decide.messages import Probe, StorePicture
from scrapy_gallery.spider._decide.rules import Choices
from scrapy_gallery.spider._decide.scoring import Scorer
from scrapy_gallery.spider._decide.walk import walk
from tests.sites import MEDIUM, THUMB, each, library, photo, tiles
from training.mocks.site import Mock, link
from training.replay import Replay

from .club import SHOP, TAKEN, Gallery, club, entry_with, paths, report_of

GOODS = paths("/goods/{n}.jpg", SHOP)


def left_of(crawler):
    left = (entry for entry in report_of(crawler) if not entry["taken"])
    return {"/" + url.split("/", 3)[3] for entry in left for url in entry["pictures"]}


def test_one_row_of_a_left_page_is_taken_and_dropped_by_itself(serve, crawler):
    routes, frames = club(), paths("/full/{n}.jpg", [31, 32])
    routes["/store/prints"] += each('<h2><b><img src="/full/{n}.jpg" width=600></b></h2>', [31, 32])
    gallery = Gallery(serve(routes), crawler)
    assert entry_with(crawler, GOODS + frames, kind="pages")
    row = entry_with(crawler, frames, kind="pictures")["id"]
    assert f'value="{row}"' in (crawler.store / "index.html").read_text()
    assert gallery.run("--take", row).code == 0
    assert (gallery.seeds, gallery.fetched()) == ([*TAKEN, 31, 32], frames)
    assert entry_with(crawler, GOODS, kind="pages", taken=False)
    gallery.run("--drop", row)
    assert (gallery.seeds, gallery.dropped) == (TAKEN, [31, 32])


def test_the_rows_of_a_dropped_entry_go_with_it(serve, crawler):
    gallery = Gallery(serve(club()), crawler)
    assert entry_with(crawler, GOODS, kind="pictures")
    result = gallery.run("--drop", entry_with(crawler, GOODS, kind="pages")["id"])
    assert "2 pictures left" in result.log
    assert sum("/goods/" in entry["pictures"][0] for entry in report_of(crawler)) == 1


def test_a_picture_that_links_to_another_ones_file_is_offered(serve, crawler):
    numbers = range(1, 9)
    listed = tiles(numbers=[*numbers, 9]).replace("/full/9.jpg", "/full/8.jpg")
    routes = library() | {"/g/": page(listed.replace("/thumbs/9.jpg", "/shown/harbour.jpg"))}
    gallery = Gallery(serve(routes | {"/shown/harbour.jpg": photo(9)}), crawler, "/g/")
    assert (gallery.seeds, left_of(crawler)) == ([*numbers], {"/shown/harbour.jpg"})
    gallery.run("--take", url := f"{gallery.site.url}/shown/harbour.jpg")
    assert gallery.seeds == [*numbers, 9]
    gallery.run("--drop", url)
    assert (gallery.seeds, gallery.dropped) == ([*numbers], [9])


def test_a_thumbnail_that_is_only_named_oddly_is_not(serve, crawler):
    listed = tiles(numbers=range(1, 9)).replace("/thumbs/8.jpg", "/thumbs/harbour.jpg")
    routes = library() | {"/g/": page(listed), "/thumbs/harbour.jpg": photo(8, THUMB)}
    gallery = Gallery(serve(routes), crawler, "/g/")
    assert (gallery.fetched("harbour"), left_of(crawler)) == (["/thumbs/harbour.jpg"], set())


def test_a_left_page_whose_originals_are_dead_is_offered_by_what_it_shows(serve, crawler):
    shown = '<div class="product"><a href="/gone/{n}.jpg"><img src="/goods/{n}.jpg"></a></div>'
    gallery = Gallery(serve(club() | {"/store/prints": each(shown, SHOP)}), crawler)
    gallery.run("--take", entry_with(crawler, GOODS, kind="pages", taken=False)["id"])
    assert gallery.seeds == TAKEN + SHOP


def test_a_left_picture_is_named_by_a_url_that_gives_it(serve, crawler):
    routes = club()
    routes["/store/prints"] = re.sub(
        r'src="/goods/(\d+)', r'data-zoom="/gone/\1.jpg" \g<0>', routes["/store/prints"]
    )
    gallery = Gallery(serve(routes), crawler)
    assert gallery.fetched("/gone/")
    assert set(GOODS) <= left_of(crawler)


def test_a_cover_is_offered_if_it_is_in_no_album(serve, crawler):
    routes = club() | {
        "/covers/hills.jpg": photo(30, MEDIUM),
        "/covers/coast.jpg": photo(1, MEDIUM),
    }
    routes["/photos/"] = routes["/photos/"].replace(' width="150"', "")
    gallery = Gallery(serve(routes), crawler)
    assert gallery.seeds == TAKEN
    assert {path for path in left_of(crawler) if "covers" in path} == {"/covers/hills.jpg"}


def test_a_file_that_several_groups_show_is_in_an_entry_that_drops_it(serve, crawler):
    figure = '<figure><a href="/full/{n}.jpg"><img src="/thumbs/{n}.jpg"></a></figure>'
    routes = club() | {"/photos/hills/": page(each(figure, [5, 6, 7, 4]), "Hills")}
    routes["/photos/"] = routes["/photos/"].replace("</main>", f"{tiles(numbers=[8, 9, 4])}</main>")
    gallery = Gallery(serve(routes), crawler)
    taken = [entry for entry in report_of(crawler) if entry["taken"]]
    assert len({url for entry in taken for url in entry["pictures"]}) == len(gallery.seeds) == 9
    gallery.run("--drop", entry_with(crawler, ["/full/4.jpg"], taken=True)["id"])
    assert gallery.dropped == [4]


def test_what_was_left_and_not_ticked_stays_left_unless_the_crawl_is_thorough(serve, crawler):
    gallery = Gallery(serve(club()), crawler)
    gallery.run("--drop", f"{gallery.site.url}/full/1.jpg")
    # The evidence changes: the shop's page becomes one of the albums.
    album = '<li><a href="/store/prints"><img src="/thumbs/11.jpg" width="150"> prints</a></li>'
    routes = gallery.site.routes
    routes["/photos/"] = routes["/photos/"].replace('"albums">', f'"albums">{album}')
    routes["/store/prints"] = page(tiles("/goods/{n}.jpg", SHOP), "Prints")
    gallery.run("--revisit")
    assert gallery.seeds == TAKEN[1:]
    gallery.run("--revisit", "--thorough")
    assert gallery.seeds == TAKEN[1:] + SHOP


class Mistaken(Scorer):
    """Takes everything, but for thumbnails, logos and the links that match a pattern."""

    def __init__(self, pattern):
        super().__init__()
        self._pattern = re.compile(pattern)

    def score(self, candidate):
        if isinstance(candidate, LinkCandidate):
            return -9 if self._pattern.search(candidate.link.url) else 9
        return -9 if re.search("/thumbs/|logo", candidate.url) else 9


def walked(build, scorer, made=()):
    """Return the numbers of the pictures that a walk stores, and what it leaves."""
    site, decisions = Replay(Mock(build, build.__name__)), []
    choices = Choices(corrections=Corrections("", made))
    left = site.drive(walk(Probe(site.labels.start), scorer, choices, decisions.append)).left
    urls = [each.candidate.url for each in decisions if isinstance(each, StorePicture)]
    return sorted(int(re.findall(r"\d+", url)[-1]) for url in urls if "/full/" in url), left


def shown(site, n):
    return f'<img src="{site.file(f"/full/{n}.jpg", (1200, 800), f"boat {n}")}">'


def test_a_chain_is_offered_beyond_pages_that_show_nothing_new():
    def story(site):
        for n in range(1, 17):
            onward = link(f"/story/{n + 1}.html", "Go on") * (n < 16)
            site.page(f"/story/{n}.html", shown(site, n if n < 9 or n == 16 else 8) + onward)
        return "/story/1.html"

    scorer = Mistaken(r"/(9|1\d)\.html")
    stored, left = walked(story, scorer)
    assert stored == [*range(1, 9)]
    [beyond] = [each for each in left if each.url]
    take = Correction(beyond.id, True, beyond.kind, beyond.url, beyond.scope(Corrections()))
    assert walked(story, scorer, [take])[0] == [*range(1, 9), 16]


def test_the_starts_main_list_is_marked_if_none_of_it_is_taken():
    def board(site):
        topics = [site.page(f"/topic-{n}", shown(site, n)) for n in range(11, 19)]
        rows = "".join(f"<li>{link(url, f'Our outing to {url}')}</li>" for url in topics)
        own = "".join(shown(site, n) for n in range(1, 8))
        return site.page("/board", f"<p>{own}</p><ul>{rows}</ul>")

    for pattern, is_marked in ((".", True), ("^(?!.*topic-1[1-4])", False)):
        left = walked(board, Mistaken(pattern))[1]
        assert left
        assert any(each.is_main_list for each in left) == is_marked


def test_what_one_page_has_of_a_group_is_taken_by_itself():
    def albums(site):
        for name, numbers in (("coast", range(1, 5)), ("hills", range(5, 9))):
            for n in numbers:
                site.page(f"/photo/{n}", shown(site, n))
                site.file(f"/thumbs/{n}.jpg", THUMB, f"boat {n}")
            site.page(f"/{name}/", tiles("/photo/{n}", numbers))
        own = "".join(shown(site, n) for n in range(11, 17))
        return site.page("/g/", own + link("/coast/", "Coast") + link("/hills/", "Hills"))

    scorer, corrections = Mistaken("^(?!.*(coast|hills))"), Corrections()
    [group] = [e for e in walked(albums, scorer)[1] if e.kind == "pages" and not e.url]
    [coast, _] = [part for part in parts_of(group, corrections) if part.kind == "pages"]
    take = Correction(coast.id, True, coast.kind, "", coast.scope(corrections))
    assert walked(albums, scorer, [take])[0] == [*range(1, 5), *range(11, 17)]
    # The pages that were read come even if their album is no longer taken.
    assert walked(albums, Mistaken("."), [take])[0] == [1, 2, 3, *range(11, 17)]


def test_a_row_of_works_that_are_called_logos_is_offered():
    def designer(site):
        works = [site.file(f"/work/logo-{n}.png", (900, 600)) for n in range(1, 21)]
        row = "".join(f'<figure><img src="{url}"></figure>' for url in works)
        return site.page("/g/", "".join(shown(site, n) for n in range(1, 8)) + row)

    left = walked(designer, Mistaken("."))[1]
    assert len({p.url for each in left for p in each.pictures if "/work/" in p.url}) == 20
