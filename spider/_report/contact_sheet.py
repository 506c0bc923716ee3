"""The store's `index.html`: every picture by album, in order, and what was left."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from .._decide.rules import DROPPED, LEFT_IN_DOUBT, TOO_OLD
from .._files.formats import UNVIEWABLE_SUFFIXES
from .._html import render
from .._page.urls import names_film, suffix_of
from .._storage.entry import FAILED, PENDING, READ, SKIPPED, STORED, Entry
from .._storage.names import place_of
from .._storage.store import Store
from .._storage.thumbnails import Thumbnails, thumbnail_path
from .building import GalleryReport
from .command import Command, argument_for
from .sheet_entries import SheetEntries
from .sheet_file import make_way, save_sheet


@dataclass(slots=True)
class _Tile:
    entry: Entry
    thumbnail: str | None
    argument: str  # by which a command names it

    @property
    def is_film(self) -> bool:
        return names_film(self.entry.outcome.path)

    @property
    def unviewable_type(self) -> str:
        suffix = suffix_of(self.entry.outcome.path)
        return suffix if suffix in UNVIEWABLE_SUFFIXES else ""


@dataclass
class _Album:
    title: str = ""
    url: str = ""
    start: str = ""
    argument: str = ""  # by which a command names it; a whole gallery has none
    tiles: list[_Tile] = field(default_factory=list)
    problems: list[Entry] = field(default_factory=list)


def write_contact_sheet(
    store: Store,
    entries: Iterable[Entry],
    reports: dict[str, GalleryReport],
    commands: dict[str, Command],
    thumbnails: Thumbnails,
    goes_on: Callable[[], bool],
) -> str:
    """Write the contact sheet, and return what the user should be told.

    Reports and commands are by start URL. It is slow, and makes thumbnails while `goes_on`.
    """
    albums = _albums(store, entries, reports)
    tiles = [tile for album in albums for tile in album.tiles]
    wanted = {tile.thumbnail: tile.entry.outcome.path for tile in tiles if tile.thumbnail}
    made = thumbnails.finish(wanted, goes_on)
    for tile in tiles:
        tile.thumbnail = tile.thumbnail if tile.thumbnail in made else None
    path, remark = make_way(store)
    html = render(
        "contact_sheet.html",
        albums=albums,
        report=SheetEntries(
            store, list(reports.values()), made, {album.url for album in albums if album.tiles}
        ),
        commands=commands,
        numbers={start: number for number, start in enumerate(commands)},
        store="../" * path.count("/"),
    )
    save_sheet(store, path, html)
    return remark


def _albums(
    store: Store, entries: Iterable[Entry], reports: dict[str, GalleryReport]
) -> list[_Album]:
    albums: dict[str, _Album] = {}
    shown = set()
    for entry in sorted(entries, key=lambda entry: (entry.folder, entry.position)):
        album = albums.setdefault(entry.folder, _Album())
        corrections = reports[entry.root].corrections
        if not album.start:
            album.url, album.start = entry.gallery, entry.root
            album.argument = argument_for(album.url, corrections) * (album.url != entry.root)
        if entry.is_index and entry.is_start:
            album.title = entry.title
        elif entry.outcome.status == READ and not entry.is_index:
            title = " / ".join(filter(None, (album.title, entry.title)))
            albums.setdefault(place_of(entry), _Album()).title = title
        if entry.outcome.status == STORED and (entry.folder, entry.outcome.path) not in shown:
            shown.add((entry.folder, entry.outcome.path))
            if size := entry.outcome.size if store.is_remote else store.size_of(entry.outcome.path):
                argument = argument_for(entry.outcome.picture_url or entry.url, corrections)
                album.tiles.append(_Tile(entry, thumbnail_path(entry, size), argument))
        if entry.outcome.reason.startswith((DROPPED, LEFT_IN_DOUBT)):
            continue  # the report has these
        if entry.outcome.reason == TOO_OLD:
            continue  # as the user has asked
        if entry.outcome.reason or entry.outcome.status in (FAILED, SKIPPED, PENDING):
            album.problems.append(entry)
    return [album for _, album in sorted(albums.items()) if album.tiles or album.problems]
