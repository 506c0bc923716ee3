"""What becomes of a file that has come: stored, set beside an earlier one, or taken back."""

from dataclasses import replace

from scrapy.utils.asyncio import run_in_thread

from .._decide.rules import DROPPED
from .._files.download import Download
from .._page.spellings import without_tokens
from .._page.urls import file_name
from .._storage import notes
from .._storage.entry import FAILED, LISTED, READ, SKIPPED, STORED, Entry, Outcome
from . import reasons
from .frontier import Frontier, Step


class Keeper:
    def __init__(self, frontier: Frontier) -> None:
        self._frontier, self._saver = frontier, frontier.saver
        self._ledger, self._run = frontier.ledger, frontier.run

    async def keep(self, entry: Entry, file: Download, shortfall: str) -> list[Entry]:
        """Store an entry's file, unless it is unwanted or the store has had as good a one."""
        frontier = self._frontier
        if not frontier.types.wants(file.format):
            return frontier.end(entry, SKIPPED, reasons.OTHER_TYPE)
        is_new = self._saver is not None and not entry.outcome.path
        if is_new and (earlier := frontier.same_content.picture(entry, file.checksum)):
            if earlier.outcome.reason == DROPPED:
                return self._leave_dropped(entry, earlier)
            entry = self._in_place_of(earlier, entry, file)
            if frontier.updates and not frontier.has_file(earlier):
                frontier.take_room(-1)
                outcome = replace(earlier.outcome, picture_url=file.url)
                return frontier.leave_deleted(replace(entry, outcome=outcome))
        if frontier.has_file(entry):
            return await self._keep_the_better(entry, file, shortfall)
        if frontier.updates and file.is_cut_short and file.checksum == entry.outcome.checksum:
            frontier.take_room(-1)
            return frontier.leave_deleted(entry, shortfall)
        return await self._store(entry, file, shortfall)

    def _leave_dropped(self, entry: Entry, dropped: Entry) -> list[Entry]:
        """End a dropped picture under its new URL, so that the same corrections hold for it."""
        self._ledger.set_note(notes.ways(entry.key), self._ledger.note(notes.ways(dropped.key)))
        return self._frontier.end(replace(entry, outcome=dropped.outcome), SKIPPED, DROPPED)

    def _in_place_of(self, earlier: Entry, entry: Entry, file: Download) -> Entry:
        """Give an entry the place and the file of one with its bytes, if only a token has changed.

        Under another name, or beside the earlier one, it is a repeat.
        """
        urls = earlier.outcome.picture_url, file.url
        is_same_name = len({file_name(url) or without_tokens(url) for url in urls}) == 1
        is_same = is_same_name or without_tokens(urls[0]) == without_tokens(urls[1])
        if not is_same or self._run.has_claimed(earlier.key):
            return entry
        self._ledger.put([replace(earlier, variants=(), outcome=Outcome(READ))])
        if self._ledger.note(owner := notes.path(earlier.outcome.path)) == earlier.key:
            self._ledger.set_note(owner, entry.key)
        outcome = replace(earlier.outcome, picture_url=file.url)
        return replace(entry, position=earlier.position, title=earlier.title, outcome=outcome)

    async def _keep_the_better(self, entry: Entry, file: Download, shortfall: str) -> list[Entry]:
        """End an entry that has a file already. Another picture is stored beside that."""
        assert self._saver
        stored, end = entry.outcome, self._frontier.end
        if file.checksum == stored.checksum:
            return end(entry, STORED, shortfall)
        if file.area and await run_in_thread(self._saver.is_cut_short, entry):
            if file.is_cut_short and file.size < stored.size:
                return end(entry, STORED, shortfall)
            return await self._store(entry, file, shortfall)
        if file.is_cut_short:
            return end(entry, FAILED, shortfall) if file.area > stored.area else end(entry, STORED)
        if await self._is_replacement(entry, file):
            if not self._run.count(f"predicted {entry.key}"):  # or it was never this item's
                earlier = f"{entry.first_url or entry.url}#{stored.checksum[:16]}"
                self._ledger.put([replace(entry.ended(STORED), first_url=earlier, variants=())])
                entry = entry.with_outcome(path="")
        elif 0 < file.area <= stored.area:
            return end(entry, STORED, shortfall)
        return await self._store(entry, file, shortfall)

    async def _store(self, entry: Entry, file: Download, shortfall: str) -> list[Entry]:
        frontier = self._frontier
        found = entry.with_outcome(picture_url=file.url, width=file.width, height=file.height)
        if frontier.is_too_small(file.width, file.height):
            if shortfall.startswith(reasons.SMALLER_COPY):  # the original may be large enough
                cause = shortfall.removeprefix(f"{reasons.SMALLER_COPY}: ")
                return frontier.end(entry, FAILED, cause)
            skipped = entry if frontier.has_file(entry) else found
            return frontier.end(skipped, SKIPPED, reasons.TOO_SMALL)
        if not self._saver:
            return frontier.end(found, LISTED, shortfall)
        path = await self._saver.save(entry, file, restores=not frontier.updates)
        if (
            self._run.count(f"path {path}")
            or self._ledger.first_note(notes.path(path), entry.key) != entry.key
        ):
            self._ledger.set_note(notes.shared(path), "1")
        else:
            frontier.summary.count("bytes", file.size)
            if frontier.notes_new_files:
                self._ledger.set_note(notes.awaits_command(entry.root, path), "1")
        stored = found.with_outcome(path=path, size=file.size, checksum=file.checksum)
        assert frontier.thumbnails
        frontier.thumbnails.begin(stored)
        return frontier.end(stored, STORED, shortfall)

    async def _is_replacement(self, entry: Entry, file: Download) -> bool:
        """Return True if a file is another picture than the stored one, not just another size."""
        assert self._saver
        if not (file.area and entry.outcome.width):
            return False
        if file.area == entry.outcome.area and file.url != entry.outcome.picture_url:
            return True  # the change may be too slight to see
        return not await run_in_thread(self._saver.any_resembles, file, [entry.outcome.path])

    async def retract(self, root: str, checksum: str) -> list[Step]:
        """Take back a file that has proved to be a notice."""
        if not (self._saver and self._ledger.note(notes.file(root, checksum))):
            return []
        taken = [
            e
            for e in self._ledger.entries()
            if e.outcome.status == STORED and (e.root, e.outcome.checksum) == (root, checksum)
        ]
        predicted = [entry for entry in taken if self._ledger.note(notes.predicted(entry))]
        steps = self._frontier.reopen(predicted)  # their pages may name the real ones
        others = [entry for entry in taken if entry not in predicted]
        failed = [
            entry.with_outcome(
                status=FAILED, reason=reasons.PLACEHOLDER, path="", width=0, height=0
            )
            for entry in others
        ]
        self._ledger.put(failed)
        self._frontier.summary.retract(others, failed)
        for entry in taken[:1]:
            await run_in_thread(self._saver.remove, entry)
        return [*steps, *failed]
