"""The Scrapy request for a fetch."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from typing import Any

from scrapy import Request
from scrapy.settings import BaseSettings

from .._actions.urls import asks_to_do, commands
from .._network.gate import GIVEN, GUESS, OFFERED, PURPOSE, READ_PAGES, SURE, VIEW, purpose_of_guess
from .._network.memory import FINAL
from .._originals.guesses import UNWRAPPED
from .._page.mentions import Variant
from .._page.urls import names_media
from .._storage.entry import Fetch
from .defaults import extra_schemes

# Asked for HTML, some hosts send a viewer; asked for WebP or AVIF, some send a re-encoding.
_ANYTHING = {"Accept": "*/*"}


@dataclass
class UnlessRead(Fetch):
    """A probe that follows no redirect to one of some pages. It is never queued."""

    read_pages: Container[str] = ()


class AsGuest(Fetch):
    """A request that goes without the user's login, whatever it is for. It is never queued."""


class Requests:
    def __init__(
        self,
        settings: BaseSettings,
        callback: Callable[..., Any],
        errback: Callable[..., Any],
        is_shared: bool,
    ) -> None:
        self._callback, self._errback, self._is_shared = callback, errback, is_shared
        self._longest_url = settings.getint("URLLENGTH_LIMIT")
        # Some servers answer any odd URL with a 500.
        self._retries_of_a_guess = min(settings.getint("RETRY_TIMES"), 1)
        self._extra_schemes = extra_schemes(settings)
        self._sets_accept = settings["DEFAULT_REQUEST_HEADERS"].getpriority("Accept") in (0, None)

    def make(self, fetch: Fetch, is_final: bool = False) -> Request:
        """Return Scrapy's request for a fetch.

        A final request is for the file that would be stored, and not for one to compare.
        """
        if 0 < self._longest_url < len(fetch.url):
            raise ValueError("longer than URLLENGTH_LIMIT")
        entry = fetch.entry
        is_file = fetch.is_copy or fetch.is_data or names_media(fetch.url)
        meta = {
            PURPOSE: _purpose(fetch),
            "gallery_fetch": fetch,
            "gallery_sources": [page for page in (entry.page, fetch.page) if page],
            "gallery_referer": [fetch.page, entry.referrer_policy],
            "gallery_loaded_by": fetch.page if fetch.is_data else "",
            "gallery_schemes": self._extra_schemes,
            "gallery_render": not (fetch.is_copy or fetch.is_data),
            "depth_reset": True,  # the frontier applies DEPTH_LIMIT, so as to report it
        }
        if meta[PURPOSE] == VIEW and _is_offered(fetch):
            meta[OFFERED] = True
        if isinstance(fetch, UnlessRead):
            meta[READ_PAGES] = fetch.read_pages
        if entry.is_doubtful and not is_final:
            meta["max_retry_times"] = self._retries_of_a_guess
        if is_final:
            meta[FINAL] = True
        elif any(
            variant.url == fetch.url and variant.trust == "guess" for variant in entry.variants
        ):
            meta["max_retry_times"] = self._retries_of_a_guess
        return Request(
            fetch.url,
            self._callback,
            errback=self._errback,
            headers=_ANYTHING if is_file and self._sets_accept else None,
            meta=meta,
            priority=2 if entry.is_index else int(fetch.url != entry.url),
            dont_filter=not self._is_shared,
        )


def is_guess(fetch: Fetch) -> bool:
    return _purpose(fetch) == GUESS


def _purpose(fetch: Fetch) -> str:
    entry, url = fetch.entry, fetch.url
    if isinstance(fetch, AsGuest):
        return GUESS
    if url == entry.root:
        return GIVEN
    variant = next((variant for variant in entry.variants if variant.url == url), None)
    if url in (entry.thumbnail, entry.page, fetch.page) or (
        variant and _is_of_shown_picture(variant)
    ):
        return SURE
    if url == entry.url and entry.is_link and not fetch.is_data:
        if not (entry.is_doubtful or commands(url, entry.page)):
            return SURE
        if entry.thumbnail:
            return VIEW
    return VIEW if _is_offered(fetch) else purpose_of_guess(url, fetch.page)


def _is_offered(fetch: Fetch) -> bool:
    """Return True if a page calls a link the picture's original, and says nothing of an action."""
    return any(
        variant.url == fetch.url and variant.trust == "sure" and "@href" in variant.source
        for variant in fetch.entry.variants
    ) and not asks_to_do(fetch.url)


def _is_of_shown_picture(variant: Variant) -> bool:
    if variant.source.endswith(UNWRAPPED):  # this may be any URL at all
        return False
    return variant.trust in ("shown", "guess") or "srcset" in variant.source
