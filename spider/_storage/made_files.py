"""The links and archives that a crawl makes. None replaces a file that is not ours."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count

from .._files.download import checksum_of
from . import notes
from .ledger import Ledger
from .store import Store


@dataclass(frozen=True)
class Made:
    """What the ledger knows of a link or an archive. Without a path, none has been made."""

    path: str = ""
    checksums: list[str] = field(default_factory=list)  # that a file of ours may have there
    contents: str = ""  # a digest of the pictures that it was made for

    # The rest is for archives.
    stamp: str = ""  # of the file, when it was last found whole
    arrangement: str = ""  # a digest of the order and the number that it was made for
    pages: list[str] = field(default_factory=list)  # the starts of its pages' checksums
    corrected: list[str] = field(default_factory=list)  # likewise, of those that gave way


class MadeFiles:
    """Finds a place for each link and archive, and remembers it by a name that stays the same."""

    def __init__(self, store: Store, ledger: Ledger) -> None:
        self._store, self._ledger = store, ledger

    def recall(self, name: str) -> Made:
        return Made(**json.loads(self._ledger.note(notes.made(name)) or "{}"))

    def remember(self, name: str, made: Made) -> None:
        values = {key: value for key, value in vars(made).items() if value}
        self._ledger.set_note(notes.made(name), json.dumps(values))

    def checksum(self, path: str) -> str:
        with self._store.open(path) as file:
            return checksum_of(file)

    def free_path(self, name: str, stem: str, suffix: str, checksum: str, but: str = "") -> str:
        """Return where a file goes: where it was, or else the next numbered path that is free."""
        made, first = self.recall(name), 1
        stem = made.path.rpartition(".")[0] or stem
        plain, _, number = stem.rpartition("-")
        if number.isdecimal() and self._ledger.note(notes.path(f"{plain}.{suffix}")) == name:
            stem, first = plain, int(number)
        paths = (f"{stem}{f'-{number}' * (number > 1)}.{suffix}" for number in count(first))
        return next(
            path
            for path in paths
            if path != but
            if self._store.size_of(path) is None
            or self.checksum(path) in (*made.checksums, checksum)
            if self._ledger.first_note(notes.path(path), name) == name
        )

    def put(self, name: str, made: Made, write: Callable[[str], None]) -> None:
        """Write a file. Its checksum is noted first, so that it is known as ours after a kill."""
        before = self.recall(name)
        checksums = [*before.checksums, *made.checksums]
        path = before.path or made.path
        self.remember(name, replace(before, path=path, checksums=checksums, stamp=""))
        self._ledger.put([])  # which commits the note
        write(made.path)
        self.remember(name, made)
