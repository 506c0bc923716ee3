"""What goes into an album's archive: its files, and every page that its old archive had."""

import hashlib
import io
from collections.abc import Callable, Collection
from functools import partial
from mimetypes import guess_type

from .._files.formats import is_cut_short
from .._page.urls import suffix_of
from . import notes, page_order
from .comic_archive import ArchivePage
from .entry import Entry
from .ledger import Ledger
from .places import Album
from .store import Store


def mark_of(checksum: str) -> str:
    """Return as much of a checksum as tells an album's pages apart."""
    return checksum[:12]


class ArchivePages:
    """Gathers one archive's pages, which are known by their checksums in the ledger."""

    def __init__(
        self,
        store: Store,
        ledger: Ledger,
        album: Album,
        old: list[ArchivePage],
        from_elsewhere: Callable[[Entry], ArchivePage | None],
    ) -> None:
        """`old` has the old archive's pages. `from_elsewhere` looks in other albums' archives."""
        self._store, self._ledger, self._album = store, ledger, album
        self._entries = {entry.outcome.checksum: entry for entry in album.pages}
        self._sources = {page.checksum: page for page in old}
        unpacked = [checksum for checksum in self._entries if checksum not in self._sources]
        for checksum in unpacked:
            entry = self._entries[checksum]
            if page := self._from_file(entry) or from_elsewhere(entry):
                self._sources[checksum] = page
        self._as_edited = {self._sources[c].checksum: c for c in unpacked if c in self._sources}
        self._old = [self._present_checksum(page) for page in old]
        self.corrected: set[str] = set()  # the marks of the pages that have given way

    def arrange(self, corrected_before: Collection[str]) -> list[str]:
        """Return the checksums of the pages that can be had, in reading order.

        A page that the site has corrected gives way, but is put last if it has no file.
        """
        stored = [entry.outcome.checksum for entry in self._album.pages]
        listed = [entry.outcome.checksum for entry in self._album.listed]
        old = [checksum for checksum in self._old if not self._is_unwanted(checksum)]
        order = page_order.merged(page_order.merged(stored, old), listed)
        corrected = page_order.corrected(old, [c for c in listed if c in self._sources])
        corrected.update(c for c in order if mark_of(c) in corrected_before)
        corrected.update(e.outcome.checksum for e in self._album.pages if e.is_superseded)
        corrected.difference_update(listed)
        self.corrected = set(map(mark_of, corrected))
        last = [c for c in old if c in corrected and not self._has_own_file(c)]
        return [c for c in order if c in self._sources and c not in corrected] + last

    def page(self, checksum: str) -> ArchivePage:
        return self._sources[checksum]

    def count_missing(self) -> int:
        """Return how many of the album's pictures are in no file and in no archive."""
        missing = self._entries.keys() - self._sources.keys()
        return sum(mark_of(checksum) not in self.corrected for checksum in missing)

    def _from_file(self, entry: Entry) -> ArchivePage | None:
        if not self._store.size_of(path := entry.outcome.path):
            return None
        read = partial(self._read, path)
        return ArchivePage(hashlib.sha256(read()).hexdigest(), suffix_of(path), read)

    def _read(self, path: str) -> bytes:
        with self._store.open(path) as file:
            return file.read()

    def _has_own_file(self, checksum: str) -> bool:
        file = self._from_file(self._entries[checksum]) if checksum in self._entries else None
        return file is not None and file.checksum == self._sources[checksum].checksum

    def _present_checksum(self, page: ArchivePage) -> str:
        """Return what an old page is known by now: it may be an edit, or have a better copy."""
        if page.checksum in self._entries:
            return page.checksum
        if page.checksum in self._as_edited:
            return self._as_edited[page.checksum]
        path = self._ledger.note(notes.file(self._album.root, page.checksum))
        for checksum in self._as_edited.values():
            is_there = _stem(self._entries[checksum].outcome.path) == _stem(path)
            if is_there and _is_better_copy(self._sources[checksum].read(), page.read()):
                return checksum
        return page.checksum

    def _is_unwanted(self, checksum: str) -> bool:
        """Return True for a placeholder, and for a dropped page once it is among the dropped."""
        if checksum in self._entries:
            return False
        path = self._ledger.note(notes.file(self._album.root, checksum))
        if not (place := self._ledger.note(notes.dropped(path))):
            return bool(self._ledger.note(notes.notice(checksum)))
        if self._store.size_of(place) is None:
            self._store.write(place, self._sources[checksum].read(), guess_type(place)[0] or "")
        return hashlib.sha256(self._read(place)).hexdigest() == checksum


def _stem(path: str) -> str:
    return path.rpartition(".")[0]


def _is_better_copy(new: bytes, old: bytes) -> bool:
    """Return True if a file is the whole of another, or shows the same with more pixels."""
    from .._files import pixels

    if is_cut_short(old):
        return new.startswith(old) or not is_cut_short(new)
    new_size, old_size = (pixels.dimensions(io.BytesIO(each)) for each in (new, old))
    new_sketch, old_sketch = (pixels.reduced(io.BytesIO(each)) for each in (new, old))
    if not (new_sketch and old_sketch and new_size > old_size):
        return False
    return pixels.resemble(new_sketch, old_sketch)
