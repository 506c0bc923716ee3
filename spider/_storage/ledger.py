"""The ledger: what is pending, stored and failed in a store, across runs."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Protocol

from . import notes
from .entry import FORMAT_VERSION, STORED, Entry, StoreError, check_version


class Ledger(Protocol):
    def get(self, keys: Sequence[str]) -> list[Entry | None]: ...

    def put(self, entries: Iterable[Entry]) -> None: ...

    def entries(self) -> Iterator[Entry]: ...

    def take_positions(self, folder: str, count: int) -> int:
        """Reserve the next `count` positions in a folder, and return the first."""

    def note(self, name: str) -> str:
        """Return what has been learnt beside the entries; "" if nothing."""

    def notes(self, prefix: str) -> Iterable[tuple[str, str]]: ...

    def set_note(self, name: str, value: str) -> None: ...

    def first_note(self, name: str, proposed: str) -> str:
        """Return the value that was proposed first, by any worker in any run."""

    def close(self) -> None: ...


_SCHEMA = """
BEGIN EXCLUSIVE;
CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, entry TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS folders (folder TEXT PRIMARY KEY, positions INTEGER NOT NULL);
CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT NOT NULL);
COMMIT;
"""


def migrate(ledger: Ledger) -> None:
    """Bring a ledger of format 1, which had no notes, up to date. This can safely run again.

    Format 2 needs no more than the new number: it only lacks the entries' dates.
    """
    entries = [entry for entry in ledger.entries() if not entry.is_index]
    links = Counter(notes.link(entry) for entry in entries)
    for entry in entries:
        if entry.outcome.status == STORED:
            ledger.first_note(notes.file(entry.root, entry.outcome.checksum), entry.outcome.path)
        if (link := notes.link(entry)) and links[link] == 1:
            ledger.first_note(link, entry.url)
    ledger.set_note(notes.MIGRATED, "1")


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
                if version == 1:
                    migrate(self)
                    self._database.execute("DROP TABLE IF EXISTS paths")
                self._database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
                self._database.commit()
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

    def _execute(self, query: str, *values: str) -> sqlite3.Cursor:
        try:
            return self._database.execute(query, values)
        except sqlite3.Error:
            with self._reporting():
                raise

    def note(self, name: str) -> str:
        row = self._execute("SELECT value FROM notes WHERE name = ?", name).fetchone()
        return str(row[0]) if row else ""

    def notes(self, prefix: str) -> Iterator[tuple[str, str]]:
        query = "SELECT name, value FROM notes WHERE name BETWEEN ? AND ?"
        with self._reporting():
            yield from self._database.execute(query, (prefix, prefix + chr(0x10FFFF)))

    def set_note(self, name: str, value: str) -> None:
        """Write a note. It is committed with the next entry, which may rely on it."""
        self._execute("REPLACE INTO notes VALUES (?, ?)", name, value)

    def first_note(self, name: str, proposed: str) -> str:
        if self._execute("INSERT OR IGNORE INTO notes VALUES (?, ?)", name, proposed).rowcount:
            return proposed
        return self.note(name)

    def close(self) -> None:
        with suppress(sqlite3.Error):  # a full disk has been reported
            self._database.commit()
        self._database.close()
