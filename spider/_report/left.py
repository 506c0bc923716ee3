"""Keeping what a walk has left in the ledger, with thumbnails in the store."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from scrapy.utils.asyncio import run_in_thread

from .._decide import roles
from .._decide.corrections import PICTURES, Corrections, Scope, Way
from .._decide.left_parts import parts_of
from .._decide.leftovers import MOST_LEFT, Leftover
from .._files.download import Download
from .._storage import notes
from .._storage.entry import FAILED, Entry
from .._storage.ledger import Ledger
from .._storage.names import printable
from .._storage.report import ReportEntry
from .._storage.store import Store
from .._storage.thumbnails import left_thumbnails

_MOST_ENTRIES, _MOST_WITH_PARTS = 400, 60  # of one walk
_MOST_THUMBNAILS, _IN_ONE_ENTRY = 300, 24
_MOST_LABELS = 4
OF_FAILED = "these are thumbnails, of pictures that could not be had"


@dataclass
class LeftNotes:
    """Notes what the walk from one entry has left."""

    _ledger: Ledger
    _store: Store | None
    _corrections: Corrections
    _start: Entry
    _way_to_start: Way

    async def write(
        self, left: Sequence[Leftover], probed: Callable[[], dict[str, Download]], is_whole: bool
    ) -> None:
        """Note what was left. `probed` gives the files that are still held, by checksum.

        Unless that `is_whole`, what an earlier walk has left is kept too.
        """
        name, left = notes.left(self._start.key), left[:_MOST_ENTRIES]
        paths: dict[str, str] = {}
        if self._store and (checksums := _to_show(left)):
            held = probed()
            files = {checksum: held.get(checksum) for checksum in checksums}
            paths = await run_in_thread(left_thumbnails, self._store, files)
        entries = {each.id: self._entry_of(each, paths) for each in left}
        for each in left[:_MOST_WITH_PARTS]:
            for part in parts_of(each, self._corrections):
                entries[part.id] = replace(self._entry_of(part, {}), part_of=each.id)
        if (earlier := self._ledger.note(name)) and not is_whole:
            entries = {entry.id: entry for entry in _parsed(earlier)} | entries
        if entries or earlier:
            self._ledger.set_note(name, json.dumps([vars(entry) for entry in entries.values()]))

    def _entry_of(self, left: Leftover, paths: dict[str, str]) -> ReportEntry:
        corrections, start = self._corrections, self._start
        page = left.pictures[0].page if left.is_loose else roles.page_of(left.best).page
        scope = Scope() if left.is_loose else left.scope(corrections)
        scope.behind += self._way_to_start[-2:-1]
        return ReportEntry(
            left.id,
            left.kind,
            False,
            start.root,
            left.url or page.url,
            printable(left.title or page.title),
            round(left.chance, 3),
            list(left.reasons),
            [picture.url for picture in left.pictures],
            url=left.url,
            is_loose=left.is_loose,
            is_main_list=left.is_main_list and start.is_index,
            is_beside_the_way=left.is_beside_the_way,
            unread=left.unread,
            labels=[printable(link.link.title) for link in left.pages[:_MOST_LABELS]],
            thumbnails={
                each.url: paths[each.file.checksum]
                for each in left.pictures
                if each.file and each.file.checksum in paths
            },
            scope=vars(scope),
        )


def note_thumbnails_of_failed(
    ledger: Ledger, corrections: Corrections, entries: Iterable[Entry]
) -> None:
    """Note as left the thumbnails of a gallery's entries that have failed."""
    start_url = corrections.start_url
    failed = [e for e in entries if e.thumbnail][:MOST_LEFT]
    name, found = notes.left(f"{start_url} {FAILED}"), []
    if failed:
        id = corrections.id_of_group(PICTURES, FAILED, False)
        entry = ReportEntry(id, PICTURES, False, start_url, failed[0].page, "", 0, [OF_FAILED])
        entry.pictures = list(dict.fromkeys(each.thumbnail for each in failed))
        entry.scope = {"members": list(map(corrections.id_of, entry.pictures))}
        found.append(vars(entry))
    if found or ledger.note(name):
        ledger.set_note(name, json.dumps(found))


def left_in(ledger: Ledger) -> dict[str, ReportEntry]:
    """Return what all walks have left, by id. A group that several have met is one entry."""
    found: dict[str, ReportEntry] = {}
    for _, text in sorted(ledger.notes(notes.LEFT)):
        for entry in _parsed(text):
            first = found.setdefault(entry.id, entry)
            if first is not entry and len(first.pictures) < MOST_LEFT:
                first.pictures = list(dict.fromkeys(first.pictures + entry.pictures))
                for name, ids in entry.scope.items():
                    first.scope[name] = list(dict.fromkeys(first.scope.get(name, []) + ids))
                first.thumbnails |= entry.thumbnails
    return found


def _parsed(note: str) -> Iterator[ReportEntry]:
    return (ReportEntry(**fields) for fields in json.loads(note))


def _to_show(left: Sequence[Leftover]) -> list[str]:
    """Return the checksums of the measured pictures that are to have thumbnails."""
    rows = ([p.file.checksum for p in each.pictures if p.file] for each in left)
    return list(dict.fromkeys(c for row in rows for c in row[:_IN_ONE_ENTRY]))[:_MOST_THUMBNAILS]
