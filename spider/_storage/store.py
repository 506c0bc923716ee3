"""Where the pictures go. A file appears under its final name whole, or not at all."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from scrapy.settings import BaseSettings

from .entry import StoreError

OWN_FOLDER = ".gallery"
_ABANDONED_AFTER = 3600


class Store(Protocol):
    location: str
    is_remote: bool
    state_folder: Path  # on this machine, for the SQLite ledger

    def prepare(self) -> None:
        """Make sure that the store exists and takes writes."""

    def clear_partial(self, alone: bool) -> None:
        """Remove what killed crawls left half written. Unless `alone`, others may be writing."""

    def size_of(self, path: str) -> int | None: ...

    def write(self, path: str, content: bytes, media_type: str) -> None: ...


def store_for(settings: BaseSettings) -> Store:
    location = str(settings.get("GALLERY_STORE") or "")
    if not location:
        raise StoreError("GALLERY_STORE is empty; set it to a folder")
    if location.startswith("s3://"):
        from .s3 import S3Store

        return S3Store(location, settings)
    if "://" in location.removeprefix("file://"):
        raise StoreError(f"GALLERY_STORE must be a folder or an s3:// address, not {location}")
    return FolderStore(Path(location.removeprefix("file://")).expanduser().resolve())


class FolderStore:
    is_remote = False

    def __init__(self, root: Path) -> None:
        self.location = str(root)
        self.state_folder = root / OWN_FOLDER
        self._root = root
        self._partial = self.state_folder / "partial"

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(f"cannot write to the store {self._root}: {error}") from error

    def prepare(self) -> None:
        with self._reporting():
            self._refuse_foreign_index()
            self._partial.mkdir(parents=True, exist_ok=True)
            probe = self._partial / uuid.uuid4().hex
            probe.write_bytes(b".")
            probe.unlink(missing_ok=True)

    def _refuse_foreign_index(self) -> None:
        with suppress(FileNotFoundError), (self._root / "index.html").open("rb") as index:
            head = index.read(1024)
            if head and b'content="scrapy-gallery"' not in head:
                raise StoreError(
                    f"{index.name} is not a contact sheet and would be overwritten; move it, or "
                    "choose another GALLERY_STORE"
                )

    def clear_partial(self, alone: bool) -> None:
        for file in self._partial.iterdir():
            with suppress(OSError):
                if alone or file.stat().st_mtime < time.time() - _ABANDONED_AFTER:
                    file.unlink()

    def size_of(self, path: str) -> int | None:
        try:
            return (self._root / path).stat().st_size
        except OSError:
            return None

    def write(self, path: str, content: bytes, media_type: str) -> None:
        if os.path.isabs(path) or ".." in path.replace("\\", "/").split("/"):  # noqa: PTH117
            raise StoreError(f"the ledger names a file outside the store: {path}")
        partial, final = self._partial / uuid.uuid4().hex, self._root / path
        with self._reporting():
            try:
                partial.write_bytes(content)
                try:
                    partial.replace(final)
                except FileNotFoundError:
                    final.parent.mkdir(parents=True, exist_ok=True)
                    partial.replace(final)
            except OSError:
                partial.unlink(missing_ok=True)
                raise
