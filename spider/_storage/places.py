"""Each album's pictures in reading order, with the repeated ones in all their places."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .._files.formats import DOCUMENT_SUFFIXES
from .._page.chapters import chapter_numbers
from .._page.links import same_list
from .._page.urls import FILM_SUFFIXES, suffix_of
from . import notes
from .entry import READ, STORED, Entry
from .ledger import Ledger
from .names import place_of


class Listing(NamedTuple):
    folder: str
    order: int  # among the album's pages
    page: str
    members: list[tuple[str, str]]  # the key and the title of each
    is_sequence: bool
    has_samples: bool  # they stand beside albums, and may only advertise those
    noted_at: float = 0  # the same for all the pages of one walk
    is_backward: bool = False  # the album is numbered from its list's end


class Place(NamedTuple):
    """`entry` has the picture's file, and this place's folder and title."""

    entry: Entry
    name: str  # the same in each run
    behind: int = 0  # how far it stands behind the picture that has its position


@dataclass
class Album:
    """A folder's places by their positions, and what an archive says of it."""

    folder: str
    root: str = ""
    title: str = ""
    series: str = ""
    number: str = ""
    url: str = ""
    places: list[Place] = field(default_factory=list)
    listed: list[Entry] = field(default_factory=list)  # its pages, as the site last listed them

    @property
    def pages(self) -> list[Entry]:
        return _pages_in(self.places)


def albums_of(ledger: Ledger, roots: list[str]) -> list[Album]:
    """Return the albums of some start URLs that have pictures."""
    entries = {entry.key: entry for entry in ledger.entries() if entry.root in roots}
    places: defaultdict[str, list[Place]] = defaultdict(list)
    for entry in entries.values():
        if entry.outcome.status == STORED:
            places[entry.folder].append(Place(entry, entry.key))
    listings: defaultdict[str, list[Listing]] = defaultdict(list)
    for listing in sorted(Listing(*json.loads(text)) for _, text in ledger.notes(notes.LISTING)):
        if places[listing.folder] or not listing.has_samples:
            listings[listing.folder].append(listing)
    albums = (_album(each, places[each], listings[each], entries) for each in {*places, *listings})
    by_folder = {album.folder: album for album in albums if album.places}
    _describe(by_folder, entries)
    return [album for _, album in sorted(by_folder.items())]


def _album(
    folder: str, homes: list[Place], pages: list[Listing], entries: dict[str, Entry]
) -> Album:
    places = homes + [place for place in _places_on(pages, entries) if place.behind]
    places.sort(key=lambda place: (place.entry.position, place.behind))
    noted_at = max((page.noted_at for page in pages), default=0)
    latest = [page for page in pages if page.noted_at == noted_at]
    listed = list(_places_on(latest, entries))
    if any(page.is_backward for page in latest):
        listed.reverse()
    root = places[0].entry.root if places else ""
    return Album(folder, root, places=_without_twins(places, listed), listed=_pages_in(listed))


def _without_twins(places: list[Place], listed: list[Place]) -> list[Place]:
    """Leave a listed file no more places than it is listed in, as its URL may have changed."""
    room, times = Counter(place.entry.outcome.checksum for place in listed), Counter[str]()
    kept = []
    for place in places:
        times[checksum := place.entry.outcome.checksum] += 1
        if checksum not in room or times[checksum] <= room[checksum]:
            kept.append(place)
    return kept


def _pages_in(places: Iterable[Place]) -> list[Entry]:
    others = FILM_SUFFIXES | DOCUMENT_SUFFIXES
    return [place.entry for place in places if suffix_of(place.entry.outcome.path) not in others]


def _describe(albums: dict[str, Album], entries: dict[str, Entry]) -> None:
    """Give albums their titles and their numbers. Where none states one, they are counted."""
    siblings: defaultdict[str, dict[int, Album]] = defaultdict(dict)
    for entry in entries.values():
        is_album = entry.is_start or (entry.outcome.status == READ and not entry.is_index)
        if is_album and (album := albums.get(entry.folder if entry.is_start else place_of(entry))):
            start = entries.get(f"{entry.root} {entry.root}", entry)
            album.title, album.series, album.url = entry.title, start.title, entry.url
            siblings[entry.root if entry.is_start else entry.folder][entry.position] = album
    for by_position in siblings.values():
        chapters = [album for _, album in sorted(by_position.items())]
        numbers = chapter_numbers([(album.title, album.url) for album in chapters])
        if "/" in chapters[0].folder and all(number is None for number in numbers):
            numbers = list(range(1, len(chapters) + 1))
        for album, number in zip(chapters, numbers, strict=True):
            album.number = "" if number is None else f"{number:.10g}"


def _places_on(pages: list[Listing], entries: dict[str, Entry]) -> Iterator[Place]:
    """Yield the stored pictures that an album's pages list, in their order."""
    position, latest = 0, ""
    times: Counter[str] = Counter()
    behind: Counter[int] = Counter()
    first_page: dict[str, str] = {}
    listed = {(key, listing.page) for listing in pages for key, _ in listing.members}
    placed: set[str] = set()
    for listing in pages:
        keys = [key for key, _ in listing.members]
        if keys == [latest] or (not listing.is_sequence and all(map(times.get, keys))):
            continue  # a page again, under another URL
        for key, title in listing.members:
            entry, page = entries.get(key), first_page.setdefault(key, listing.page)
            is_preview = not (listing.is_sequence or same_list(page, listing.page))
            if entry is None or is_preview:
                continue
            times[key], latest = times[key] + 1, key
            # A comic that was read backward has numbered a repeated page by its last place.
            is_numbered_here = entry.page == listing.page or (key, entry.page) not in listed
            is_home = entry.folder == listing.folder and (
                is_numbered_here or not listing.is_sequence
            )
            if is_home and key not in placed:
                placed.add(key)
                position = entry.position
                if entry.outcome.status == STORED:
                    yield Place(entry, key)
            elif entry.outcome.status == STORED:
                behind[position] += 1
                here = replace(entry, folder=listing.folder, position=position)
                here.title = title or entry.title
                yield Place(here, f"{listing.folder} {key} {times[key]}", behind[position])
