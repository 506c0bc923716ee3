"""The path that each picture gets in one store, by default or by the user's template."""

from itertools import count

from .._text_files import as_typed
from . import notes
from .entry import Entry
from .ledger import Ledger
from .names import NameTemplate, fitted, place_of, slug
from .store import Store


class Namer:
    """Names pictures. Under a template, each album keeps the folder that it was first given."""

    def __init__(self, store: Store, ledger: Ledger, template: str | None) -> None:
        self._ledger, self._location = ledger, "" if store.is_remote else store.location
        template = as_typed(template or "")
        self._template = NameTemplate(template) if template else None
        self._albums: dict[tuple[str, str], str] = {}
        if self._template and not ledger.note(notes.albums_named(template)):
            self._name_stored_albums(self._template)
            ledger.set_note(notes.albums_named(template), "1")

    @property
    def has_template(self) -> bool:
        return self._template is not None

    def stem_for(self, entry: Entry, original: str, behind: int = 0) -> str:
        """Return a picture's path without its suffix. `original` is the server's name for it."""
        if not self._template:
            return self.fitted(place_of(entry, behind))
        album = self._album(entry.folder, self._template.before_album(entry, original))
        return self.fitted(self._template.stem_for(entry, original, album))

    def fitted(self, stem: str) -> str:
        return fitted(stem, self._location)

    def _name_stored_albums(self, template: NameTemplate) -> None:
        """Give the albums that have files the first pick, so that no newcomer moves in."""
        stored = (entry for entry in self._ledger.entries() if entry.outcome.path)
        albums = {entry.folder: entry for entry in stored if "/" in entry.folder}
        for folder, entry in sorted(albums.items()):
            self._album(folder, template.before_album(entry, ""))

    def _album(self, folder: str, before: str) -> str:
        """Return what `{album}` stands for. `before` is the part of the path that precedes it."""
        if (folder, before) not in self._albums:
            above, _, name = folder.rpartition("/")
            if above:
                title = name.partition("-")[2] or name
                title = f"{self._album(above, before)}/{title}" if "/" in above else title
            else:
                title = slug(self._ledger.note(notes.title(folder)))
            self._albums[folder, before] = title and self._claim(title, folder, before)
        return self._albums[folder, before]

    def _claim(self, title: str, folder: str, before: str) -> str:
        names = (title + f"-{number}" * (number > 1) for number in count(1))
        return next(
            name
            for name in names
            if self._ledger.first_note(notes.album_name(before + name), folder) == folder
        )
