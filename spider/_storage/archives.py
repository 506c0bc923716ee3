"""GALLERY_CBZ: keeping each album's archive up to date, without ever losing a page."""

import hashlib
import posixpath
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from functools import cache, cached_property, partial
from pathlib import Path

from .._files.download import checksum_of
from .._plurals import counted
from . import notes
from .archive_pages import ArchivePages, mark_of
from .comic_archive import MEDIA_TYPE, ArchivePage, Contents, contents_of, pack
from .entry import PENDING, Entry
from .ledger import Ledger
from .made_files import Made, MadeFiles
from .names import slug
from .naming import Namer
from .places import Album, albums_of
from .store import OWN_FOLDER, Store, partial_file, partial_folder

_DAMAGED_FOLDER = f"{OWN_FOLDER}/damaged"


class Archiver:
    """Writes the archives of some albums. `remarks` then has what the user should be told."""

    def __init__(
        self,
        store: Store,
        ledger: Ledger,
        namer: Namer,
        albums: Iterable[Album],
        *,
        restores: bool,
        checks_all: bool,
    ) -> None:
        """`restores` makes deleted archives again, and `checks_all` reads unchanged ones too."""
        self._store, self._ledger, self._namer, self._albums = store, ledger, namer, list(albums)
        self._restores, self._checks_all = restores, checks_all
        self._made = MadeFiles(store, ledger)
        self.remarks: list[str] = []

    def update(self, album: Album) -> None:
        """Write an album's archive if it is due. After a StoreError the old one is as it was."""
        made = self._made.recall(notes.archive(album.folder))
        stamp = self._store.stamp_of(made.path) if made.path else ""
        has_news = self._has_new_pages(album, made)
        is_as_made = (made.stamp, made.contents, made.arrangement) == (stamp, *_digests(album))
        is_due = (self._checks_all or not is_as_made) if stamp else self._restores
        if not (album.pages and (has_news or is_due)):
            return
        with partial_file(self._store) as packed:
            self._renew(album, made, has_news, packed)

    def _has_new_pages(self, album: Album, made: Made) -> bool:
        if not made.pages:  # earlier releases noted no more than a digest
            return made.contents != _digests(album)[0]
        known = {*made.pages, *made.corrected}
        new = (e.outcome for e in album.pages if mark_of(e.outcome.checksum) not in known)
        return any(self._store.size_of(file.path) for file in new)

    def _renew(self, album: Album, made: Made, has_news: bool, packed: Path) -> None:
        """Pack the archive anew at `packed`, and put it in its place if it is another."""
        name = notes.archive(album.folder)
        present = self._made.checksum(made.path) if _is_there(self._store, made) else ""
        with ExitStack() as files:
            read = cache(partial(_read, self._store, files))
            old = read(made.path) if present else Contents([])

            def from_elsewhere(entry: Entry) -> ArchivePage | None:
                home = self._made.recall(notes.archive(self._home_of(entry)))
                pages = read(home.path).pages if _is_there(self._store, home) else ()
                return next((p for p in pages if p.checksum == entry.outcome.checksum), None)

            pages = ArchivePages(self._store, self._ledger, album, old.pages, from_elsewhere)
            if not (order := pages.arrange(made.corrected)):
                return
            contents, arrangement = _digests(album)
            new = replace(made, contents=contents, arrangement=arrangement)
            new = replace(new, pages=list(map(mark_of, order)), corrected=sorted(pages.corrected))
            is_edited = present and present not in made.checksums and not old.is_damaged
            if is_edited and not has_news:
                self._made.remember(name, replace(new, stamp=self._store.stamp_of(made.path)))
                return
            pack(packed, album, list(map(pages.page, order)))

        if old.is_damaged:
            self._keep_damaged(name, made, present)
        missing = pages.count_missing()
        # One that the user has moved out may come back, and must not meet a shorter namesake.
        path = self._put(album, new, packed, present, made.path if missing and not present else "")
        if missing:
            lack = f"{counted(missing, 'page')} that you have deleted"
            self.remarks.append(f"{path} lacks {lack}. A run without --update fetches them.")

    def _put(self, album: Album, new: Made, packed: Path, present: str, but: str) -> str:
        """Move a packed archive to its place, which is not `but`, and return that."""
        name = notes.archive(album.folder)
        with packed.open("rb") as file:
            new = replace(new, checksums=[checksum := checksum_of(file)])
        if checksum != present:
            stem = "" if new.path else self._stem_for(album)
            new = replace(new, path=self._made.free_path(name, stem, "cbz", checksum, but))
            write = partial(self._store.write, content=packed, media_type=MEDIA_TYPE)
            self._made.put(name, new, write)
        self._made.remember(name, replace(new, stamp=self._store.stamp_of(new.path)))
        return new.path

    def _keep_damaged(self, name: str, made: Made, checksum: str) -> None:
        """Put a copy of a damaged archive aside, after which it may be replaced."""
        kept = f"{_DAMAGED_FOLDER}/{made.path}.{checksum[:8]}"
        if self._store.size_of(kept) is None:
            self._store.link(kept, made.path)
        self._made.remember(name, replace(made, checksums=[*made.checksums, checksum]))
        self.remarks.append(f"{made.path} was damaged. The damaged file is kept as {kept}.")

    def _home_of(self, entry: Entry) -> str:
        """Return the folder of the album for which a picture's file is named."""
        [owner] = self._ledger.get([self._ledger.note(notes.path(entry.outcome.path))])
        return (owner or entry).folder

    def _stem_for(self, album: Album) -> str:
        """Return the folder of an album's files, or a name inside it if others share it."""
        folder = self._folders[album.folder]
        if folder and self._sharers[folder] == 1:
            return folder
        name = posixpath.basename(album.folder)
        name = name if "/" in album.folder else slug(album.title) or name
        return self._namer.fitted(posixpath.join(folder, name))

    @cached_property
    def _folders(self) -> dict[str, str]:
        """The deepest folder that holds all of an album's own files, for each album."""
        folders = {}
        for album in self._albums:
            homes = (place.entry for place in album.places if not place.behind)
            paths = [e.outcome.path for e in homes if self._home_of(e) == album.folder]
            paths = paths or [self._namer.stem_for(place.entry, "") for place in album.places]
            # After a change of template, the files lie in several trees.
            in_last_tree = (p for p in paths if p.split("/")[0] == paths[-1].split("/")[0])
            folders[album.folder] = posixpath.commonpath(list(map(posixpath.dirname, in_last_tree)))
        return folders

    @cached_property
    def _sharers(self) -> Counter[str]:
        return Counter(self._folders.values())


