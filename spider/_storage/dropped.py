"""Moving files to `.gallery/dropped/`, and back. Nothing is deleted or overwritten."""

import json
from itertools import count

from .._plurals import counted
from . import notes
from .entry import STORED, Entry
from .ledger import Ledger
from .store import OWN_FOLDER, Store

DROPPED_FOLDER = f"{OWN_FOLDER}/dropped"


def place_of_dropped(ledger: Ledger, entry: Entry) -> str:
    """Return where an entry's file was moved to, or "" if it was not."""
    return ledger.note(notes.dropped(entry.outcome.path))


class Dropper:
    """Moves one gallery's files. Each move can safely be made again after a kill."""

    def __init__(self, store: Store, ledger: Ledger) -> None:
        self._store, self._ledger = store, ledger
        self._dropped: list[Entry] = []
        self._taken_back: list[Entry] = []
        self._moved_out = self._moved_back = 0

    def drop(self, entry: Entry) -> None:
        self._moved_out += self._move_out(entry.outcome.path)
        self._dropped.append(entry)

    def take_back(self, entry: Entry) -> None:
        self._moved_back += self._move_back(entry.outcome.path)
        self._taken_back.append(entry)

    def move_links_and_archives(self) -> None:
        """Move the links to the moved files with them, and the archive of an emptied album."""
        if not (moved := self._dropped + self._taken_back):
            return
        folders = {entry.folder for entry in moved}
        in_use = {e.folder for e in self._ledger.entries() if e.outcome.status == STORED}
        dropped, taken_back = (
            {entry.outcome.checksum for entry in some} for some in (self._dropped, self._taken_back)
        )
        gallery = moved[0].folder.partition("/")[0]
        archives = {notes.made(notes.archive(folder)): folder for folder in folders}
        for name, text in list(self._ledger.notes(notes.made(""))):
            made = json.loads(text)
            is_link = name.startswith((notes.made(gallery), notes.made(f"{moved[0].root} ")))
            contents = made.get("contents") if is_link else None
            if contents in dropped or (name in archives and archives[name] not in in_use):
                self._move_out(made["path"])
            elif contents in taken_back or name in archives:
                self._move_back(made["path"])

    def remarks(self) -> list[str]:
        """Return a line for each direction in which files have moved."""
        folder = f"{self._store.location}/{DROPPED_FOLDER}"
        moves = (self._moved_out, f"to {folder}"), (self._moved_back, f"back from {folder}")
        return [f"Moved {counted(n, 'file')} {where}" for n, where in moves if n]

    def _move_out(self, path: str) -> bool:
        """Move a file out. One that is gone gets its place too, as an archive may hold it."""
        is_there = bool(path) and self._store.size_of(path) is not None
        if not path or (not is_there and self._ledger.note(notes.dropped(path))):
            return False
        stem, _, suffix = f"{DROPPED_FOLDER}/{path}".rpartition(".")
        places = (f"{stem}{f'-{number}' * (number > 1)}.{suffix}" for number in count(1))
        place = next(place for place in places if self._store.size_of(place) is None)
        self._ledger.set_note(notes.dropped(path), place)
        self._ledger.put([])  # which commits the note
        if is_there:
            self._store.move(path, place)
        return is_there

    def _move_back(self, path: str) -> bool:
        """Move a file back, unless it is gone or another has its place. Then it is fetched anew."""
        place = self._ledger.note(notes.dropped(path))
        is_free = bool(place) and self._store.size_of(path) is None
        if is_possible := is_free and self._store.size_of(place) is not None:
            self._store.move(place, path)
        self._ledger.set_note(notes.dropped(path), "")
        return is_possible
