"""The cookies of the user's own browser. yt-dlp finds the profile and decrypts them."""

import sqlite3
import struct
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.cookiejar import Cookie
from pathlib import Path
from typing import Any

from .._page.urls import site_of
from .cookies import cookie_of

_SETTING = "GALLERY_COOKIES_FROM_BROWSER"
_FROM_1601 = 11_644_473_600  # seconds until 1970; Chromium counts microseconds from then
_LOG_HEADER, _FRAME_HEADER = 32, 24  # sqlite.org/fileformat.html, "WAL File Format"


class _Complaints:
    """In the place of yt-dlp's logger."""

    def __init__(self) -> None:
        self.made: dict[str, None] = {}

    def warning(self, message: str, *_: Any, **__: Any) -> None:
        self.made[message] = None

    def debug(self, *_: Any, **__: Any) -> None:
        pass

    error, info = warning, debug


def browser_cookies(choice: str, urls: list[str], say: Callable[[str], None]) -> list[Cookie]:
    """Return a browser's cookies for the start URLs' sites, and no others."""
    browser, _, profile = choice.partition(":")
    jar, complaints = _read(browser.lower(), profile)
    sites = {site_of(url) for url in urls}
    cookies = [
        cookie_of(c.name, c.value, c.domain, c.domain[:1] == ".", c.path, bool(c.secure), expires)
        for c in jar
        if any(_are_related(c.domain.lstrip("."), site) for site in sites)
        if (expires := _expiry(c.expires)) is None or expires > time.time()
    ]
    cause = "; ".join(complaints)
    if cause and not cookies:
        raise ValueError(f"cannot decrypt the cookies of {browser}: {cause}. Try --cookies FILE")
    if cause:
        say(f"Some cookies of {browser} may be missing: {cause}.")
    elif not cookies:
        say(f"That profile of {browser} has no cookie for {', '.join(sorted(sites))}.")
    return cookies


def _are_related(domain: str, site: str) -> bool:
    return f".{site}".endswith(f".{domain}") or domain.endswith(f".{site}")


def _expiry(stated: int | None) -> int | None:
    return stated // 10**6 - _FROM_1601 if stated and stated > 10**15 else stated or None


def _read(browser: str, profile: str) -> tuple[Any, list[str]]:
    try:
        from yt_dlp import cookies as library
    except ImportError:
        raise ValueError(f"{_SETTING} needs scrapy-gallery's [cookies] extra; install it") from None
    if browser not in library.SUPPORTED_BROWSERS:
        known = ", ".join(sorted(library.SUPPORTED_BROWSERS))
        raise ValueError(f"{_SETTING} must begin with one of {known}, not {browser!r}")
    if profile and (folder := Path(profile).expanduser()).is_dir():
        profile = str(folder.resolve())
    complaints = _Complaints()
    try:
        with _without_copies(library):
            jar = library.extract_cookies_from_browser(
                browser, profile or None, complaints, container="none"
            )
    except Exception as error:  # the library has no error of its own
        raise ValueError(f"cannot read the cookies of {browser}: {error}") from error
    return jar, list(complaints.made)


@contextmanager
def _without_copies(library: Any) -> Iterator[None]:
    """Make the cookie library read a database in place.

    It would copy the database to disk, and miss what an open browser has not merged into it.
    """
    usual = getattr(library, "_open_database_copy", None)
    library._open_database_copy = lambda path, *_: _in_memory(Path(path)).cursor()
    try:
        yield
    finally:
        library._open_database_copy = usual


def _in_memory(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(":memory:")
    if not hasattr(database, "deserialize"):  # Python 3.10
        database.close()
        return sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)
    content, log = bytearray(path.read_bytes()), path.with_name(f"{path.name}-wal")
    if log.exists():
        _merge(content, log.read_bytes())
    content[18:20] = b"\1\1"  # it has no log now
    database.deserialize(content)
    return database


def _merge(database: bytearray, log: bytes) -> None:
    """Apply the transactions that a write-ahead log has committed."""
    size, salt, pages = int.from_bytes(log[8:12], "big"), log[16:24], {}
    for at in range(_LOG_HEADER, len(log) - _FRAME_HEADER - size + 1, _FRAME_HEADER + size):
        number, total, own_salt = struct.unpack_from(">II8s", log, at)
        if own_salt != salt:
            break
        pages[number - 1] = log[at + _FRAME_HEADER : at + _FRAME_HEADER + size]
        if total:
            database.extend(bytes(max(total * size - len(database), 0)))
            while pages:
                index, page = pages.popitem()
                database[index * size : (index + 1) * size] = page
