"""What becomes of a file that has come: stored, set beside an earlier one, or taken back."""

from dataclasses import replace

from scrapy.utils.asyncio import run_in_thread

from .._files.download import Download
from .._storage import notes
from .._storage.entry import FAILED, LISTED, SKIPPED, STORED, Entry
from . import reasons
from .frontier import Frontier, Step


class Keeper:
    def __init__(self, frontier: Frontier) -> None:
        self._frontier, self._saver = frontier, frontier.saver
        self._ledger, self._run = frontier.ledger, frontier.run

    async def keep(self, entry: Entry, file: Download, shortfall: str) -> list[Entry]:
        found = entry.with_outcome(picture_url=file.url, width=file.width, height=file.height)
        if not self._frontier.types.wants(file.format):
            return self._frontier.end(entry, SKIPPED, reasons.OTHER_TYPE)
        is_there = self._frontier.has_file(entry)
        if is_there and await self._is_replacement(entry, file):
            if not self._run.count(f"predicted {entry.key}"):  # or it was never this item's
                earlier = f"{entry.first_url or entry.url}#{entry.outcome.checksum[:16]}"
                self._ledger.put([replace(entry.ended(STORED), first_url=earlier, variants=())])
                entry = entry.with_outcome(path="")
            is_there = False
        if is_there and (
            file.checksum == entry.outcome.checksum or 0 < file.area <= entry.outcome.area
        ):
            return self._frontier.end(entry, STORED, shortfall)
        if self._frontier.is_too_small(file.width, file.height):
            if shortfall.startswith(reasons.SMALLER_COPY):  # the original may be large enough
                return self._frontier.end(
                    entry, FAILED, shortfall.removeprefix(f"{reasons.SMALLER_COPY}: ")
                )
            return self._frontier.end(entry if is_there else found, SKIPPED, reasons.TOO_SMALL)
        if not self._saver:
            return self._frontier.end(found, LISTED, shortfall)
        path = await self._saver.save(entry, file)
        if (
            self._run.count(f"path {path}")
            or self._ledger.first_note(notes.path(path), entry.key) != entry.key
        ):
            self._ledger.set_note(notes.shared(path), "1")
        else:
            self._frontier.summary.count("bytes", file.size)
        stored = found.with_outcome(path=path, size=file.size, checksum=file.checksum)
        assert self._frontier.thumbnails
        self._frontier.thumbnails.begin(stored)
        return self._frontier.end(stored, STORED, shortfall)

    async def _is_replacement(self, entry: Entry, file: Download) -> bool:
        """Return True if a file is another picture than the stored one, not just another size."""
        assert self._saver
        if file.checksum == entry.outcome.checksum or not (file.area and entry.outcome.width):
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
