"""Stores of each ledger format, as the release that wrote them left them."""

import base64
import json
import sqlite3
from contextlib import closing

import pytest

from tests import old_stores
from tests.sites import FOUR, photo

from .collection import asked, leaves, numbers, packed


def restore(name, crawler, request):
    """Returns the settings that open the store."""
    recorded = json.loads((old_stores.FOLDER / f"{name}.json").read_text())
    (crawler.store / ".gallery").mkdir(parents=True)
    for path, content in recorded["files"].items():
        (crawler.store / path).parent.mkdir(parents=True, exist_ok=True)
        (crawler.store / path).write_bytes(base64.b64decode(content))
    if "sql" in recorded:
        with closing(sqlite3.connect(crawler.store / ".gallery/ledger.sqlite")) as database:
            database.executescript("\n".join(recorded["sql"]))
        return old_stores.SETTINGS
    redis = request.getfixturevalue("redis")
    write = {
        "string": redis.set,
        "hash": lambda key, value: redis.hset(key, mapping=value),
        "set": lambda key, value: redis.sadd(key, *value),
        "zset": lambda key, value: redis.zadd(key, dict.fromkeys(value, 0)),
    }
    for key, held in recorded["keys"].items():
        write[held["type"]](key, held["value"])
    return old_stores.SETTINGS | redis.settings


def asked_of(site):
    """Less the start, and the probes of its menu and thumbnails that no earlier release made."""
    paths = {visit.path.removeprefix(old_stores.START) for visit in site.visits}
    return paths - {"robots.txt", "", "shop", "thumbs/1.jpg", "thumbs/2.jpg"}


@pytest.mark.parametrize("ledger", ["sqlite", "redis"])
def test_a_finished_store_is_left_alone_until_it_is_revisited(serve, crawler, request, ledger):
    site, settings = serve(old_stores.routes()), restore(f"1-{ledger}-finished", crawler, request)
    before, options = crawler.files(), {"env": {"http_proxy": site.url}, **settings}
    result = crawler.command(old_stores.START, **options)
    assert (result.code, [record["path"] for record in result.records]) == (0, list(before))
    assert (crawler.files(), asked_of(site)) == (before, set())
    assert "--revisit" in result.log

    assert crawler.command(old_stores.START, "--revisit", **options).code == 0
    assert crawler.files() == dict(zip(before, map(photo, FOUR), strict=True))


@pytest.mark.parametrize("ledger", ["sqlite", "redis"])
def test_a_killed_crawl_goes_on(serve, crawler, request, ledger):
    site, settings = serve(old_stores.routes()), restore(f"1-{ledger}-killed", crawler, request)
    before = crawler.files()
    result = crawler.command(old_stores.START, env={"http_proxy": site.url}, **settings)
    after = crawler.files()
    assert result.code == 0
    assert before.items() <= after.items()
    assert [path.rpartition("/")[2] for path in after] == [f"0000{n}-{n}.jpg" for n in FOUR]
    assert not {
        f"{kind}/{n}{end}" for kind, end in (("photo", ""), ("medium", ".jpg")) for n in (1, 2)
    } & asked_of(site)


@pytest.mark.parametrize("end", ["finished", "killed"])
@pytest.mark.parametrize("ledger", ["sqlite", "redis"])
def test_format_2_opens_whole(serve, crawler, request, ledger, end):
    site = serve(old_stores.routes(old_stores.LARGER))
    settings = restore(f"2-{ledger}-{end}", crawler, request)
    before = crawler.files()
    result = crawler.command(old_stores.START, env={"http_proxy": site.url}, **settings)
    assert (result.code, result.statuses()) == (0, ["stored"] * 4)
    assert before.items() <= crawler.files().items()
    assert list(crawler.files().values()) == [photo(n, old_stores.LARGER) for n in FOUR]
    assert len({path for path in asked_of(site) if path.startswith("full/")}) == 4 - len(before)


@pytest.mark.parametrize("kept", ["all", "archives", "pictures"])
@pytest.mark.parametrize("ledger", ["sqlite", "redis"])
def test_earlier_archives_update_whole(serve, crawler, request, ledger, kept):
    chapters = {4: [41, 42, 43]} | old_stores.CHAPTERS | {2: [21, 24, 22, 23]}
    site = serve(old_stores.series(chapters))
    settings = restore(f"archives-{ledger}-finished", crawler, request)
    for path in crawler.files():
        if kept == ("pictures" if path.endswith(".cbz") else "archives"):
            (crawler.store / path).unlink()
    before = set(crawler.files())
    for address in (old_stores.START + "?utm_source=mail", old_stores.START):
        site.routes[address] = site.routes[old_stores.START]
        options = {"env": {"http_proxy": site.url}, **settings}
        assert crawler.command(address, "--cbz", "--update", **options).code == 0

    leaves([seed for seeds in chapters.values() for seed in seeds], size=old_stores.PAGE)
    wanted = [2, 4] if kept == "pictures" else [3, 2, 1, 4]
    assert (packed(crawler), numbers(crawler)) == (
        [chapters[n] for n in wanted],
        [*map(str, wanted)],
    )
    assert before <= set(crawler.files())
    assert sorted(asked(site, "/full/")) == [
        f"{old_stores.START}full/{n}.jpg" for n in (24, 41, 42, 43)
    ]
