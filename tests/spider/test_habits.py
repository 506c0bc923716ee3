"""Types, links for repeats, comic archives and the rate limit."""

import io
import random
import zipfile

import pytest
from lxml import etree

from demo.server import Reply
from demo.site import grid, page
from scrapy_gallery.spider._storage.entry import Entry
from scrapy_gallery.spider._storage.names import NameTemplate, fitted
from tests.sites import THUMB, each, film, library, pages, photo, tiles

PDF = b"%PDF-1.4\n" + random.Random(1).randbytes(20_000) + b"\n%%EOF"
PSD = b"8BPS\0\1" + bytes(9000)


def mixed():
    return {
        "/": page(
            grid(["/a.jpg", "/b.jpg", "/c.pdf", "/d.psd", "/e.mp4"])
            + '<p><a href="/f.pdf">List</a>'
        ),
        "/a.jpg": photo(1),
        "/b.jpg": photo(2, format="PNG"),
        "/c.pdf": Reply(PDF, 200, {"Content-Type": "application/pdf"}),
        "/d.psd": PSD,
        "/e.mp4": film(1),
        "/f.pdf": PDF + b"\n",
    }


@pytest.mark.parametrize(
    ("types", "wanted"),
    [("", "ab"), ("png,pdf", "bcf"), ("JPEG,psd", "ad"), ("mp4", "e")],
)
def test_types_are_told_by_the_bytes(serve, crawler, types, wanted):
    routes = mixed()
    result = crawler.command(serve(routes).url, *(("--types", types) if types else ()))
    bodies = {path[1]: getattr(reply, "body", reply) for path, reply in routes.items() if path[1:]}
    assert list(crawler.files().values()) == [bodies[name] for name in wanted]
    assert result.code == 0


def test_no_preview_stands_in_for_an_unwanted_type(serve, crawler):
    html = '<a href="/full/{n}.jpg"><img src="/p/{n}.png" width="600"></a>'
    previews = {f"/p/{n}.png": photo(n, (600, 400), "PNG") for n in range(1, 5)}
    result = crawler.command(
        serve(library() | previews | {"/": page(each(html))}).url, "--types", "png"
    )
    assert (result.statuses(), crawler.files()) == (["skipped"] * 4, {})


@pytest.mark.parametrize(("flag", "value"), [("--types", "png,doc"), ("--limit-rate", "fast")])
def test_a_bad_value_is_a_usage_error(crawler, flag, value):
    result = crawler.command("http://127.0.0.1:9/", flag, value)
    assert (result.code, repr(value.rpartition(",")[2]) in result.log) == (2, True)


def albums():
    """The second shares a link with the first, and the third has only others' pictures."""
    listed = {"a": [1, 2, 3], "b": [4, 2, 5], "c": [3, 1, 5]}
    routes = {f"/g/{name}/": page(tiles(numbers=numbers), name) for name, numbers in listed.items()}
    routes["/g/"] = page(grid([f"/g/{name}/" for name in listed], ["A", "B <&>", "C"]), "Quay")
    return library() | routes | {"/full/5.jpg": photo(1), "/thumbs/5.jpg": photo(1, THUMB)}


WANTED = [[1, 2, 3], [4, 2, 1], [3, 1, 1]]


def by_folder(crawler):
    folders = {}
    for path, content in crawler.files().items():
        if not path.endswith(".cbz"):
            folders.setdefault(path.rpartition("/")[0], []).append(content)
    return list(folders.values())


def archives(crawler):
    found = {
        p: zipfile.ZipFile(io.BytesIO(c)) for p, c in crawler.files().items() if p[-3:] == "cbz"
    }
    return {
        path: [archive.read(name) for name in sorted(archive.namelist()) if name[0].isdigit()]
        for path, archive in found.items()
    }


@pytest.mark.parametrize("is_later", [False, True])
def test_each_folder_is_complete(serve, crawler, is_later):
    url = serve(albums()).url + "/g/"
    if is_later:
        crawler.command(url)
    for _ in range(2):
        assert crawler.command(url, "--link-repeats").code == 0
        assert by_folder(crawler) == [list(map(photo, numbers)) for numbers in WANTED]
    assert len({(crawler.store / path).stat().st_ino for path in crawler.files()}) == 4


def test_repeats_in_s3_are_copies(serve, crawler, bucket):
    objects, settings = bucket
    assert (
        crawler.command(serve(albums()).url + "/g/", "--link-repeats", "--cbz", **settings).code
        == 0
    )
    names = [each.key for each in objects.objects.all() if "/.gallery/" not in each.key]
    assert sorted(name[-3:] for name in names) == ["cbz"] * 3 + ["jpg"] * 9 + ["tml"]


def test_an_archive_for_each_album(serve, crawler):
    assert crawler.command(serve(albums()).url + "/g/", "--cbz").code == 0
    assert list(archives(crawler).values()) == [list(map(photo, numbers)) for numbers in WANTED]
    with zipfile.ZipFile(crawler.store / list(archives(crawler))[1]) as archive:
        info = {field.tag: field.text for field in etree.fromstring(archive.read("ComicInfo.xml"))}
    assert (info["Title"], info["Series"], info["PageCount"]) == ("B <&>", "Quay", "3")


def comic(numbers):
    routes = {}
    for at, number in enumerate(numbers, 1):
        links = f'<a rel="prev" href="/comic/{at - 1}/">Previous</a>' if at > 1 else ""
        links += f'<a rel="next" href="/comic/{at + 1}/">Next</a>' if at < len(numbers) else ""
        strip = f'<div id="comic"><img src="/full/{number}.jpg" width="900"></div>{links}'
        routes["/"] = routes[f"/comic/{at}/"] = page(strip, f"Page {at}")
    return library() | routes


@pytest.mark.parametrize("start", ["/comic/1/", "/", "/chapter"])
def test_repeated_pages_keep_their_places(serve, crawler, start):
    numbers = [1, 9, 2, 3, 9, 4]
    chapter = pages("/chapter", each('<p><img src="/full/{n}.jpg" width="900"></p>', numbers), [1])
    crawler.command(serve(comic(numbers) | chapter).url + start, "--cbz")
    assert list(archives(crawler).values()) == [list(map(photo, numbers))]


def test_an_archive_grows_and_spares_a_foreign_file(serve, crawler):
    site = serve(comic([1, 2]))
    crawler.command(url := f"{site.url}/comic/1/", "--cbz")
    site.routes.update(comic([1, 2, 3]))
    crawler.command(url, "--cbz")
    [(path, held)] = archives(crawler).items()
    assert held == list(map(photo, [1, 2, 3]))

    with zipfile.ZipFile(crawler.store / path, "a") as archive:
        archive.writestr("notes.txt", "mine")
    mine = crawler.files()[path]
    site.routes.update(comic([1, 2, 3, 4]))
    crawler.command(url, "--cbz")
    assert crawler.files()[path] == mine
    assert archives(crawler)[path.replace(".cbz", "-2.cbz")] == list(map(photo, [1, 2, 3, 4]))


@pytest.mark.parametrize("name", ["COM¹", "CONIN$", "conout$.x", "nul .x", "LPT³.tar"])
def test_names_that_windows_refuses(name):
    entry = Entry("http://a/", "http://a/", folder="g", position=1)
    assert NameTemplate("{original}/{original}").stem_for(entry, name, "") == f"_{name}/_{name}"


def test_a_long_first_folder_is_shortened():
    store = "C:/" + "s" * 100
    assert len(f"{store}/{fitted('x' * 300 + '/nul   and more/' + 'y' * 50, store)}.jpeg") < 260
