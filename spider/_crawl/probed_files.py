"""The files that were fetched to decide. They wait here, so that none is fetched twice."""

import uuid
from collections import OrderedDict
from dataclasses import replace
from pathlib import Path

from scrapy.http import Response

from .._storage.download import Download
from .._storage.entry import StoreError

_MOST_IN_MEMORY = 24 * 2**20  # bytes
_OVERHEAD = 40_000  # for a file's sketch
_MOST_ON_DISK = 2000  # files; a walk never waits with so many, so the oldest were rejected
_MOST_PAGES = 50


class ProbedFiles:
    """Holds the latest files in memory, and earlier ones on disk, beside the partial files."""

    def __init__(self, folder: Path | None) -> None:
        self._folder, self._bytes = folder, 0
        self._in_memory: OrderedDict[str, Download] = OrderedDict()
        self._on_disk: OrderedDict[str, Download] = OrderedDict()
        self._pages: OrderedDict[str, Response] = OrderedDict()  # that may be a picture's viewer

    def add(self, url: str, reply: Download | Response) -> None:
        if isinstance(reply, Response):
            self._pages[url] = reply.replace()  # without its parsed form
        elif isinstance(reply.content, Path):
            self._on_disk[url] = reply
        elif url not in self._in_memory:
            self._in_memory[url] = reply
            self._bytes += reply.size + _OVERHEAD
        while self._bytes > _MOST_IN_MEMORY:
            self._move_to_disk(next(iter(self._in_memory)))
        if len(self._on_disk) > _MOST_ON_DISK:
            self._on_disk.popitem(last=False)[1].discard()
        if len(self._pages) > _MOST_PAGES:
            self._pages.popitem(last=False)

    def pop(self, url: str) -> Download | Response | None:
        if file := self._in_memory.pop(url, None):
            self._bytes -= file.size + _OVERHEAD
        return file or self._on_disk.pop(url, None) or self._pages.pop(url, None)

    def clear(self) -> None:
        while self._on_disk:
            self._on_disk.popitem()[1].discard()

    def _move_to_disk(self, url: str) -> None:
        file = self.pop(url)
        if not (self._folder and isinstance(file, Download) and isinstance(file.content, bytes)):
            return
        path = self._folder / uuid.uuid4().hex
        try:
            path.write_bytes(file.content)
        except OSError as error:
            raise StoreError(f"cannot write to the store {self._folder}: {error}") from error
        self._on_disk[url] = replace(file, content=path)
