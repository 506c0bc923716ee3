"""Noting what each page lists, for GALLERY_LINK_REPEATS and GALLERY_CBZ."""

import json
import time

from .._decide import roles
from .._decide.candidates import Candidate, Visit
from .._extract.summary import Link, PageSummary, Picture
from .._storage import notes
from .._storage.entry import Entry
from .._storage.ledger import Ledger
from .._storage.names import printable
from .._storage.places import Listing
from .albums import Albums, key_of


class Listings:
    """Keeps one walk's pages with their members, those that stand elsewhere too included."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._members: dict[Visit, list[Link | Picture]] = {}
        self._entry_keys: dict[str, str] = {}  # by `key_of`
        self._groups: set[str] = set()  # that have given an entry

    def note_page(self, visit: Visit, page: PageSummary) -> None:
        self._members[visit] = [*page.links, *page.pictures]

    def note_entry(self, candidate: Candidate, entry: Entry) -> None:
        """Note the entry that a candidate has become. An item's is its link's as well."""
        came_by = roles.page_of(candidate).came_by
        members = [roles.member_of(candidate)]
        members += [came_by.link] if came_by and came_by.link.url == entry.url else []
        for member in members:
            self._entry_keys[key_of(member)] = entry.key
            self._groups.add(member.group)

    def write(self, albums: Albums) -> None:
        now = time.time()
        for visit, members in self._members.items():
            known = [
                m for m in members if m.group in self._groups and key_of(m) in self._entry_keys
            ]
            if not known or not albums.lists(visit, len(known)):
                continue
            album = albums.album_of(visit)
            places = [(order, m) for m in known for order in (m.order, *_repeats(m))]
            places.sort(key=lambda place: place[0])
            is_sequence = len(known) == 1 and (visit.is_continuation or len(album.pages) > 1)
            listing = Listing(
                album.members.folder,
                album.pages.index(visit) if visit in album.pages else visit.depth,
                visit.page.url,
                [(self._entry_keys[key_of(m)], printable(m.title)) for _, m in places],
                is_sequence,
                has_samples=album.has_albums,
                noted_at=now,
                is_backward=album.is_backward,
            )
            self._ledger.set_note(notes.listing(listing.folder, listing.page), json.dumps(listing))


def _repeats(member: Link | Picture) -> list[int]:
    return member.repeats if isinstance(member, Picture) else []
