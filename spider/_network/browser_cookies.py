"""The cookies of the user's own browser. yt-dlp finds the profile and decrypts them."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.cookiejar import Cookie
from pathlib import Path
from typing import Any

from .._page.urls import site_of
from .cookie_database import are_related, first_party_copy
from .cookies import cookie_of

_SETTING = "GALLERY_COOKIES_FROM_BROWSER"
_FROM_1601 = 11_644_473_600  # seconds until 1970; Chromium counts microseconds from then
_UNDECRYPTED = re.compile("decrypt|unknown cookie version")
_IS_LOCKED = "the browser has locked them, as an open Chrome does on Windows. Close it first"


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
        if any(are_related(c.domain.lstrip("."), site) for site in sites)
        if (expires := _expiry(c.expires)) is None or expires > time.time()
    ]
    cause = "; ".join(complaints)
    has_undecrypted = any(map(_UNDECRYPTED.search, complaints))
    if has_undecrypted and not cookies:
        raise ValueError(f"cannot decrypt the cookies of {browser}: {cause}. Try --cookies FILE")
    if has_undecrypted:
        say(f"Some cookies of {browser} may be missing: {cause}.")
    elif cause:
        say(f"While the cookies of {browser} were read: {cause}.")
    if not cookies:
        say(f"That profile of {browser} has no cookie for {', '.join(sorted(sites))}.")
    return cookies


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
        is_denied = isinstance(error.__context__ or error, PermissionError)
        cause = _IS_LOCKED if is_denied and sys.platform == "win32" else error
        raise ValueError(f"cannot read the cookies of {browser}: {cause}") from error
    return jar, list(complaints.made)


@contextmanager
def _without_copies(library: Any) -> Iterator[None]:
    """Make the cookie library read a database in place.

    It would copy the database to disk, and miss what an open browser has not merged into it.
    """
    usual = getattr(library, "_open_database_copy", None)
    library._open_database_copy = lambda path, *_: first_party_copy(Path(path)).cursor()
    try:
        yield
    finally:
        library._open_database_copy = usual
