"""The store's `index.html`: every picture by album, in order, and what failed."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from .._html import render
from .entry import FAILED, PENDING, READ, SKIPPED, STORED, Entry
from .names import place_of
from .store import Store


@dataclass
class _Album:
    title: str = ""
    url: str = ""
    pictures: list[Entry] = field(default_factory=list)
    problems: list[Entry] = field(default_factory=list)


def write_contact_sheet(store: Store, entries: Iterable[Entry]) -> None:
    albums: dict[str, _Album] = {}
    for entry in sorted(entries, key=lambda entry: (entry.folder, entry.position)):
        album = albums.setdefault(entry.folder, _Album())
        album.url = entry.gallery
        if entry.is_index and entry.url == entry.root:
            album.title = entry.title
        elif entry.status == READ and not entry.is_index:
            title = " / ".join(filter(None, (album.title, entry.title)))
            albums.setdefault(place_of(entry), _Album()).title = title
        if entry.status == STORED:
            album.pictures.append(entry)
        elif entry.status in (FAILED, SKIPPED, PENDING):
            album.problems.append(entry)
    shown = [album for _, album in sorted(albums.items()) if album.pictures or album.problems]
    html = render("contact_sheet.html", albums=shown)
    store.write("index.html", html.encode(), "text/html; charset=utf-8")
