"""Noting what each page lists, for GALLERY_LINK_REPEATS and GALLERY_CBZ."""

import json

from .._judgement.pictures.repeats import with_repeats
from .._judgement.reading import Reading
from .._storage import notes
from .._storage.entry import Entry
from .._storage.ledger import Ledger
from .._storage.places import Listing
from .known import file_under_first_urls
from .plan import Enter


def note_listing(ledger: Ledger, visited: Entry, reading: Reading, entered: Enter) -> None:
    if not (found := file_under_first_urls(ledger, entered.targets + entered.deferred)):
        return
    by_url, first = {entry.url: entry for entry in found}, found[0]
    targets = reading.targets
    if reading.doubts:
        targets = with_repeats(reading.doubts.page, targets)
    shown = [by_url[target.url] for target in targets if target.url in by_url] or found
    is_sequence = visited.paging.is_sequence or reading.is_sequence
    listing = Listing(
        first.folder,
        visited.paging.listed if visited.paging.listed < 0 else visited.depth,
        first.page,
        [(entry.key, entry.title) for entry in shown],
        is_sequence,
        has_samples=bool(entered.deferred) and not is_sequence,
    )
    ledger.set_note(notes.listing(first.folder, first.page), json.dumps(listing))
