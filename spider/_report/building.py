"""Putting the report together from what the walks have noted in the ledger."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from .._decide.corrections import PICTURES, Correction, Corrections
from .._decide.rules import DROPPED
from .._storage import notes
from .._storage.dropped import place_of_dropped
from .._storage.entry import LISTED, SKIPPED, Entry
from .._storage.ledger import Ledger
from .._storage.report import ReportEntry
from .._storage.thumbnails import thumbnail_path
from .files import GalleryFile, files_of
from .left import left_in
from .remembered import corrections_in

_MOST_THUMBNAILS = 24


@dataclass
class GalleryReport:
    """The report on one start URL."""

    corrections: Corrections
    stored: int = 0  # files
    passed_over: int = 0  # pictures that were taken, but only listed, or skipped by the user's wish
    left: list[ReportEntry] = field(default_factory=list)  # the likeliest first
    dropped: list[ReportEntry] = field(default_factory=list)
    taken: list[ReportEntry] = field(default_factory=list)  # the least likely first
    fruitful: set[str] = field(default_factory=set)  # the ids of the takes that have given files

    @property
    def entries(self) -> list[ReportEntry]:
        return [*self.left, *self.dropped, *self.taken]


def build_report(ledger: Ledger, entries: Sequence[Entry]) -> dict[str, GalleryReport]:
    """Return the report on each gallery of a store, by its start URL."""
    by_start: dict[str, list[Entry]] = {}
    for entry in entries:
        by_start.setdefault(entry.root, []).append(entry)
    left: dict[str, list[ReportEntry]] = {}
    for each in left_in(ledger).values():
        left.setdefault(each.start, []).append(each)
    return {
        start: _report_on(ledger, corrections_in(ledger, start), own, left.get(start, []))
        for start, own in by_start.items()
    }


def described_in(ledger: Ledger, start_url: str) -> dict[str, ReportEntry]:
    """Return the pages and the groups that a gallery's walks have taken, by id."""
    texts = (text for _, text in ledger.notes(notes.taken(start_url, "")))
    return {entry.id: entry for entry in (ReportEntry(**json.loads(text)) for text in texts)}


def _report_on(
    ledger: Ledger, corrections: Corrections, entries: list[Entry], left: list[ReportEntry]
) -> GalleryReport:
    report, files = GalleryReport(corrections), files_of(entries, ledger, corrections)
    described = described_in(ledger, corrections.start_url)
    dropped: dict[str, ReportEntry] = {}
    for file in files:
        if file.is_stored:
            report.stored += 1
            for id in file.found_only_through() & described.keys():
                _add(described[id], file, file.entries[0].outcome.path)
            report.fruitful.update(_takes_behind(file, corrections))
        elif correction := file.dropped_by(corrections):
            if correction.id not in dropped:
                dropped[correction.id] = _dropped(correction, described.get(correction.id), file)
            _add(dropped[correction.id], file, place_of_dropped(ledger, file.entries[0]))

    # A page with one picture is that picture, which its URL drops.
    taken = [
        each
        for each in described.values()
        if len(each.pictures) > bool(each.url and each.id not in report.fruitful)
    ]
    report.taken = sorted(taken, key=lambda each: (each.chance, each.id))
    # One walk may leave a picture or a thumbnail that another one has taken.
    unknown = {url for each in left for url in each.pictures}
    for file in files:
        unknown.difference_update(*((file.url, e.url, e.thumbnail) for e in file.entries))
    for entry in entries:
        is_skipped = entry.outcome.status == SKIPPED and entry.position > 0
        if entry.outcome.status == LISTED or (is_skipped and entry.outcome.reason != DROPPED):
            report.passed_over += 1
            unknown.difference_update((entry.url, entry.thumbnail, entry.outcome.picture_url))
    for each in left:
        each.pictures = [url for url in each.pictures if url in unknown]
        correction = corrections.about(each.id)
        if not each.pictures or each.id in dropped or each.id in report.fruitful:
            continue
        if correction and not correction.is_take:
            dropped[each.id] = replace(each, is_dropped=True, reasons=[DROPPED])
        else:
            report.left.append(each)
    report.left.sort(key=lambda each: (-each.chance, bool(each.url), -len(each.pictures), each.id))
    report.dropped = list(dropped.values())
    return report


def _takes_behind(file: GalleryFile, corrections: Corrections) -> Iterator[str]:
    for way in (*file.ways, file.own_ids(corrections)) if corrections else ():
        yield from (each.id for each in map(corrections.about, way) if each and each.is_take)


def _add(entry: ReportEntry, file: GalleryFile, path: str) -> None:
    """Add a file that lies at a path to an entry's pictures."""
    entry.pictures.append(file.url)
    if path and len(entry.thumbnails) < _MOST_THUMBNAILS:
        first = file.entries[0]
        entry.thumbnails[file.url] = thumbnail_path(first, first.outcome.size) or path


def _dropped(
    correction: Correction, described: ReportEntry | None, file: GalleryFile
) -> ReportEntry:
    """Return the entry for what a correction drops, still without its pictures."""
    first = file.entries[0]
    entry = described or ReportEntry(
        correction.id, PICTURES, False, first.root, first.page, first.title, 0, []
    )
    changes = {"taken": False, "reasons": [DROPPED], "pictures": [], "thumbnails": {}}
    return replace(entry, **changes, is_dropped=True, url=correction.url)  # type: ignore[arg-type]
