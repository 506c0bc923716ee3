"""A feed that cannot be written is an error, where Scrapy only logs it."""

import os
from collections import Counter
from pathlib import Path

from scrapy import signals
from scrapy.crawler import Crawler
from scrapy.extensions.feedexport import FeedSlot
from w3lib.url import file_uri_to_path

from .._storage.entry import StoreError


class FeedCheck:
    def __init__(self, crawler: Crawler) -> None:
        self._crawler = crawler
        self._written: Counter[str] = Counter()
        for uri in self._feeds():
            _check_place(uri)
        crawler.signals.connect(self._closed, signals.feed_slot_closed)

    def _feeds(self) -> dict[str, dict[str, object]]:
        feeds = self._crawler.settings.getdict("FEEDS").items()
        return {str(uri.absolute() if isinstance(uri, Path) else uri): how for uri, how in feeds}

    def _closed(self, slot: FeedSlot) -> None:
        self._written[slot.uri_template] += slot.itemcount

    def trouble(self) -> str:
        """Return why a feed is short, or "", once the engine has stopped.

        A feed with a filter may hold fewer items.
        """
        stats = self._crawler.stats.get_stats()
        has_failed = any(name.startswith("feedexport/failed_count") for name in stats)
        short = [
            uri
            for uri, how in self._feeds().items()
            if self._written[uri] < stats.get("item_scraped_count", 0)
            and not (how.get("item_classes") or how.get("item_filter"))
        ]
        names = " or ".join(uri.rpartition("@")[2] for uri in short or self._feeds())
        return f"cannot write the feed {names}; -L ERROR shows why" if short or has_failed else ""


def _check_place(uri: str) -> None:
    """Raise an error if a feed plainly cannot be written, without touching its file."""
    if uri.startswith("stdout:") or "%(" in uri or ("://" in uri and not uri.startswith("file:")):
        return
    path = Path(file_uri_to_path(uri) if uri.startswith("file:") else uri).absolute()
    nearest = next(place for place in (path, *path.parents) if os.path.exists(place))  # noqa: PTH110
    if nearest.is_dir() == (nearest == path):
        kind = "a folder" if nearest == path else "not a folder"
        raise StoreError(f"cannot write the feed {uri}: {nearest} is {kind}")
    if not os.access(nearest, os.W_OK):
        raise StoreError(f"cannot write the feed {uri}: {nearest} is not writable")
