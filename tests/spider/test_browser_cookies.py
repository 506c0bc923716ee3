"""Cookies from profiles that these tests make."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from demo.server import Reply
from demo.site import grid, page
from scrapy_gallery.spider._network.browser_cookies import browser_cookies
from tests.sites import photo

SECRET = "c2VjcmV0IG9mIG1pbmU"


def members_only(serve):
    other = serve({"/2.jpg": photo(2)}, host="127.0.0.2")
    listed = page(grid(["/1.jpg", f"{other.url}/2.jpg"]))

    def guarded(reply):
        return lambda asked: reply if asked.headers["Cookie"] == f"id={SECRET}" else Reply("", 403)

    return serve({"/": guarded(listed), "/1.jpg": guarded(photo(1))}), other


def run(crawler, site, choice):
    (temporary := crawler.folder / "temporary").mkdir()
    names = {"TMPDIR": str(temporary), "XDG_CURRENT_DESKTOP": "", "DESKTOP_SESSION": ""}
    return crawler.command(site.url, "--cookies-from-browser", choice, env=names)


def test_of_an_open_firefox(serve, crawler, tmp_path_factory):
    profile, (site, other) = tmp_path_factory.mktemp("profile"), members_only(serve)
    soon = int(time.time()) + 999
    with closing(sqlite3.connect(profile / "cookies.sqlite")) as firefox:
        firefox.executescript(
            """PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL;
            CREATE TABLE moz_cookies
            (originAttributes, host, name, value, path, expiry, isSecure)"""
        )
        rows = [
            ("", "127.0.0.1", "id", SECRET, soon),
            ("", "127.0.0.1", "old", "x", 9),
            ("^userContextId=2", "127.0.0.1", "work", "x", soon),
            ("^partitionKey=%28https%2Cforum.test%29", "127.0.0.1", "id", "guest", soon),
            ("^partitionKey=%28https%2Cforum.test%29", "127.0.0.1", "framed", "x", soon),
            ("", "127.0.0.2", "bank", "x", soon),
        ]
        with firefox:
            firefox.executemany("INSERT INTO moz_cookies VALUES (?, ?, ?, ?, '/', ?, 0)", rows)
        result = run(crawler, site, f"firefox:{profile}")
    assert (result.code, list(crawler.files().values())) == (0, [photo(1), photo(2)])
    assert not any("Cookie" in visit.headers for visit in other.visits)
    written = [path.read_bytes() for path in crawler.folder.rglob("*") if path.is_file()]
    assert not any(SECRET.encode() in content for content in written)


@pytest.fixture
def chromium_profile(chromium, tmp_path_factory):
    from playwright.sync_api import sync_playwright

    folder = tmp_path_factory.mktemp("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch_persistent_context(
            folder, executable_path=chromium, proxy={"server": "http://127.0.0.1:0"}
        )
        cookie = {"name": "id", "value": SECRET, "url": "http://127.0.0.1/"}
        browser.add_cookies([cookie | {"expires": time.time() + 999}])
        browser.close()
    return folder / "Default"


def test_of_chromium(serve, crawler, chromium_profile):
    assert run(crawler, members_only(serve)[0], f"chromium:{chromium_profile}").code == 0


@pytest.mark.parametrize(
    ("partition", "name", "sent"),
    [
        ("https://forum.test", "id", {"id": SECRET}),
        ("http://127.0.0.1", "id", {"id": SECRET}),
        ("http://127.0.0.1", "own", {"id": SECRET, "own": "x"}),
    ],
)
def test_a_partitioned_cookie_of_chromium(chromium_profile, monkeypatch, partition, name, sent):
    [path] = chromium_profile.rglob("Cookies")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TEMP TABLE twin AS SELECT * FROM cookies")
        database.execute(
            "UPDATE twin SET top_frame_site_key = ?, name = ?, value = 'x', encrypted_value = '',"
            " has_cross_site_ancestor = 0",
            [partition, name],
        )
        database.execute("INSERT INTO cookies SELECT * FROM twin")
    monkeypatch.setenv("XDG_CURRENT_DESKTOP", "")
    cookies = browser_cookies(f"chromium:{chromium_profile}", ["http://127.0.0.1/"], print)
    assert {cookie.name: cookie.value for cookie in cookies} == sent


def test_another_warning_is_given_as_it_is(tmp_path):
    with closing(sqlite3.connect(tmp_path / "cookies.sqlite")) as firefox:
        firefox.executescript(
            """PRAGMA user_version = 999; CREATE TABLE moz_cookies
            (originAttributes, host, name, value, path, expiry, isSecure)"""
        )
    said = []
    assert browser_cookies(f"firefox:{tmp_path}", ["http://site.test/"], said.append) == []
    assert "database version: 999" in said[0]
    assert "has no cookie for site.test" in said[1]
    assert "decrypt" not in " ".join(said)


def test_a_locked_database_on_windows(tmp_path, monkeypatch):
    from yt_dlp import cookies  # noqa: F401 - it has to be imported for the real platform

    def locked(path):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "cookies.sqlite").touch()
    monkeypatch.setattr(Path, "read_bytes", locked)
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(ValueError, match="Close it first"):
        browser_cookies(f"firefox:{tmp_path}", ["http://site.test/"], print)


def test_a_cookie_that_cannot_be_decrypted(serve, crawler, chromium_profile):
    [path] = chromium_profile.rglob("Cookies")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE cookies SET encrypted_value = ?", [b"v11" + bytes(range(64))])
    site = members_only(serve)[0]
    result = run(crawler, site, f"chromium:{chromium_profile}")
    assert (result.code, site.visits) == (2, [])
    assert "cannot decrypt the cookies of chromium: cannot decrypt v11 cookies" in result.log


@pytest.mark.parametrize(
    ("choice", "cause"), [("netscape", "one of brave"), ("firefox:/nowhere", "could not find")]
)
def test_a_bad_choice(serve, crawler, choice, cause):
    result = run(crawler, serve(), choice)
    assert (result.code, cause in result.log) == (2, True)
