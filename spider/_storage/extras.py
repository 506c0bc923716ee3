"""Links for repeated pictures and comic archives. Neither replaces a file that is not ours."""

import hashlib
import json
import shutil
import uuid
import zipfile
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path

from lxml import etree
from scrapy.settings import BaseSettings

from .._files.download import checksum_of
from .._files.formats import DOCUMENT_SUFFIXES
from .._page.urls import FILM_SUFFIXES, stem_of, suffix_of
from . import notes
from .ledger import Ledger
from .names import NameTemplate, fitted, place_of
from .places import Album, Place, albums_of
from .store import Store, partial_folder

_COMIC_ARCHIVE = "application/vnd.comicbook+zip"


def write_extras(settings: BaseSettings, store: Store, ledger: Ledger, roots: list[str]) -> None:
    links, archives = settings.getbool("GALLERY_LINK_REPEATS"), settings.getbool("GALLERY_CBZ")
    extras = _Extras(settings, store, ledger)
    for folder, album in albums_of(ledger, roots).items() if links or archives else ():
        if links:
            extras.link_repeats(album)
        if archives:
            extras.write_archive(folder, album)


class _Extras:
    def __init__(self, settings: BaseSettings, store: Store, ledger: Ledger) -> None:
        self._store, self._ledger = store, ledger
        name = settings["GALLERY_NAME"]
        self._template = NameTemplate(name) if name else None
        self._restores = not settings.getbool("GALLERY_UPDATE")  # what the user has deleted

    def link_repeats(self, album: Album) -> None:
        for place in album.places:
            file = place.entry.outcome
            is_home = not place.behind and self._owner(file.path, place) == place.name
            if is_home or self._is_current(place.name, file.checksum):
                continue
            if self._store.size_of(file.path):
                link = partial(self._store.link, original=file.path)
                suffix, checksum = suffix_of(file.path), self._checksum(file.path)
                self._put(place.name, file.checksum, self._stem(place), suffix, checksum, link)

    def _owner(self, path: str, place: Place) -> str:
        """Return the one of a file's entries that it is named for."""
        if not self._template and path.rpartition(".")[0] == self._fitted(self._stem(place)):
            return place.name
        return self._ledger.first_note(notes.path(path), place.name)

    def _fitted(self, stem: str) -> str:
        return fitted(stem, "" if self._store.is_remote else self._store.location)

    def _stem(self, place: Place) -> str:
        entry = place.entry
        if self._template:
            return self._template.stem_for(entry, stem_of(entry.outcome.picture_url))
        return place_of(entry, place.behind)

    def write_archive(self, folder: str, album: Album) -> None:
        files = (place.entry.outcome for place in album.places)
        pages = [
            file
            for file in files
            if suffix_of(file.path) not in FILM_SUFFIXES | DOCUMENT_SUFFIXES
            and self._store.size_of(file.path)
        ]
        contents = hashlib.sha256(" ".join(file.checksum for file in pages).encode()).hexdigest()
        if not pages or self._is_current(name := notes.archive(folder), contents):
            return
        archive = partial_folder(self._store) / uuid.uuid4().hex
        try:
            self._pack(archive, album, [file.path for file in pages])
            with archive.open("rb") as file:
                checksum = checksum_of(file)
            write = partial(self._store.write, content=archive, media_type=_COMIC_ARCHIVE)
            self._put(name, contents, folder, "cbz", checksum, write)
        finally:
            archive.unlink(missing_ok=True)

    def _pack(self, archive: Path, album: Album, paths: list[str]) -> None:
        digits = max(len(str(len(paths))), 4)
        with zipfile.ZipFile(archive, "w") as packed:
            for number, path in enumerate(paths, 1):
                member = zipfile.ZipInfo(f"{number:0{digits}}.{suffix_of(path)}")
                with self._store.open(path) as file, packed.open(member, "w") as page:
                    shutil.copyfileobj(file, page)
            packed.writestr(zipfile.ZipInfo("ComicInfo.xml"), _comic_info(album, len(paths)))

    def _is_current(self, name: str, contents: str) -> bool:
        made = json.loads(self._ledger.note(notes.made(name)) or "{}")
        if made.get("contents") != contents:
            return False
        return not self._restores or self._store.size_of(made["path"]) is not None

    def _put(
        self,
        name: str,
        contents: str,
        stem: str,
        suffix: str,
        checksum: str,
        write: Callable[[str], None],
    ) -> None:
        """Write a link or an archive.

        The note comes first, so that a file of a crawl that was killed is known as ours.
        """
        note = notes.made(name)
        made = json.loads(self._ledger.note(note) or "{}")
        ours = [*made.get("checksums", [])[-2:], checksum]
        stem = made["path"].rpartition(".")[0] if made else self._fitted(stem)
        for number in count(1):
            path = f"{stem}-{number}.{suffix}" if number > 1 else f"{stem}.{suffix}"
            is_free = self._store.size_of(path) is None or self._checksum(path) in ours
            if is_free and self._ledger.first_note(notes.path(path), name) == name:
                break
        self._ledger.set_note(note, json.dumps({"path": path, "checksums": ours}))
        write(path)
        self._ledger.set_note(
            note, json.dumps({"path": path, "checksums": [checksum], "contents": contents})
        )

    def _checksum(self, path: str) -> str:
        with self._store.open(path) as file:
            return checksum_of(file)


def _comic_info(album: Album, pages: int) -> bytes:
    """Return an album's ComicInfo.xml, in the order that the Anansi Project's schema wants."""
    info = etree.Element("ComicInfo")
    fields = {"Title": album.title, "Series": album.series, "Web": album.url, "PageCount": pages}
    for name, value in fields.items():
        if value:
            etree.SubElement(info, name).text = str(value)
    return etree.tostring(info, encoding="utf-8", xml_declaration=True, pretty_print=True)