def want_lost_pages(store: Store, ledger: Ledger, roots: list[str]) -> None:
    """Make the pages that damaged archives have lost pending, unless they still have files."""
    made_files = MadeFiles(store, ledger)
    for album in albums_of(ledger, roots):
        made = made_files.recall(notes.archive(album.folder))
        if not made.path or store.stamp_of(made.path) in ("", made.stamp):
            continue
        with ExitStack() as files:
            contents = _read(store, files, made.path)
        whole = {page.checksum for page in contents.pages}
        if contents.is_damaged:
            lost = (e for e in album.pages if e.outcome.checksum not in whole)
            keys = [entry.key for entry in lost if not store.size_of(entry.outcome.path)]
            ledger.put([entry.ended(PENDING) for entry in ledger.get(keys) if entry])


def _is_there(store: Store, made: Made) -> bool:
    return bool(made.path) and store.size_of(made.path) is not None


def _read(store: Store, files: ExitStack, path: str) -> Contents:
    """Return what an archive in the store holds. It stays open with `files`."""
    file = files.enter_context(store.open(path))
    if not store.is_remote:
        return contents_of(file)
    copy = files.enter_context(tempfile.TemporaryFile(dir=partial_folder(store)))  # noqa: SIM115
    shutil.copyfileobj(file, copy)
    return contents_of(copy)


def _digests(album: Album) -> tuple[str, str]:
    """Return the `contents` and the `arrangement` that an album's archive is to have."""
    stored = " ".join(entry.outcome.checksum for entry in album.pages)
    listed = " ".join([album.number, *(entry.outcome.checksum for entry in album.listed)])
    return hashlib.sha256(stored.encode()).hexdigest(), hashlib.sha256(listed.encode()).hexdigest()
