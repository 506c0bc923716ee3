"""The files that were fetched to decide. They wait here, so that none is fetched twice."""

import uuid
from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path

from scrapy.http import Response

from .._files.download import Download
from .._storage.entry import StoreError
from .replies import Failure, Reply

_MOST_IN_MEMORY = 24 * 2**20  # bytes
_OVERHEAD = 40_000  # for a file's sketch
_MOST_ON_DISK = 2000  # files; a walk never waits with so many, so the oldest were rejected
_MOST_OTHERS = 100


class ProbedFiles:
    """Holds the latest files in memory, and earlier ones on disk, beside the partial files."""

    def __init__(self, folder: Path | None) -> None:
        self._folder, self._bytes = folder, 0
        self._in_memory: OrderedDict[Hashable, Download] = OrderedDict()
        self._on_disk: OrderedDict[Hashable, Download] = OrderedDict()
        self._others: OrderedDict[Hashable, Reply] = OrderedDict()  # failures, and possible viewers

    def add(self, key: Hashable, reply: Reply) -> None:
        if isinstance(reply, Failure):
            self._others[key] = reply
        elif isinstance(reply, Response):
            self._others[key] = reply.replace()  # without its parsed form
        elif isinstance(reply.content, Path):
            self._on_disk[key] = reply
        elif key not in self._in_memory:
            self._in_memory[key] = reply
            self._bytes += reply.size + _OVERHEAD
        while self._bytes > _MOST_IN_MEMORY:
            self._move_to_disk(next(iter(self._in_memory)))
        if len(self._on_disk) > _MOST_ON_DISK:
            self._on_disk.popitem(last=False)[1].discard()
        if len(self._others) > _MOST_OTHERS:
            self._others.popitem(last=False)

    def pop(self, key: Hashable) -> Reply | None:
        if file := self._in_memory.pop(key, None):
            self._bytes -= file.size + _OVERHEAD
        return file or self._on_disk.pop(key, None) or self._others.pop(key, None)

    def by_checksum(self) -> dict[str, Download]:
        """Return the files that still wait."""
        return {
            file.checksum: file for file in (*self._on_disk.values(), *self._in_memory.values())
        }

    def clear(self) -> None:
        while self._on_disk:
            self._on_disk.popitem()[1].discard()

    def _move_to_disk(self, key: Hashable) -> None:
        file = self.pop(key)
        if not (self._folder and isinstance(file, Download) and isinstance(file.content, bytes)):
            return
        path = self._folder / uuid.uuid4().hex
        try:
            path.write_bytes(file.content)
        except OSError as error:
            raise StoreError(f"cannot write to the store {self._folder}: {error}") from error
        self._on_disk[key] = replace(file, content=path)
