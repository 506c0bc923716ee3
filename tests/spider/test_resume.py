"""Running the same command again."""

import random
import resource
import sqlite3
import threading
from contextlib import closing

import pytest

from demo.site import demo_gallery, flat_gallery, grid, page, png
from scrapy_gallery.spider._storage.entry import Entry
from tests.support import pictures_in, sha256, wait_until

from .misbehaving import misbehaving_gallery


def test_a_rerun_reads_only_index_pages_and_what_is_missing(serve, crawler):
    site = serve(demo_gallery(8, 6))
    first, files = crawler.run(site.url), crawler.files()
    deleted, shortened = list(files)[-2:]
    (crawler.store / deleted).unlink()
    (crawler.store / shortened).write_bytes(b"\x89PNG")
    site.visits.clear()

    assert crawler.run(site.url).records == first.records
    assert crawler.files() == files
    assert sorted(visit.path for visit in site.visits) == [
        *("/", "/coast/", "/coast/?page=2", "/hills/"),
        *("/hills/ridge.png", "/hills/shore.png", "/robots.txt"),
    ]


def test_an_update_renames_nothing_and_keeps_what_the_site_dropped(serve, crawler):
    pictures = {f"/{name}.png": png(name) for name in "abcd"}
    site = serve({"/": page(grid(["/a.png", "/b.png", "/c.png"])), **pictures})
    crawler.run(site.url)
    before = crawler.files()
    site.routes["/"] = page(grid(["/d.png", "/c.png", "/b.png"], ["new", "re", "named"]))
    result = crawler.run(site.url)
    assert [record["title"] for record in result.records] == ["a", "b", "c", "new"]
    assert list(crawler.files().items())[:3] == list(before.items())
    assert len(crawler.files()) == 4


def test_links_that_change_with_each_visit_do_not_double_a_picture(serve, crawler):
    site = serve({f"/{n}.png": png(n) for n in range(3)})
    for visit in "ab":
        items = {f"/v?id={n}&s={visit}": page(f'<img src="/{n}.png" width=900>') for n in range(3)}
        site.routes |= {"/": page(grid(items)), **items}
        crawler.run(site.url)
    assert len(crawler.files()) == 3


@pytest.mark.parametrize("seed", range(3))
def test_kills_at_seeded_points_lose_and_double_nothing(serve, crawler, seed):
    routes, good, bad = misbehaving_gallery(plain=120)
    site, chance = serve(routes), random.Random(seed)
    for _ in range(4):
        process, goal = crawler.start(site.url), len(site.visits) + chance.randint(1, 45)
        wait_until(lambda: len(site.visits) >= goal or process.poll() is not None)  # noqa: B023
        process.kill()
        process.wait()
        assert set(crawler.files().values()) <= set(good.values())

    result, files = crawler.run(site.url), crawler.files()
    assert list(files.values()) == list(good.values())
    assert sorted(result.by_name()) == sorted([*good, *bad])
    assert len(result.records) == len(good) + len(bad)
    stored = {record["path"]: record["checksum"] for record in result.records if record["path"]}
    assert stored == {path: sha256(content) for path, content in files.items()}
    assert not list((crawler.store / ".gallery/partial").iterdir())


def test_a_second_crawl_on_a_store_is_refused(serve, crawler):
    site, release = serve(flat_gallery(3)), threading.Event()
    index = site.routes["/"]
    site.routes["/"] = lambda handler: release.wait(60) and index
    first = crawler.start(site.url)
    wait_until(lambda: site.visits_to("/"))
    second = crawler.run(site.url)
    release.set()
    assert second.code != 0
    assert "another crawl is using this store" in second.log
    assert crawler.finish(first).statuses() == ["stored"] * 3


def test_a_newer_ledger_is_refused_and_left_alone(serve, crawler):
    ledger = crawler.store / ".gallery/ledger.sqlite"
    ledger.parent.mkdir(parents=True)
    with closing(sqlite3.connect(ledger)) as database:
        database.execute("PRAGMA user_version = 99")
    content = ledger.read_bytes()
    result = crawler.run(serve().url)
    assert result.code != 0
    assert "format version 99" in result.log
    assert ledger.read_bytes() == content


def test_a_ledger_of_format_1_opens(serve, crawler):
    """Written out in full, so that a change to the format cannot pass unnoticed."""
    site = serve({"/": page(grid(["/a.png", "/b.png"])), "/b.png": png("b")})
    root, url = f"{site.url}/", f"{site.url}/a.png"
    entry = (
        f'{{"root": "{root}", "url": "{url}", "is_index": false, "gallery": "{root}", '
        f'"folder": "old", "position": 1, "title": "A", "page": "{root}", "site": "127.0.0.1", '
        '"album_depth": 0, "depth": 1, "guide": [], "thumbnail": "", "status": "stored", '
        f'"reason": "", "picture_url": "{url}", "path": "old/a.png", "size": 3, "checksum": "c"}}'
    )
    (crawler.store / ".gallery").mkdir(parents=True)
    (crawler.store / "old").mkdir()
    (crawler.store / "old/a.png").write_bytes(b"old")
    with closing(sqlite3.connect(crawler.store / ".gallery/ledger.sqlite")) as database, database:
        database.execute("CREATE TABLE entries (key TEXT PRIMARY KEY, entry TEXT NOT NULL)")
        database.execute("INSERT INTO entries VALUES (?, ?)", (f"{root} {url}", entry))
        database.execute("PRAGMA user_version = 1")
    records = crawler.run(site.url).by_name()
    assert (records["a.png"]["path"], records["b.png"]["status"]) == ("old/a.png", "stored")
    assert Entry.from_json(Entry.from_json(entry).to_json()) == Entry.from_json(entry)


@pytest.mark.parametrize(
    ("obstacle", "cause"),
    [
        ("store", "Not a directory"),
        ("store/.gallery/ledger.sqlite", "not a database"),
        ("store/index.html", "would be overwritten"),
    ],
)
def test_an_unusable_store_stops_the_crawl_before_it_starts(serve, crawler, obstacle, cause):
    (crawler.folder / obstacle).parent.mkdir(parents=True, exist_ok=True)
    (crawler.folder / obstacle).write_text("in the way" * 100)
    site = serve()
    result = crawler.run(site.url)
    assert result.code != 0
    assert cause in result.log
    assert not site.visits


def test_a_write_that_fails_stops_the_crawl_with_the_cause(serve, crawler):
    def as_if_the_disk_were_small():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))

    site = serve(flat_gallery(60, picture=lambda path: png(path) + bytes(2**21)))
    result = crawler.run(site.url, before=as_if_the_disk_were_small)
    assert result.code != 0
    assert "Stopped: cannot write to the store" in result.log
    assert "File too large" in result.log
    assert not crawler.files()
    assert len(site.visits) < 40
    crawler.run(site.url)
    assert list(crawler.files().values()) == pictures_in(site.routes)
