"""Knowing a picture or an album again by its content, when its URL has changed."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from .._decide import roles
from .._decide.candidates import Candidate, LinkCandidate, Visit
from .._page.chapters import chapter_number
from .._page.spellings import without_tokens
from .._storage import notes
from .._storage.entry import READ, Entry
from .._storage.ledger import Ledger
from .._storage.names import place_of
from .run import Run

_LEAST_IN_COMMON = 2  # pictures, as two albums may well share a cover


@dataclass
class _Index:
    files: dict[str, list[tuple[str, str]]] = field(default_factory=lambda: defaultdict(list))
    albums: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))


class SameContent:
    """Looks among what earlier runs have stored. The ledger is read for it once, when first due."""

    def __init__(self, ledger: Ledger, run: Run) -> None:
        self._ledger, self._run = ledger, run

    def picture(self, entry: Entry, checksum: str) -> Entry | None:
        """Return another entry of the same album that has had a file with these bytes."""
        if not self._ledger.note(notes.file(entry.root, checksum)):
            return None
        files = self._index.files.get(checksum, ())
        keys = [key for folder, key in files if folder == entry.folder and key != entry.key]
        same = [e for e in self._ledger.get(keys) if e and e.outcome.checksum == checksum]
        return min(same, key=lambda e: (self._run.has_claimed(e.key), e.position), default=None)

    def album(self, entry: Entry, visit: Visit, threshold: float) -> Entry | None:
        """Return the album that a new one is: of the same list and name, with the same pictures."""
        keys = [key for name in _names_of(entry) for key in self._index.albums.get(name, ())]
        if not keys or entry.key in keys:
            return None
        members = roles.likely_members(visit, threshold)
        for old in self._ledger.get(list(dict.fromkeys(keys))):
            if old and not self._run.has_claimed(old.key):
                votes = [self._is_in(old, member) for member in members]
                if votes.count(True) >= max(_LEAST_IN_COMMON, votes.count(False) + 1):
                    return old
        return None

    def _is_in(self, album: Entry, member: Candidate) -> bool | None:
        """Return whether an album has had a page's member, or None if nothing tells yet."""
        url = member.link.url if isinstance(member, LinkCandidate) else member.url
        [known], inside = self._ledger.get([f"{album.root} {url}"]), f"{place_of(album)}/"
        if known and f"{known.folder}/" == inside:
            return True
        if not (checksums := list(_checksums_of(member))):
            return None
        files = (file for checksum in checksums for file in self._index.files.get(checksum, ()))
        return any(f"{folder}/".startswith(inside) for folder, _ in files)

    @cached_property
    def _index(self) -> _Index:
        """The folder and the key of each file by its checksum, and the albums by their names."""
        index, albums, in_use = _Index(), [], set()
        for entry in self._ledger.entries():
            if entry.outcome.checksum and not entry.is_superseded:
                index.files[entry.outcome.checksum].append((entry.folder, entry.key))
                in_use.add(entry.folder)
            elif entry.outcome.status == READ and not entry.is_index:
                albums.append((place_of(entry), entry.key, _names_of(entry)))
        in_use |= {f.rsplit("/", up)[0] for f in in_use for up in range(1, f.count("/") + 1)}
        for folder, key, names in albums:
            for name in names if folder in in_use else ():
                index.albums[name].append(key)
        return index


def _names_of(album: Entry) -> list[tuple[str, str]]:
    """Return what may stay of an album when its URL changes, each with the folder of its list."""
    number, url = chapter_number(album.title, album.url), without_tokens(album.url)
    names = [album.title, "" if number is None else str(number), url * any(map(str.isdigit, url))]
    return [(album.folder, name) for name in names if name]


def _checksums_of(member: Candidate) -> Iterator[str]:
    """Yield the checksums that probes have found of a picture, or behind a link."""
    if not isinstance(member, LinkCandidate):
        checksum = member.file.checksum if member.file else member.visit.samples.get(member.url)
        yield from filter(None, [checksum])
    elif (visit := member.visit) and not visit.is_continuation:
        yield from visit.samples.values()
        behind: list[Candidate] = [*visit.pictures, *visit.links]
        for each in behind:
            yield from _checksums_of(each)
