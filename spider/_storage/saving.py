"""Giving a download its name and its place, without harm to any file that is there."""

import io
from itertools import count
from typing import TYPE_CHECKING

from scrapy.utils.asyncio import run_in_thread

from .._files.download import Download, checksum_of
from .._files.formats import UNVIEWABLE_SUFFIXES, any_format_of, is_cut_short
from .._page.urls import FILM_SUFFIXES, suffix_of
from . import notes
from .entry import Entry
from .ledger import Ledger
from .naming import Namer
from .store import Store

if TYPE_CHECKING:
    from PIL.Image import Image

_MOST_SKETCHES = 200
SLOW_TO_READ = 512 * 1024
_MOST_TO_CHECK = 64 * 2**20


class Saver:
    def __init__(self, store: Store, ledger: Ledger, namer: Namer) -> None:
        self._store, self._ledger, self._namer = store, ledger, namer
        self._sketches: dict[str, Image | None] = {}

    async def save(self, entry: Entry, download: Download, restores: bool) -> str:
        """Store a file, and return its path. A gallery's identical files share one.

        Unless it `restores`, one that has been taken out of the store is not put back there.
        """
        note = notes.file(entry.root, download.checksum)
        for number in count(1):
            clash = f"-{number}" * (number > 1)
            path = f"{self._stem(entry, download)}{clash}.{download.format.suffix}"
            if self._namer.has_template and not self._may_have(entry, path):
                continue
            first = self._ledger.first_note(note, path)
            may_share = first == path or not self._stays_out(first, restores)
            if may_share and await self._put(first, entry, download):
                path = first
                break
            if first != path and await self._put(path, entry, download):
                self._ledger.set_note(note, path)
                break
        if entry.outcome.path not in ("", path) and self._is_sole_copy(entry):
            await run_in_thread(self.remove, entry)  # the smaller copy, in another format
        return path

    def _stem(self, entry: Entry, download: Download) -> str:
        if entry.outcome.path:
            return entry.outcome.path.rpartition(".")[0]
        return self._namer.stem_for(entry, download.name)

    def _stays_out(self, path: str, restores: bool) -> bool:
        if restores and not self._ledger.note(notes.dropped(path)):
            return False
        [owner] = self._ledger.get([self._ledger.note(notes.path(path))])
        return bool(owner and owner.outcome.path) and self._store.size_of(path) is None

    def _may_have(self, entry: Entry, path: str) -> bool:
        is_its_own = path == entry.outcome.path
        return is_its_own or self._ledger.first_note(notes.path(path), entry.key) == entry.key

    def _is_sole_copy(self, entry: Entry) -> bool:
        return not self._ledger.note(notes.shared(entry.outcome.path))

    async def _put(self, path: str, entry: Entry, download: Download) -> bool:
        may_replace = path == entry.outcome.path and self._is_sole_copy(entry)
        arguments = path, download, entry.outcome.checksum if may_replace else ""
        if self._store.is_remote or download.size > SLOW_TO_READ:
            return await run_in_thread(self._write, *arguments)
        return self._write(*arguments)

    def _write(self, path: str, download: Download, ours: str) -> bool:
        """Write a file, and return whether its place was free.

        What is there gives way only if we wrote it so, or if it is the start of the new file.
        """
        if size := self._store.size_of(path):
            with self._store.open(path) as file:
                present = checksum_of(file)
            if present == download.checksum:
                return True
            with download.open() as file:
                if present not in (ours, checksum_of(file, size)):
                    return False
        self._store.write(path, download.content, download.format.media_type, download.modified)
        return True

    def remove(self, entry: Entry) -> None:
        """Delete an entry's file, unless the user has changed it since."""
        if self._store.size_of(entry.outcome.path) == entry.outcome.size:
            with self._store.open(entry.outcome.path) as file:
                is_ours = checksum_of(file) == entry.outcome.checksum
            if is_ours:
                self._store.delete(entry.outcome.path)

    def dimensions(self, entry: Entry) -> tuple[int, int]:
        """Measure a stored file of format 1, which did not record sizes."""
        from .._files import pixels

        if self._store.is_remote:
            return 0, 0
        with self._store.open(entry.outcome.path) as file:
            return pixels.dimensions(file)

    def any_resembles(self, download: Download, paths: list[str]) -> bool:
        from .._files import pixels

        def sketch_of(path: str) -> "Image | None":
            if path not in self._sketches and self._store.size_of(path):
                with self._store.open(path) as file:
                    self._sketches[path] = pixels.reduced(io.BytesIO(file.read()))
            return self._sketches.get(path)

        if len(self._sketches) > _MOST_SKETCHES:
            self._sketches = {}
        sketch, others = download.sketch, filter(None, map(sketch_of, paths))
        return sketch is not None and any(pixels.resemble(sketch, other) for other in others)

    def is_cut_short(self, entry: Entry) -> bool:
        """Return True if a stored picture lacks its ending."""
        if suffix_of(entry.outcome.path) in FILM_SUFFIXES | UNVIEWABLE_SUFFIXES:
            return False
        with self._store.open(entry.outcome.path) as file:
            return is_cut_short(file.read())

    def is_lost(self, entry: Entry) -> bool:
        """Return whether a stored file is gone or cut short.

        One that the user has edited is neither.
        """
        size = self._store.size_of(entry.outcome.path)
        if not size or size >= entry.outcome.size:
            return not size
        with self._store.open(entry.outcome.path) as file:
            content = file.read(_MOST_TO_CHECK)
        return any_format_of(content) is None or (len(content) == size and is_cut_short(content))
