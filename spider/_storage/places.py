"""Each album's pictures in reading order, with the repeated ones in all their places."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .._page.links import same_list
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


class Place(NamedTuple):
    """`entry` has the picture's file, and this place's folder and title."""

    entry: Entry
    name: str  # the same in each run
    behind: int = 0  # how far it stands behind the picture that has its position


@dataclass
class Album:
    title: str = ""
    series: str = ""
    url: str = ""
    places: list[Place] = field(default_factory=list)


def albums_of(ledger: Ledger, roots: list[str]) -> dict[str, Album]:
    """Return the albums of some start URLs, by folder."""
    entries = {entry.key: entry for entry in ledger.entries() if entry.root in roots}
    albums: defaultdict[str, Album] = defaultdict(Album)
    for entry in entries.values():
        if entry.outcome.status == STORED:
            albums[entry.folder].places.append(Place(entry, entry.key))
        if entry.is_start or (entry.outcome.status == READ and not entry.is_index):
            album = albums[entry.folder if entry.is_start else place_of(entry)]
            start = entries.get(f"{entry.root} {entry.root}", entry)
            album.title, album.series, album.url = entry.title, start.title, entry.url
    listings: defaultdict[str, list[Listing]] = defaultdict(list)
    for listing in sorted(Listing(*json.loads(text)) for _, text in ledger.notes(notes.LISTING)):
        if albums[listing.folder].places or not listing.has_samples:
            listings[listing.folder].append(listing)
    for folder, pages in listings.items():
        albums[folder].places += _repeats(pages, entries)
    for album in albums.values():
        album.places.sort(key=lambda place: (place.entry.position, place.behind))
    return {folder: album for folder, album in albums.items() if album.places}


def _repeats(pages: list[Listing], entries: dict[str, Entry]) -> Iterator[Place]:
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
            elif entry.outcome.status == STORED:
                behind[position] += 1
                here = replace(entry, folder=listing.folder, position=position)
                here.title = title or entry.title
                yield Place(here, f"{listing.folder} {key} {times[key]}", behind[position])
