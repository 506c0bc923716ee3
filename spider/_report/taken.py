"""The report's entries for what was taken, each with the stored files that it alone has given."""

import json
from collections.abc import Iterator, Sequence

from .._decide.corrections import PICTURES, Corrections
from .._storage import notes
from .._storage.ledger import Ledger
from .._storage.report import ReportEntry
from .._storage.thumbnails import thumbnail_path
from .files import GalleryFile

_MOST_THUMBNAILS = 24
_IN_SEVERAL_PLACES = "they were found in several places"


def described_in(ledger: Ledger, start_url: str) -> dict[str, ReportEntry]:
    """Return the pages and the groups that a gallery's walks have taken, by id."""
    texts = (text for _, text in ledger.notes(notes.taken(start_url, "")))
    return {entry.id: entry for entry in (ReportEntry(**json.loads(text)) for text in texts)}


def taken_entries(
    described: dict[str, ReportEntry], files: Sequence[GalleryFile], corrections: Corrections
) -> list[ReportEntry]:
    """Give the described entries their files, and return them so that each file is in one."""
    stored = [file for file in files if file.is_stored]
    for file in stored:
        for id in file.found_only_through() & described.keys():
            add_file(described[id], file, file.entries[0].outcome.path)
    taken = {id: each for id, each in described.items() if _has_more_than_itself(each, corrections)}
    others = [file for file in stored if taken.keys().isdisjoint(file.found_only_through())]
    entries = [*taken.values(), *_in_several_places(others, described, corrections)]
    return sorted(entries, key=lambda each: (each.chance, each.id))


def add_file(entry: ReportEntry, file: GalleryFile, path: str) -> None:
    """Add a file that lies at a path to an entry's pictures."""
    entry.pictures.append(file.url)
    if path and len(entry.thumbnails) < _MOST_THUMBNAILS:
        first = file.entries[0]
        entry.thumbnails[file.url] = thumbnail_path(first, first.outcome.size) or path


def _has_more_than_itself(entry: ReportEntry, corrections: Corrections) -> bool:
    """Return False for a page with one picture, unless the user took it. It is that picture."""
    is_plain_page = bool(entry.url) and not corrections.that_takes([entry.url])
    return len(entry.pictures) > is_plain_page


def _in_several_places(
    files: list[GalleryFile], described: dict[str, ReportEntry], corrections: Corrections
) -> Iterator[ReportEntry]:
    """Yield the files that no one page or group has given, by the group that first did."""
    by_group: dict[str, list[GalleryFile]] = {}
    for file in files:
        by_group.setdefault(file.ways[0][-1], []).append(file)
    for group, members in by_group.items():
        id = corrections.id_of_group(PICTURES, f"beside {group}", True)
        first, like = members[0].entries[0], described.get(group)
        title, chance = (like.title, like.chance) if like else ("", 1)
        entry = ReportEntry(
            id, PICTURES, True, first.root, first.page, title, chance, [_IN_SEVERAL_PLACES]
        )
        entry.is_loose = True
        for file in members:
            add_file(entry, file, file.entries[0].outcome.path)
        yield entry
