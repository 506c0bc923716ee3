"""Where the pictures go. A file appears under its final name whole, or not at all."""

import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import reduce
from pathlib import Path
from typing import IO, Protocol

from .entry import StoreError

OWN_FOLDER = ".gallery"
CONTACT_SHEET = "index.html"
_ABANDONED_AFTER = 3600


class Store(Protocol):
    location: str
    is_remote: bool
    state_folder: Path  # on this machine, for the SQLite ledger and for large downloads

    def prepare(self) -> None:
        """Make sure that the store exists and takes writes."""

    def size_of(self, path: str) -> int | None: ...

    def stamp_of(self, path: str) -> str:
        """Return a text that changes when a file is written to, or "" if there is no file."""

    def open(self, path: str) -> AbstractContextManager[IO[bytes]]: ...

    def write(self, path: str, content: bytes | Path, media_type: str, modified: float = 0) -> None:
        """Write a file. One that is given as a path is moved."""

    def link(self, path: str, original: str) -> None:
        """Make a hard link, or else a copy."""

    def move(self, path: str, to: str) -> None: ...

    def delete(self, path: str) -> None: ...


def partial_folder(store: Store) -> Path:
    return store.state_folder / "partial"


@contextmanager
def partial_file(store: Store) -> Iterator[Path]:
    """Lend a path at which to build a file for `Store.write`. What is left there is removed."""
    path = partial_folder(store) / uuid.uuid4().hex
    try:
        yield path
    except OSError as error:
        raise StoreError(f"cannot write to {path.parent}: {error}") from error
    finally:
        path.unlink(missing_ok=True)


def clear_partial(store: Store, alone: bool) -> None:
    """Remove what killed crawls left half written. Unless `alone`, others may be writing."""
    for file in partial_folder(store).glob("*"):
        with suppress(OSError):
            if alone or file.stat().st_mtime < time.time() - _ABANDONED_AFTER:
                file.unlink()


def refuse_foreign_index(store: Store) -> None:
    if store.size_of(CONTACT_SHEET):
        with store.open(CONTACT_SHEET) as index:
            if b'content="scrapy-gallery"' not in index.read(1024):
                raise StoreError(
                    f"{store.location}/{CONTACT_SHEET} is not a contact sheet and would be "
                    "overwritten; move it, or choose another GALLERY_STORE"
                )


def _in_any_locale(folder: Path, name: str) -> Path:
    """Return a name's place in UTF-8, if it is there so or the locale cannot spell it.

    So a run under a scheduler's plain locale and one from a terminal share their files.
    """
    in_utf8 = folder / os.fsdecode(name.encode(errors="surrogateescape"))
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return in_utf8
    return in_utf8 if in_utf8.exists() else folder / name


class FolderStore:
    is_remote = False

    def __init__(self, root: Path) -> None:
        self.location = str(root)
        self.state_folder = root / OWN_FOLDER
        self._root = root
        self._partial = partial_folder(self)

    @contextmanager
    def _reporting(self, doing: str = "write to") -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(f"cannot {doing} the store {self._root}: {error}") from error

    def prepare(self) -> None:
        with self._reporting():
            self._partial.mkdir(parents=True, exist_ok=True)
            probe = self._partial / uuid.uuid4().hex
            probe.write_bytes(b".")
            probe.unlink(missing_ok=True)

    def size_of(self, path: str) -> int | None:
        try:
            return self._on_disk(path).stat().st_size
        except OSError:
            return None

    def stamp_of(self, path: str) -> str:
        try:
            status = self._on_disk(path).stat()
        except OSError:
            return ""
        return f"{status.st_size} {status.st_mtime_ns}"

    def _on_disk(self, path: str) -> Path:
        if path.isascii() or sys.getfilesystemencoding() == "utf-8":
            return self._root / path
        return reduce(_in_any_locale, path.split("/"), self._root)

    def file(self, path: str) -> Path:
        """Return where a file of the store lies on this machine."""
        if os.path.isabs(path) or ".." in path.replace("\\", "/").split("/"):  # noqa: PTH117
            raise StoreError(f"the ledger names a file outside the store: {path}")
        return self._on_disk(path)

    @contextmanager
    def open(self, path: str) -> Iterator[IO[bytes]]:
        with self._reporting("read from"), self.file(path).open("rb") as file:
            yield file

    def write(self, path: str, content: bytes | Path, media_type: str, modified: float = 0) -> None:
        final = self.file(path)
        partial = content if isinstance(content, Path) else self._partial / uuid.uuid4().hex
        with self._reporting():
            try:
                if isinstance(content, bytes):
                    partial.write_bytes(content)
                if modified:
                    with suppress(OSError, OverflowError):  # some file systems take no times
                        os.utime(partial, (time.time(), modified))
                try:
                    partial.replace(final)
                except FileNotFoundError:
                    final.parent.mkdir(parents=True, exist_ok=True)
                    partial.replace(final)
            except OSError:
                partial.unlink(missing_ok=True)
                raise

    def link(self, path: str, original: str) -> None:
        partial = self._partial / uuid.uuid4().hex
        with self._reporting():
            try:
                os.link(self.file(original), partial)
            except OSError:
                shutil.copy2(self.file(original), partial)
        self.write(path, partial, "")

    def move(self, path: str, to: str) -> None:
        source, target = self.file(path), self.file(to)
        with self._reporting():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
        with suppress(OSError):  # each folder that is empty now goes, up to the first that is not
            os.removedirs(source.parent)

    def delete(self, path: str) -> None:
        with self._reporting():
            self.file(path).unlink(missing_ok=True)
