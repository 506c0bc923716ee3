"""A gallery's files as its corrections see them: each with its entries and the ways to it."""

from collections.abc import Iterable
from dataclasses import dataclass

from .._decide.corrections import Correction, Corrections, Way
from .._decide.rules import DROPPED
from .._storage import notes
from .._storage.entry import STORED, Entry
from .._storage.ledger import Ledger
from .ways import own_ids, parsed


@dataclass(slots=True)
class GalleryFile:
    """A file that is stored or dropped, or a picture that was dropped before it was fetched."""

    entries: tuple[Entry, ...] = ()  # several may have the same bytes
    ways: tuple[Way, ...] = ()

    @property
    def url(self) -> str:
        return self.entries[0].outcome.picture_url or self.entries[0].url

    @property
    def is_stored(self) -> bool:
        return any(entry.outcome.status == STORED for entry in self.entries)

    def found_only_through(self) -> set[str]:
        """Return the ids that are on every way to it."""
        return set(self.ways[0]).intersection(*self.ways[1:])

    def own_ids(self, corrections: Corrections) -> Way:
        return tuple(id for entry in self.entries for id in own_ids(corrections, entry))

    def dropped_by(self, corrections: Corrections) -> Correction | None:
        """Return a correction that drops it, if every way to it has one."""
        own = self.own_ids(corrections)
        drops = [corrections.that_drops((*way, *own)) for way in self.ways]
        return drops[0] if all(drops) else None


def files_of(
    entries: Iterable[Entry], ledger: Ledger, corrections: Corrections
) -> list[GalleryFile]:
    """Return the files of one gallery's entries."""
    files: dict[str, GalleryFile] = {}
    noted = ledger.notes(notes.ways(f"{corrections.start_url} "))
    ways = {hash(name): parsed(note) for name, note in noted}  # the names are long
    for entry in entries:
        if entry.outcome.status == STORED or entry.outcome.reason == DROPPED:
            file = files.setdefault(entry.outcome.path or entry.key, GalleryFile())
            file.entries += (entry,)
            # Earlier releases noted no ways.
            file.ways += ways.get(hash(notes.ways(entry.key))) or (
                (corrections.id_of(entry.gallery), corrections.id_of(entry.page)),
            )
    return list(files.values())
