"""GALLERY_LINK_REPEATS: a hard link in each further place where a picture stands."""

from functools import partial

from .._page.urls import stem_of, suffix_of
from . import notes
from .ledger import Ledger
from .made_files import Made, MadeFiles
from .naming import Namer
from .places import Album, Place
from .store import Store


class RepeatLinker:
    """`restores` says whether a link that the user has deleted is made again."""

    def __init__(self, store: Store, ledger: Ledger, namer: Namer, restores: bool) -> None:
        self._store, self._ledger, self._namer = store, ledger, namer
        self._made, self._restores = MadeFiles(store, ledger), restores

    def link(self, album: Album) -> None:
        """Make the links that an album's folder lacks."""
        for place in album.places:
            file = place.entry.outcome
            if self._is_home(place) or self._is_current(place):
                continue
            if self._store.size_of(file.path):
                checksum = self._made.checksum(file.path)
                stem, suffix = self._stem(place), suffix_of(file.path)
                path = self._made.free_path(place.name, stem, suffix, checksum)
                write = partial(self._store.link, original=file.path)
                self._made.put(place.name, Made(path, [checksum], file.checksum), write)

    def _is_home(self, place: Place) -> bool:
        """Return True if a picture's file is named for this place."""
        path = place.entry.outcome.path
        if place.behind:
            return False
        if not self._namer.has_template and path.rpartition(".")[0] == self._stem(place):
            return True
        return self._ledger.first_note(notes.path(path), place.name) == place.name

    def _stem(self, place: Place) -> str:
        original = stem_of(place.entry.outcome.picture_url)
        return self._namer.stem_for(place.entry, original, place.behind)

    def _is_current(self, place: Place) -> bool:
        made = self._made.recall(place.name)
        if made.contents != place.entry.outcome.checksum:
            return False
        return not self._restores or self._store.size_of(made.path) is not None
