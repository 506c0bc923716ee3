"""Putting the report together from what the walks have noted in the ledger."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

from .._decide.corrections import PICTURES, Correction, Corrections
from .._decide.rules import DROPPED
from .._storage.dropped import place_of_dropped
from .._storage.entry import LISTED, SKIPPED, Entry
from .._storage.ledger import Ledger
from .._storage.report import ReportEntry
from .files import GalleryFile, files_of
from .left import left_in
from .remembered import corrections_in
from .taken import add_file, described_in, taken_entries


@dataclass
class GalleryReport:
    """The report on one start URL."""

    corrections: Corrections
    stored: int = 0  # files
    passed_over: int = 0  # pictures that were taken, but only listed, or skipped by the user's wish
    left: list[ReportEntry] = field(default_factory=list)  # the likeliest first
    parts: list[ReportEntry] = field(default_factory=list)  # of the left entries
    dropped: list[ReportEntry] = field(default_factory=list)
    taken: list[ReportEntry] = field(default_factory=list)  # the least likely first
    fruitful: set[str] = field(default_factory=set)  # the ids of the takes that have given files

    @property
    def entries(self) -> list[ReportEntry]:
        return [*self.left, *self.parts, *self.dropped, *self.taken]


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


def _report_on(
    ledger: Ledger, corrections: Corrections, entries: list[Entry], left: list[ReportEntry]
) -> GalleryReport:
    report, files = GalleryReport(corrections), files_of(entries, ledger, corrections)
    described = described_in(ledger, corrections.start_url)
    dropped: dict[str, ReportEntry] = {}
    for file in files:
        if file.is_stored:
            report.stored += 1
            report.fruitful.update(_takes_behind(file, corrections))
        elif correction := file.dropped_by(corrections):
            if correction.id not in dropped:
                dropped[correction.id] = _dropped(correction, described.get(correction.id), file)
            add_file(dropped[correction.id], file, place_of_dropped(ledger, file.entries[0]))

    report.taken = taken_entries(described, files, corrections)
    report.passed_over = sum(map(_is_passed_over, entries))
    _forget_what_is_taken(left, files, entries)
    for each in left:
        correction = corrections.about(each.id)
        if not each.pictures or each.id in dropped or each.id in report.fruitful:
            continue
        if correction and not correction.is_take:
            dropped[each.id] = replace(each, is_dropped=True, reasons=[DROPPED])
        else:
            (report.parts if each.part_of else report.left).append(each)
    report.left.sort(key=lambda each: (-each.chance, bool(each.url), -len(each.pictures), each.id))
    report.parts = _parts_of(report.left, report.parts)
    report.dropped = list(dropped.values())
    return report


def _is_passed_over(entry: Entry) -> bool:
    is_skipped = entry.outcome.status == SKIPPED and entry.position > 0
    return entry.outcome.status == LISTED or (is_skipped and entry.outcome.reason != DROPPED)


def _forget_what_is_taken(
    left: list[ReportEntry], files: list[GalleryFile], entries: list[Entry]
) -> None:
    """Remove from some left entries the pictures and thumbnails that another walk has taken."""
    unknown = {url for each in left for url in each.pictures}
    thumbnails = set()
    for entry in chain(filter(_is_passed_over, entries), *(file.entries for file in files)):
        unknown.difference_update((entry.url, entry.outcome.picture_url))
        if entry.thumbnail in unknown:
            thumbnails.add(entry.thumbnail)
    for each in left:
        # A loose picture may be a thumbnail that has proved to be unlike its file.
        known = () if each.is_loose else thumbnails
        each.pictures = [url for url in each.pictures if url in unknown and url not in known]


def _parts_of(left: list[ReportEntry], parts: list[ReportEntry]) -> list[ReportEntry]:
    """Return the parts whose entries are still left, in their order, and none twice."""
    by_whole: dict[str, list[ReportEntry]] = {}
    for part in parts:
        by_whole.setdefault(part.part_of, []).append(part)
    found: dict[tuple[str, ...], ReportEntry] = {}
    for whole in left:
        for part in by_whole.get(whole.id, ()):
            part.pictures = list(filter(set(whole.pictures).__contains__, part.pictures))
            found.setdefault((part.kind, *part.pictures), part)
    return [part for part in found.values() if part.pictures]


def _takes_behind(file: GalleryFile, corrections: Corrections) -> Iterator[str]:
    for way in (*file.ways, file.own_ids(corrections)) if corrections else ():
        yield from (each.id for each in map(corrections.about, way) if each and each.is_take)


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
