"""Small copies of the stored pictures, for the contact sheet."""

import io
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import IO

from .._files.download import Download
from .._files.formats import UNVIEWABLE_SUFFIXES
from .._page.urls import names_film, suffix_of
from .entry import Entry
from .store import OWN_FOLDER, Store

LONGEST_SIDE, _OF_THE_LEFT = 480, 240
_HEAVY = 300_000  # bytes, from which even a picture that small is worth a thumbnail


def thumbnail_path(entry: Entry, size: int) -> str | None:
    """Return the path of a picture's thumbnail, or None if the picture is its own.

    It holds the file's present size, so that an edit gets a new one.
    """
    file = entry.outcome
    if suffix_of(file.path) in UNVIEWABLE_SUFFIXES:
        return None
    is_light = max(file.width, file.height) <= LONGEST_SIDE and size < _HEAVY
    if is_light or names_film(file.path):
        return None
    return f"{OWN_FOLDER}/thumbnails/{file.checksum[:2]}/{file.checksum[2:24]}-{size}.jpg"


def left_thumbnails(store: Store, files: dict[str, Download | None]) -> dict[str, str]:
    """Make thumbnails of files that are not stored, and return their paths, both by checksum.

    A file that this run has not fetched may have one from an earlier run.
    """
    paths = {}
    for checksum, file in files.items():
        path = f"{OWN_FOLDER}/thumbnails/{checksum[:2]}/{checksum[2:24]}-left.jpg"
        is_there = bool(store.size_of(path))
        if file and not is_there:
            # Its bytes may have had to make room for those of later probes.
            with suppress(FileNotFoundError), file.open() as content:
                is_there = _write_reduced(store, path, content, _OF_THE_LEFT)
        if is_there:
            paths[checksum] = path
    return paths


def _write_reduced(store: Store, path: str, file: IO[bytes], longest: int) -> bool:
    """Write a small copy of a picture, and return False if it cannot be decoded."""
    from .._files.pixels import reduced

    if image := reduced(file, longest):
        image.save(content := io.BytesIO(), "JPEG", quality=80)
        store.write(path, content.getvalue(), "image/jpeg")
    return image is not None


class Thumbnails:
    """They are made in threads while the crawl goes on, and at its end those that are missing."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._cores = min(os.cpu_count() or 1, 4)
        self._meanwhile = ThreadPoolExecutor(max(self._cores - 1, 1))

    def begin(self, entry: Entry) -> None:
        if path := thumbnail_path(entry, entry.outcome.size):
            self._meanwhile.submit(self._make, path, entry.outcome.path, lambda: True)

    def stop(self) -> None:
        self._meanwhile.shutdown(cancel_futures=True)

    def finish(self, wanted: dict[str, str], goes_on: Callable[[], bool]) -> set[str]:
        """Make the missing thumbnails, and return those that are there now.

        `wanted` gives the picture's path for each thumbnail's.
        """
        self.stop()
        with ThreadPoolExecutor(self._cores) as pool:
            made = pool.map(partial(self._make, goes_on=goes_on), wanted, wanted.values())
            return {path for path, is_there in zip(wanted, made, strict=True) if is_there}

    def _make(self, path: str, picture: str, goes_on: Callable[[], bool]) -> bool:
        store = self._store
        if (is_there := bool(store.size_of(path))) or not goes_on():
            return is_there
        with store.open(picture) as file:
            content = io.BytesIO(file.read()) if store.is_remote else file
            return _write_reduced(store, path, content, LONGEST_SIDE)
