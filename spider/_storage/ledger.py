"""The ledger: what is pending, stored and failed in a store, across runs."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from .entry import FORMAT_VERSION, Entry, StoreError, check_version


class Ledger(Protocol):
    def get(self, keys: Sequence[str]) -> list[Entry | None]: ...

    def put(self, entries: Iterable[Entry]) -> None: ...

    def entries(self) -> Iterator[Entry]: ...

    def take_positions(self, folder: str, count: int) -> int:
        """Reserve the next `count` positions in a folder, and return the first."""

    def path_for(self, picture: str, proposed: str) -> str:
        """The path that this picture was given first."""

    def close(self) -> None: ...


_SCHEMA = f"""
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, entry TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS folders (folder TEXT PRIMARY KEY, positions INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS paths (picture TEXT PRIMARY KEY, path TEXT NOT NULL) WITHOUT ROWID;
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class SqliteLedger:
    """Holds SQLite's exclusive lock while open. The system frees it however the process ends."""

    def __init__(self, path: Path | None) -> None:
        self._where = str(path or ":memory:")
        with self._reporting():
            self._database = sqlite3.connect(self._where, timeout=0.2)
        try:
            with self._reporting():
                self._database.execute("PRAGMA locking_mode = EXCLUSIVE")
                [version] = self._database.execute("PRAGMA user_version").fetchone()
                check_version(version, self._where)
                self._database.execute("PRAGMA journal_mode = WAL")
                self._database.execute("PRAGMA synchronous = NORMAL")
                self._database.executescript(_SCHEMA)
        except StoreError:
            self._database.close()
            raise

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if "locked" in str(error):
                raise StoreError(
                    f"another crawl is using this store ({self._where} is locked); wait for it to "
                    "end, or choose another GALLERY_STORE"
                ) from error
            hint = "; is the disk full?" if "I/O" in str(error) else ""
            raise StoreError(f"cannot use the ledger {self._where}: {error}{hint}") from error

    def get(self, keys: Sequence[str]) -> list[Entry | None]:
        query = "SELECT entry FROM entries WHERE key = ?"
        with self._reporting():
            rows = [self._database.execute(query, (key,)).fetchone() for key in keys]
        return [Entry.from_json(row[0]) if row else None for row in rows]

    def put(self, entries: Iterable[Entry]) -> None:
        with self._reporting(), self._database:
            self._database.executemany(
                "INSERT INTO entries VALUES (?, ?) "
                "ON CONFLICT (key) DO UPDATE SET entry = excluded.entry",
                ((entry.key, entry.to_json()) for entry in entries),
            )

    def entries(self) -> Iterator[Entry]:
        with self._reporting():
            for [text] in self._database.execute("SELECT entry FROM entries"):
                yield Entry.from_json(text)

    def take_positions(self, folder: str, count: int) -> int:
        with self._reporting(), self._database as database:
            row = database.execute("SELECT positions FROM folders WHERE folder = ?", (folder,))
            taken: int = (row.fetchone() or (0,))[0]
            database.execute("REPLACE INTO folders VALUES (?, ?)", (folder, taken + count))
        return taken + 1

    def path_for(self, picture: str, proposed: str) -> str:
        with self._reporting(), self._database as database:
            if database.execute(
                "INSERT OR IGNORE INTO paths VALUES (?, ?)", (picture, proposed)
            ).rowcount:
                return proposed
            row = database.execute("SELECT path FROM paths WHERE picture = ?", (picture,))
            return str(row.fetchone()[0])

    def close(self) -> None:
        self._database.close()
