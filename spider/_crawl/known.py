"""Knowing a page's links again as the entries of an earlier visit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from .._decide.rules import DROPPED
from .._page.links import differ_in_time, names_item, without_session
from .._page.urls import origin_of, split
from .._storage import notes
from .._storage.entry import PENDING, SKIPPED, STORED, Entry
from .._storage.ledger import Ledger

_MOST_MOVES = 3
_KEPT = ("gallery", "folder", "position", "title", "album_depth")


def file_under_first_urls(ledger: Ledger, found: Sequence[Entry]) -> list[Entry]:
    """Return the entries under the URLs by which they were first known.

    A link with a new session id or signature is the old entry, if the rest of it is its own.
    """
    names = ["" if entry.is_index or entry.first_url else notes.link(entry) for entry in found]
    counts = Counter(names)
    entries = [
        replace(entry, first_url=_first_url(ledger, name, entry))
        if name and counts[name] == 1 and (len(found) > 1 or names_item(name.split()[2]))
        else entry
        for entry, name in zip(found, names, strict=True)
    ]
    if found and len(addresses := addresses_of(ledger, found[0].root)) > 1:
        entries = [_before_the_move(ledger, entry, addresses) for entry in entries]
    return (
        [_as_in_format_1(ledger, entry) for entry in entries]
        if ledger.note(notes.MIGRATED)
        else entries
    )


def addresses_of(ledger: Ledger, root: str) -> list[str]:
    """Return where a start URL has led, the latest last."""
    return ledger.note(notes.addresses(root)).split() or [root]


def note_address(ledger: Ledger, root: str, url: str) -> None:
    """Keep where a start URL has led.

    One that now leads to another path may point at the latest album, so the earlier is forgotten.
    """
    known = addresses_of(ledger, root)
    if known[-1] != url:
        same = (each for each in known if each == root or split(each)[1] == split(url)[1])
        earlier = [address for address in same if address != url][-_MOST_MOVES:]
        ledger.set_note(notes.addresses(root), " ".join([*earlier, url]))


def earlier_urls(ledger: Ledger, root: str, url: str) -> list[str]:
    """Return a URL, and what it was before its site moved."""
    return _at_addresses(url, addresses_of(ledger, root))


def _at_addresses(url: str, addresses: list[str]) -> list[str]:
    *earlier, now = addresses
    return [url] + [
        part(old) + url.removeprefix(part(now))
        for old in earlier
        for part in (origin_of, lambda address: address.rpartition("/")[0])
        if url.startswith(part(now) + "/")
    ]


def _before_the_move(ledger: Ledger, entry: Entry, addresses: list[str]) -> Entry:
    if entry.is_index:
        return entry
    urls = _at_addresses(entry.first_url or entry.url, addresses)
    known = next(filter(None, ledger.get([f"{entry.root} {url}" for url in urls])), None)
    return replace(entry, first_url=known.first_url or known.url) if known else entry


def _first_url(ledger: Ledger, name: str, entry: Entry) -> str:
    """Return the URL by which a link was first known.

    What looks like a signature's time names the item after all, if the thumbnails differ.
    """
    first = ledger.first_note(name, entry.url)
    [old] = ledger.get([f"{entry.root} {first}"]) if differ_in_time(first, entry.url) else [None]
    if not (old and old.thumbnail and entry.thumbnail) or old.thumbnail == entry.thumbnail:
        return first
    thumbnail = without_session(entry.thumbnail)
    if thumbnail != without_session(old.thumbnail):
        return ledger.first_note(f"{name} {thumbnail}", entry.url)
    # On one page a new signature is a new visit; on two, it may be two days of one camera.
    return first if without_session(old.page) == without_session(entry.page) else entry.url


def _as_in_format_1(ledger: Ledger, entry: Entry) -> Entry:
    """Return an entry as format 1 filed it: under whichever variant looked largest."""
    if entry.first_url or not entry.variants:
        return entry
    urls = [entry.url, *(variant.url for variant in entry.variants if variant.trust != "guess")]
    known = next(filter(None, ledger.get([f"{entry.root} {url}" for url in urls])), None)
    return replace(entry, first_url=known.first_url or known.url) if known else entry


def merged(old: Entry | None, new: Entry, revisits: bool) -> Entry:
    """Return an entry joined with what the ledger has of it.

    An entry keeps its place, its names and its file from one run to the next.
    """
    if old is None or ((old.is_index or new.is_index) and not (new.is_start and old.outcome.path)):
        return new
    entry = replace(new, is_index=False, **{name: getattr(old, name) for name in _KEPT})
    if new.outcome.path and not old.outcome.path:  # its page has handed it a file
        return entry
    entry.outcome = replace(old.outcome, status=new.outcome.status, reason=new.outcome.reason)
    if old.outcome.reason == DROPPED and not new.is_start:
        return entry.ended(SKIPPED, DROPPED)
    if new.is_start and old.page:  # a start page may show another picture by now
        return replace(entry, is_index=True, page=old.page)
    entry.description = old.description or new.description
    is_final = old.outcome.path and not revisits  # as its file may be named for its date
    entry.date = (old.date or new.date) if is_final else (new.date or old.date)
    if old.outcome.status == STORED and not (revisits or old.outcome.reason):
        return entry.ended(STORED)
    return entry if new.outcome.status == SKIPPED else entry.ended(PENDING)
